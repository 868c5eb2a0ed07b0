/* SPDX-License-Identifier: MIT */
#include "converters/halftone/palette.h"

#include <stdlib.h>

enum {
    GREYISH_CHROMA = 56,
    DARKEST_YELLOW = 176,
    LEAST_STROKE_CHROMA = 24,
    DARKEST_COLOURED_STROKE = 88, /* its greatest channel */
};

static int32_t highest(struct epd_rgb colour)
{
    return EPD_MAX(colour.r, EPD_MAX(colour.g, colour.b));
}

static int32_t lowest(struct epd_rgb colour)
{
    return EPD_MIN(colour.r, EPD_MIN(colour.g, colour.b));
}

int32_t epd_rgb_distance(struct epd_rgb a, struct epd_rgb b)
{
    return EPD_MAX(abs(a.r - b.r), EPD_MAX(abs(a.g - b.g), abs(a.b - b.b)));
}

struct epd_colour_box epd_flat_colours(enum epd_ink ink)
{
    static const struct epd_colour_box boxes[(EPD_INK_LIGHT_GREY + 1)] = {
        [EPD_INK_BLACK] = {{0x00, 0x00, 0x00}, {0x34, 0x34, 0x3c}}, /* themes tint it blue */
        [EPD_INK_WHITE] = {{0xf3, 0xf3, 0xf3}, {0xff, 0xff, 0xff}},
        [EPD_INK_YELLOW] = {{0xe8, 0xc8, 0x00}, {0xff, 0xff, 0x48}},
        [EPD_INK_RED] = {{0xb8, 0x00, 0x00}, {0xff, 0x48, 0x48}},
        [EPD_INK_BLUE] = {{0x00, 0x00, 0xb8}, {0x38, 0x48, 0xff}},
        [EPD_INK_GREEN] = {{0x00, 0xa0, 0x00}, {0x40, 0xff, 0x50}},
        [EPD_INK_DARK_GREY] = {{0x4f, 0x4f, 0x4f}, {0x5b, 0x5b, 0x5b}},
        [EPD_INK_LIGHT_GREY] = {{0xa4, 0xa4, 0xa4}, {0xb0, 0xb0, 0xb0}},
    };
    return boxes[ink];
}

uint8_t epd_flat_ink(epd_ink_set inks, struct epd_rgb colour)
{
    for (enum epd_ink ink = 0; ink <= EPD_INK_LIGHT_GREY; ink++) {
        const struct epd_colour_box box = epd_flat_colours(ink);
        if (epd_ink_set_has(inks, ink) && colour.r >= box.low.r && colour.r <= box.high.r &&
            colour.g >= box.low.g && colour.g <= box.high.g && colour.b >= box.low.b &&
            colour.b <= box.high.b)
            return (uint8_t)ink;
    }
    return EPD_NO_INK;
}

/* Indexed by how light they are, in thirds of white. */
static const enum epd_ink greys[] = {EPD_INK_BLACK, EPD_INK_DARK_GREY, EPD_INK_LIGHT_GREY,
                                     EPD_INK_WHITE};

static enum epd_ink nearest_grey(epd_ink_set inks, int32_t luma)
{
    if (epd_ink_set_has(inks, EPD_INK_DARK_GREY))
        return greys[(3 * luma + 127) / 255];
    return luma < 128 ? EPD_INK_BLACK : EPD_INK_WHITE;
}

static int32_t squared_distance(struct epd_rgb a, struct epd_rgb b)
{
    return (a.r - b.r) * (a.r - b.r) + (a.g - b.g) * (a.g - b.g) + (a.b - b.b) * (a.b - b.b);
}

/* The coloured ink of about this hue, or EPD_NO_INK. */
static uint8_t ink_of_hue(epd_ink_set inks, struct epd_rgb colour)
{
    /* Each channel's place between the lowest and the highest, in percent. */
    const int32_t low = lowest(colour), chroma = highest(colour) - low;
    const int32_t r = 100 * (colour.r - low), g = 100 * (colour.g - low),
                  b = 100 * (colour.b - low);
    const int32_t reddest_orange = epd_ink_set_has(inks, EPD_INK_YELLOW) ? 50 : 70;
    uint8_t ink;
    if (r == 100 * chroma && g <= reddest_orange * chroma && b <= 60 * chroma)
        ink = EPD_INK_RED;
    else if (b == 0 && r >= 80 * chroma && colour.r < DARKEST_YELLOW)
        return EPD_NO_INK;
    else if (b == 0 && r >= 80 * chroma)
        ink = EPD_INK_YELLOW;
    else if (g == 100 * chroma && b <= 85 * chroma)
        ink = EPD_INK_GREEN;
    else
        ink = EPD_INK_BLUE;
    return epd_ink_set_has(inks, ink) ? ink : EPD_NO_INK;
}

enum epd_ink epd_nearest_ink(epd_ink_set inks, struct epd_rgb colour)
{
    const uint8_t ink = epd_chroma(colour) > GREYISH_CHROMA ? ink_of_hue(inks, colour) : EPD_NO_INK;
    if (ink != EPD_NO_INK) {
        const int32_t distance = squared_distance(colour, epd_ink_nominal(ink));
        if (distance < squared_distance(colour, epd_ink_nominal(EPD_INK_BLACK)) &&
            distance < squared_distance(colour, epd_ink_nominal(EPD_INK_WHITE)))
            return ink;
    }
    return nearest_grey(inks, epd_luma(colour));
}

enum epd_ink epd_stroke_ink(epd_ink_set inks, struct epd_rgb stroke, struct epd_rgb ground,
                            enum epd_ink ground_ink)
{
    /* JPEG washes out the colour of a thin stroke, so a third of full chroma is enough. It also
     * tinges one that stands on a colour. */
    const int32_t chroma = epd_chroma(stroke);
    if (chroma >= LEAST_STROKE_CHROMA + epd_chroma(ground) / 2 &&
        3 * chroma >= epd_rgb_distance(stroke, ground) &&
        highest(stroke) >= DARKEST_COLOURED_STROKE) {
        const uint8_t ink = ink_of_hue(inks, stroke);
        if (ink != EPD_NO_INK && ink != ground_ink)
            return ink;
    }
    const int32_t luma = epd_luma(stroke);
    const bool darker = luma < epd_luma(ground);
    if (!epd_ink_set_has(inks, EPD_INK_DARK_GREY))
        return darker ? EPD_INK_BLACK : EPD_INK_WHITE;
    if (nearest_grey(inks, luma) != ground_ink)
        return nearest_grey(inks, luma);
    return nearest_grey(inks, darker ? EPD_MAX(luma - 85, 0) : EPD_MIN(luma + 85, 255));
}
