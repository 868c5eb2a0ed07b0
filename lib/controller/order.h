/* SPDX-License-Identifier: MIT */
/* The order in which a controller takes the bytes of a plane. */
#ifndef EPD_ORDER_H
#define EPD_ORDER_H

#include "lib/controller/registers.h"
#include "lib/frame/pack.h"

/* Left to right, top to bottom: the only order of controllers without an address counter. */
enum { EPD_ENTRY_MODE_RASTER = SSD_ENTRY_X_UP | SSD_ENTRY_Y_UP };

struct epd_order {
    uint8_t entry_mode;  /* SSD16xx command 11 */
    bool gates_backward; /* RAM row 0 is the picture's last row */
    bool interleaved;    /* rows go in turn from both ends */
};

/* Copies `window` (x and width in bytes) of one raster plane to `stream`. */
void epd_order_stream(struct epd_order order, const uint8_t *plane, size_t row_bytes,
                      struct epd_rect window, uint8_t *stream);

/* The same for all planes of a whole picture, and the way back. */
void epd_order_stream_picture(struct epd_order order, const struct epd_layout *layout,
                              uint32_t width, uint32_t height, const uint8_t *raster,
                              uint8_t *stream);
void epd_order_restore_picture(struct epd_order order, const struct epd_layout *layout,
                               uint32_t width, uint32_t height, const uint8_t *stream,
                               uint8_t *raster);

#endif
