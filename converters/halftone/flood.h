/* SPDX-License-Identifier: MIT */
/* Flooding the pixels of one colour that are no ground yet, a word of them at a time. */
#ifndef EPD_FLOOD_H
#define EPD_FLOOD_H

#include "converters/halftone/scene.h"

/* Contrasts with the flood's colour. */
struct epd_tolerance {
    uint8_t same;    /* that it reaches */
    uint8_t true_to; /* that are no deviation at all */
};

/* Of the region that a flood reached. These count pixels, unless they say otherwise. */
struct epd_census {
    struct epd_shape shape;
    uint32_t identical, true_to;
    uint32_t ends, hard_ends; /* of runs; at a hard one an edge follows, or the region goes on */
    uint32_t continued;       /* next to an earlier piece of the same gradient */
    uint32_t strokes;         /* bold, with the region close on both sides */
    uint32_t specks;          /* lone pixels in it, which stand out */
    int32_t pieces_less_holes;
};

/* NULL if memory runs out; release it with free(). */
struct epd_flood *epd_flood_new(struct epd_scene *scene);

struct epd_census epd_flood_from(struct epd_flood *flood, size_t at, struct epd_rgb colour,
                                 struct epd_tolerance tolerance);

/* Each takes the region of the latest flood. */
void epd_flood_add_to(const struct epd_flood *flood, uint64_t *mask);
void epd_flood_label(const struct epd_flood *flood, uint16_t label);

/* Adds only those words of the region that hold a stroke. */
void epd_flood_add_strokes_to(const struct epd_flood *flood, uint64_t *mask);

#endif
