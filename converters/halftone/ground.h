/* SPDX-License-Identifier: MIT */
/* Judges whether a colour is the ground of a view, and which parts are shading, to be dithered. */
#ifndef EPD_GROUND_H
#define EPD_GROUND_H

#include "converters/halftone/tile.h"

enum {
    EPD_FAINT_CONTRAST = 14, /* the least that is drawn at all */
    EPD_SMEARED_PAPER = 40,  /* the contrast that resizing leaves in a gap one pixel wide */
    EPD_BOLD_CONTRAST = 112, /* a stroke even beside a photo */
};

struct epd_ground {
    struct epd_rgb colour;
    uint8_t ink;    /* EPD_NO_INK for a tint */
    bool forced;    /* the user has mapped the colour */
    bool continued; /* it was the ground of the tile above or to the left */
};

/* A view, seen against one ground. */
struct epd_scene {
    const struct epd_view *view;
    struct epd_ground ground;
    struct epd_levels contrast;
    uint8_t peak;      /* the greatest contrast */
    uint8_t noise;     /* the contrast that ripples may reach; 0 in clean artwork */
    uint8_t tolerance; /* the most contrast that is still ground */
    bool flat;         /* a third of the view has exactly the ground's colour */
    bool shaded;       /* it holds part of a tint or a picture */
    bool resized;      /* it was, and has contrast enough for strokes: the next two are set */
    uint8_t full_coverage;
    struct epd_levels coverage;
    struct epd_mask
        left_alone; /* shading, and what is too far from the ground to be judged by it */
};

/* False if the colour is no ground here. */
bool epd_scene_survey(struct epd_scene *scene, const struct epd_view *view,
                      struct epd_ground ground);

#endif
