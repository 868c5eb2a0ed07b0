/* SPDX-License-Identifier: MIT */
/* The inside of struct epd_halftone_tables. */
#ifndef EPD_TABLES_H
#define EPD_TABLES_H

#include "converters/halftone/exact.h"
#include "converters/halftone/ordered.h"
#include "converters/halftone/tone.h"

struct epd_halftone_tables {
    enum epd_dither dither;
    epd_ink_set inks;
    struct epd_gamut gamut;
    struct epd_exact_colours nominal, forced;
    struct epd_tone tone;
    struct epd_mixer *mixer;
    struct epd_screen screen; /* for the ordered methods */
};

#endif
