/* SPDX-License-Identifier: MIT */
/* The profiles that the colour codes of HEIC and AVIF files stand for. */
#ifndef EPD_CODED_PROFILE_H
#define EPD_CODED_PROFILE_H

#include <lcms2.h>

#include "converters/decode/decoder.h"

#define EPD_CODES_LINEAR_SRGB ((struct epd_colour_codes){.transfer = 8})

/*
 * A code that is not known counts as that of sRGB. What is allocated is left to the context, which
 * must free everything as a whole.
 */
cmsHPROFILE epd_coded_profile(cmsContext context, struct epd_colour_codes codes);

#endif
