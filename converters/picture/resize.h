/* SPDX-License-Identifier: MIT */
/* Scales and crops a stream of sRGB rows in linear light, holding only a few of them. */
#ifndef EPD_RESIZE_H
#define EPD_RESIZE_H

#include "converters/picture/kernels.h"
#include "converters/picture/row_sink.h"

struct epd_resize_plan {
    struct epd_axis across, down;
    uint32_t shrink; /* the rows that come in are already this many times smaller than the source */
    const struct epd_resize_kernels *kernels;
    bool hard_edged; /* like a barcode, so enlarging is to make no new colours */
};

const struct epd_resize_kernels *epd_resize_kernels_fastest(void);

struct epd_resizer;

/* The sink gets down.count rows of across.count pixels. Unscaled pixels reach it untouched. */
struct epd_resizer *epd_resizer_new(const struct epd_resize_plan *plan, struct epd_row_sink sink,
                                    struct epd_error *error);

/* Takes every row of the source, also those that are cropped away. */
void epd_resizer_push_row(struct epd_resizer *resizer, const uint8_t *rgb);
void epd_resizer_free(struct epd_resizer *resizer);

#endif
