/* SPDX-License-Identifier: MIT */
/* What LVGL 9 puts before an indexed image's rows: a file's header, then a palette. */
#ifndef EPD_LVGL_H
#define EPD_LVGL_H

#include "converters/output/target.h"

enum { EPD_LVGL_HEADER_BYTES = 12 };

void epd_lvgl_write_header(const struct epd_packing *packing, const struct epd_frame *frame,
                           struct epd_buffer *bytes);

/* False unless the bytes start with a header for this packing's colour format. */
bool epd_lvgl_read_header(const struct epd_packing *packing, const uint8_t *bytes, size_t size,
                          uint32_t *width, uint32_t *height);

size_t epd_lvgl_palette_bytes(const struct epd_packing *packing);
void epd_lvgl_write_palette(const struct epd_packing *packing, struct epd_buffer *bytes);

/* Renumbers the pixels that follow a palette, each to the packing's code for the nearest ink. */
void epd_lvgl_apply_palette(const struct epd_packing *packing, uint8_t *bytes, size_t size);

#endif
