/* SPDX-License-Identifier: MIT */
/* The tone controls. They work on sRGB values, as a photo editor's do. */
#ifndef EPD_TONE_H
#define EPD_TONE_H

#include "converters/halftone/settings.h"

struct epd_tone {
    bool active;
    int32_t saturation_256ths;
    uint8_t curve[256]; /* brightness, then contrast, then gamma */
};

void epd_tone_init(struct epd_tone *tone, const struct epd_halftone_options *options);
struct epd_rgb epd_tone_apply(const struct epd_tone *tone, struct epd_rgb colour);

#endif
