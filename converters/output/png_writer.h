/* SPDX-License-Identifier: MIT */
/* Palette PNG files. Each function appends to `png`, and equal pictures give equal bytes. */
#ifndef EPD_PNG_WRITER_H
#define EPD_PNG_WRITER_H

#include "lib/base/buffer.h"
#include "lib/frame/frame.h"

struct epd_indexed_picture {
    uint32_t width, height;
    const uint8_t *indices; /* row by row with no padding */
    const struct epd_rgb *colours;
    size_t colour_count; /* above every index, and 256 at most */
};

bool epd_png_of_indices(const struct epd_indexed_picture *picture, struct epd_buffer *png,
                        struct epd_error *error);

/* The frame as it is, in nominal colours. The indices are the inks. */
bool epd_png_of_frame(const struct epd_frame *frame, struct epd_buffer *png,
                      struct epd_error *error);

#endif
