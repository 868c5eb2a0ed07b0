/* SPDX-License-Identifier: MIT */
/* What LVGL 9 puts before an indexed image's rows: a file's header, then a palette. */
#ifndef EPD_LVGL_H
#define EPD_LVGL_H

#include "converters/output/target.h"

enum { EPD_LVGL_HEADER_BYTES = 12, EPD_LVGL_ENTRY_BYTES = 4 };
enum { EPD_LVGL_MAGIC = 0x19, EPD_LVGL_I1 = 0x07 };

void epd_lvgl_write_header(const struct epd_packing *packing, const struct epd_frame *frame,
                           struct epd_buffer *bytes);
void epd_lvgl_write_palette(const struct epd_packing *packing, struct epd_buffer *bytes);

#endif
