/* SPDX-License-Identifier: MIT */
/*
 * The resizer's inner loops. Nothing is rounded between the two passes, so every set of kernels
 * gives the same bytes, and so does a transposed picture.
 */
#ifndef EPD_RESIZE_KERNELS_H
#define EPD_RESIZE_KERNELS_H

#include "converters/picture/light.h"
#include "converters/picture/taps.h"

enum {
    EPD_KERNEL_ROWS = 8,   /* the most that add_rows() takes */
    EPD_KERNEL_SLACK = 16, /* spare samples that every row needs at its end */
};

struct epd_resize_kernels {
    const char *name;

    /* Adds each row times its weight to `sums`, or to zero if `fresh`. */
    void (*add_rows)(int32_t *sums, bool fresh, const int16_t *const *rows, const int32_t *weights,
                     size_t row_count, size_t samples);

    /*
     * Resizes a row of RGB sums to light from 0 to EPD_LIGHT_MAX. Reads taps->stride pixels from
     * the start of every span.
     */
    void (*resize_row)(uint16_t *light, const int32_t *sums, const struct epd_taps *taps);
};

/* Enlarging takes four taps and a slight reduction five; those loops are worth unrolling. */
#define EPD_BY_STRIDE(resize_row_by, light, sums, taps)          \
    ((taps)->stride == 4   ? resize_row_by(light, sums, taps, 4) \
     : (taps)->stride == 5 ? resize_row_by(light, sums, taps, 5) \
                           : resize_row_by(light, sums, taps, (taps)->stride))

const struct epd_resize_kernels *epd_resize_kernels_portable(void);
#endif
