/* SPDX-License-Identifier: MIT */
/* Pixels that stand for colours of their own, rather than for a panel's inks. */
#ifndef EPD_INDEXED_H
#define EPD_INDEXED_H

#include "lib/frame/frame.h"

enum { EPD_MAX_INDEXED_COLOURS = 256 };

/* The leftmost pixel is in a byte's top bits. */
struct epd_indexed {
    uint8_t bits_per_pixel; /* 1, 2, 4 or 8 */
    size_t stride;          /* bytes from row to row; 0 if there are none to spare */
    bool rows_run_up;
    struct epd_rgb colours[EPD_MAX_INDEXED_COLOURS];
};

size_t epd_indexed_row_bytes(const struct epd_indexed *indexed, uint32_t width);

/* Fills `frame`, whose size says how long the rows are, with the ink nearest to each colour. */
void epd_indexed_unpack(const struct epd_indexed *indexed, const uint8_t *rows,
                        const struct epd_palette *palette, struct epd_frame *frame);

#endif
