/* SPDX-License-Identifier: MIT */
/* A picture's size, which way it lies, and the part of it that is wanted. */
#ifndef EPD_GEOMETRY_H
#define EPD_GEOMETRY_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct epd_size {
    uint32_t width, height;
};

/* Rows become columns first, then the result is mirrored. {0} changes nothing. */
struct epd_orientation {
    bool transpose;
    bool mirror_x;
    bool mirror_y;
};

/*
 * After `skipped` pixels, the next `source` are scaled to `scaled`, and `count` of those are kept,
 * from `first`.
 */
struct epd_axis {
    uint32_t skipped, source, scaled;
    uint32_t first, count;
    bool mirrored; /* it runs backwards in the frame, which is where ties are settled */
};

#endif
