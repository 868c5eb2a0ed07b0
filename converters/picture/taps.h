/* SPDX-License-Identifier: MIT */
/* Which source pixels make each resized pixel along one axis, and with what weights. */
#ifndef EPD_TAPS_H
#define EPD_TAPS_H

#include "converters/decode/geometry.h"
#include "lib/base/error.h"

enum { EPD_WEIGHT_BITS = 14, EPD_WEIGHT_ONE = 1 << EPD_WEIGHT_BITS };

enum epd_filter {
    EPD_FILTER_CUBIC,   /* Catmull-Rom */
    EPD_FILTER_AREA,    /* pixels are hard-edged squares */
    EPD_FILTER_NEAREST, /* pixels are repeated, and never mixed */
};

struct epd_tap_span {
    uint32_t first, count;
};

/*
 * Each pixel's weights add up to exactly EPD_WEIGHT_ONE, so flat colour stays flat, and a mirrored
 * axis gets exactly the mirrored weights.
 */
struct epd_taps {
    uint32_t count;             /* of resized pixels */
    struct epd_tap_span used;   /* the decoded pixels that any of them needs */
    struct epd_tap_span *spans; /* one for each resized pixel, counted from used.first */
    uint32_t stride;            /* the longest span */
    int32_t *weights;           /* `stride` for each resized pixel, padded with zeros */
};

/*
 * Each decoded pixel stands for `shrink` source pixels, and none that is wholly skipped is used.
 * Release the taps even after a failure.
 */
bool epd_taps_make(struct epd_taps *taps, struct epd_axis axis, uint32_t shrink,
                   enum epd_filter filter, struct epd_error *error);
void epd_taps_release(struct epd_taps *taps);

#endif
