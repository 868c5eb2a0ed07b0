/* SPDX-License-Identifier: MIT */
/* sRGB and linear light. */
#ifndef EPD_SRGB_H
#define EPD_SRGB_H

#include "lib/frame/ink.h"

enum { EPD_LINEAR_WHITE = 65535 };

/* From 0 to EPD_LINEAR_WHITE. */
extern const uint16_t epd_srgb_to_linear[256];

/* Linear light, white being 1. */
struct epd_light {
    double rgb[3];
};

struct epd_light epd_light_from_rgb(struct epd_rgb colour);

/* The nearest sRGB colour; channels outside 0..1 are clipped. */
struct epd_rgb epd_light_to_rgb(struct epd_light light);

#endif
