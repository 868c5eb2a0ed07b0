/* SPDX-License-Identifier: MIT */
/* The inside of struct epd_halftone_tables. */
#ifndef EPD_TABLES_H
#define EPD_TABLES_H

#include "converters/halftone/ordered.h"

struct epd_halftone_tables {
    enum epd_dither dither;
    struct epd_palette palette;
    epd_ink_set inks;
    struct epd_exact_colour nominal[EPD_MAX_PALETTE_INKS];
    struct epd_exact_colour forced[EPD_MAX_FORCED_COLOURS];
    size_t forced_count;
    struct epd_tone tone;
    struct epd_mixer *mixer;
    struct epd_screen screen; /* for the ordered methods */
};

#endif
