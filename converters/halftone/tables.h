/* SPDX-License-Identifier: MIT */
/* The inside of struct epd_halftone_tables. */
#ifndef EPD_TABLES_H
#define EPD_TABLES_H

#include "converters/halftone/ordered.h"

struct epd_halftone_tables {
    struct epd_halftone_options options;
    struct epd_palette palette;
    epd_ink_set inks;
    struct epd_tone tone;
    struct epd_mixer *mixer;
    struct epd_screen screen; /* for the ordered methods */
};

#endif
