/* SPDX-License-Identifier: MIT */
/* Where a picture goes in the frame: how it is turned, scaled and cropped. */
#ifndef EPD_PLACEMENT_H
#define EPD_PLACEMENT_H

#include "converters/picture/orientation.h"
#include "converters/picture/taps.h"
#include "converters/pipeline/convert.h"

struct epd_placement {
    struct epd_axis across, down;       /* along the file's own rows and columns */
    struct epd_orientation orientation; /* from the file to the frame, after scaling */
    enum epd_rotate turned;
    struct epd_size frame;
    struct epd_rect area; /* the part of the frame that the picture covers */
};

/* `upright` is what shows the `stored` picture the right way up. */
struct epd_placement epd_placement_plan(const struct epd_converter *converter,
                                        struct epd_size screen, struct epd_size stored,
                                        struct epd_orientation upright);

#endif
