/* SPDX-License-Identifier: MIT */
/* Frames as PNG files. Both functions append to `png`. */
#ifndef EPD_PNG_WRITER_H
#define EPD_PNG_WRITER_H

#include "converters/pipeline/convert.h"

/* The frame as it is, in nominal colours. Equal frames give equal bytes. */
bool epd_png_of_frame(const struct epd_frame *frame, struct epd_buffer *png,
                      struct epd_error *error);

/* How it will look: real ink colours relative to the paper, turned back as the source was. */
bool epd_png_preview(const struct epd_conversion *conversion, const struct epd_palette *palette,
                     struct epd_buffer *png, struct epd_error *error);

#endif
