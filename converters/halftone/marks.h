/* SPDX-License-Identifier: MIT */
/* Marks: strokes that touch and have one colour, such as a letter or a line; and their measures. */
#ifndef EPD_MARKS_H
#define EPD_MARKS_H

#include "converters/halftone/scene.h"

enum { EPD_SHORTEST_RULE = 12, EPD_LONG_MARK = 48 /* longer than the letters of ordinary text */ };

/* These add up over the marks of a word. */
struct epd_measures {
    struct epd_shape shape;
    struct epd_offset hue; /* the sum of the offsets from the ground, or a fraction of it */
    uint32_t crowded;      /* sides, of the perimeter, beyond which the ground does not return */
    uint32_t outline;      /* pixels with EPD_OUTLINE */
    uint32_t drawn;        /* pixels in marks that have the shape of a pen's stroke */
    uint32_t letters;      /* marks that are strokes, and bend or close as letters do */
    uint64_t strength;     /* the sum of the cover */
    uint32_t ruled;        /* pixels in marks that are one thin line */
    uint32_t specks;       /* pixels in marks that are tiny, or grainy like a dither */
    uint32_t exact;        /* pixels with EPD_EXACT */
    uint32_t marks;
    bool shaded; /* it is not of one colour, and so joins no word */
    uint8_t exact_ink;
    uint8_t peak; /* the greatest cover */
};

struct epd_mark {
    struct epd_measures measures;
    uint32_t first, end; /* its part of the list of pixels */
    uint32_t word;       /* a mark of its word, which leads to the first; see words.h */
    uint16_t ground;
};

struct epd_marks {
    struct epd_buffer list; /* of struct epd_mark, roughly from the top */
    uint32_t *pixels;
};

/* Starts from {0}. Returns false if memory runs out. */
bool epd_gather_marks(struct epd_scene *scene, struct epd_marks *marks);
void epd_marks_release(struct epd_marks *marks);

/* Adds to a hue, which it keeps from overflowing. */
static inline void epd_hue_add(struct epd_offset *hue, struct epd_offset more)
{
    if (abs(hue->r) + abs(hue->g) + abs(hue->b) < 1 << 24)
        *hue = (struct epd_offset){hue->r + more.r, hue->g + more.g, hue->b + more.b};
}

static inline size_t epd_mark_count(const struct epd_marks *marks)
{
    return marks->list.size / sizeof(struct epd_mark);
}

static inline struct epd_mark *epd_mark_at(const struct epd_marks *marks, size_t index)
{
    return (struct epd_mark *)(void *)marks->list.data + index;
}

/* Whether two labels mean the same ground to the eye, as the pieces of a gradient do. */
static inline bool epd_grounds_match(const struct epd_scene *scene, uint16_t a, uint16_t b)
{
    const struct epd_ground *one = epd_ground_of(scene, a), *other = epd_ground_of(scene, b);
    return one == other ||
           (one->ink == other->ink &&
            epd_contrast(one->colour, other->colour) <=
                (one->flat || other->flat ? 3 * EPD_SAME_CONTRAST : EPD_PALE_CONTRAST));
}

#endif
