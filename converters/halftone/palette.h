/* SPDX-License-Identifier: MIT */
/* Which single ink a colour means. These rules go by nominal colours, as a designer does. */
#ifndef EPD_HALFTONE_PALETTE_H
#define EPD_HALFTONE_PALETTE_H

#include "lib/frame/ink.h"

/* In place of an enum epd_ink: no single ink, so the pixel is dithered. */
enum { EPD_NO_INK = 0x80 };

/* One bit for each enum epd_ink. */
typedef uint8_t epd_ink_set;

enum {
    EPD_COLOURED_INKS =
        1 << EPD_INK_YELLOW | 1 << EPD_INK_RED | 1 << EPD_INK_BLUE | 1 << EPD_INK_GREEN
};

struct epd_colour_box {
    struct epd_rgb low, high;
};

static inline bool epd_ink_set_has(epd_ink_set inks, unsigned ink)
{
    return inks >> ink & 1;
}

static inline int32_t epd_luma(struct epd_rgb colour)
{
    return (54 * colour.r + 183 * colour.g + 19 * colour.b + 128) >> 8;
}

static inline int32_t epd_chroma(struct epd_rgb colour)
{
    return EPD_MAX(colour.r, EPD_MAX(colour.g, colour.b)) -
           EPD_MIN(colour.r, EPD_MIN(colour.g, colour.b));
}

/* The greatest difference in any channel. */
int32_t epd_rgb_distance(struct epd_rgb a, struct epd_rgb b);

/* The colours that stand for an ink where artwork is flat. */
struct epd_colour_box epd_flat_colours(enum epd_ink ink);

/* The ink whose flat colours hold this one, or EPD_NO_INK. */
uint8_t epd_flat_ink(epd_ink_set inks, struct epd_rgb colour);

/* The nearest nominal colour, except that a coloured ink is only for colours of its hue. */
enum epd_ink epd_nearest_ink(epd_ink_set inks, struct epd_rgb colour);

/* The ink for a thin stroke, which must show against the ground however pale it is. */
enum epd_ink epd_stroke_ink(epd_ink_set inks, struct epd_rgb stroke, struct epd_rgb ground,
                            enum epd_ink ground_ink);

#endif
