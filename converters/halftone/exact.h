/* SPDX-License-Identifier: MIT */
/* Colours that name an ink exactly, and so pass through under every method. */
#ifndef EPD_EXACT_H
#define EPD_EXACT_H

#include "converters/halftone/settings.h"
#include "converters/halftone/sheet.h"

/* No two have the same colour. */
struct epd_exact_colours {
    size_t count;
    struct epd_exact_colour {
        struct epd_colour_lanes colour;
        byte_lanes change; /* from EPD_NO_INK to its ink, by exclusive or */
    } list[EPD_MAX_FORCED_COLOURS];
};

/* The ink of this colour, or EPD_NO_INK. */
uint8_t epd_exact_ink(const struct epd_exact_colours *colours, struct epd_rgb colour);

/* Does nothing if the colour is there already. */
void epd_exact_add(struct epd_exact_colours *colours, struct epd_rgb colour, enum epd_ink ink);

/* Fixes those pixels of row `y` that have one of the colours and are undecided. */
void epd_exact_fix_row(const struct epd_exact_colours *colours, struct epd_sheet *sheet,
                       uint32_t y);

/*
 * Fixes a picture that was dithered elsewhere: one wholly in the palette's real colours, or in four
 * greys that are usual for it. Returns false, and changes nothing, for any other.
 */
bool epd_exact_fix_picture(const struct epd_palette *palette, struct epd_sheet *sheet);

#endif
