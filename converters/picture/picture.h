/* SPDX-License-Identifier: MIT */
/* An open image as opaque sRGB rows, scaled, cropped and turned as a placement says. */
#ifndef EPD_PICTURE_H
#define EPD_PICTURE_H

#include "converters/picture/flatten.h"
#include "converters/picture/orientation.h"
#include "converters/picture/placement.h"
#include "converters/picture/row_sink.h"

struct epd_picture_plan {
    struct epd_placement placement;
    enum epd_shading shading;
    struct epd_rgb background;
    uint32_t threads;
};

/*
 * How many decoded pixels the resizer mixes into one, along a side: below 1 when it enlarges, but 1
 * when it only repeats them.
 */
double epd_picture_reduction(const struct epd_decoder *decoder,
                             const struct epd_placement *placement);

/* The sink gets the rows of the placement's area; after a failure it may have had some. */
bool epd_picture_draw(struct epd_decoder *decoder, const struct epd_picture_plan *plan,
                      struct epd_row_sink sink, struct epd_error *error);

#endif
