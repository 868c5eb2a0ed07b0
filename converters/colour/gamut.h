/* SPDX-License-Identifier: MIT */
/* The colours that a panel's inks can mix, and the mix that comes nearest to any other. */
#ifndef EPD_GAMUT_H
#define EPD_GAMUT_H

#include "converters/colour/lab.h"

enum { EPD_WEDGE_INKS = 4, EPD_MAX_WEDGES = 4 };

/* Black, white, and up to two coloured inks of neighbouring hue, as places in the palette. */
struct epd_wedge {
    uint8_t count;
    uint8_t inks[EPD_WEDGE_INKS];
};

/* The wedges meet along the grey axis, so a grey is never mixed from opposing colours. */
struct epd_gamut {
    struct epd_light black;
    struct epd_triple inks[EPD_MAX_PALETTE_INKS]; /* XYZ, relative to the paper */
    size_t wedge_count;                           /* 0 without coloured inks */
    struct epd_wedge wedges[EPD_MAX_WEDGES];
};

void epd_gamut_init(struct epd_gamut *gamut, const struct epd_palette *palette);

/*
 * Scales a picture's colour to run from the black ink to the paper, and gives each ink's share in
 * the mix that is nearest to it in CIELAB; a colour far out of reach is dulled first. Needs at
 * least one wedge.
 */
void epd_gamut_mix(const struct epd_gamut *gamut, struct epd_light colour,
                   double shares[EPD_MAX_PALETTE_INKS]);

#endif
