/* SPDX-License-Identifier: MIT */
/* Parts a tile into a ground, the strokes on it, and shading, which is left to be dithered. */
#ifndef EPD_STROKES_H
#define EPD_STROKES_H

#include "converters/halftone/tile.h"

struct epd_ground {
    struct epd_rgb colour;
    uint8_t ink;    /* EPD_NO_INK for a tint */
    bool forced;    /* the user has mapped the colour */
    bool continued; /* it was the ground of the tile above or to the left */
};

/* Fixes the inks of the ground and its strokes. False, with nothing done, if it is no ground. */
bool epd_fix_strokes(const struct epd_view *view, const struct epd_ground *ground,
                     epd_ink_set inks);

#endif
