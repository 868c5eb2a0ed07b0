/* SPDX-License-Identifier: MIT */
/* A tile of blue noise. Making it would take longer than a conversion; its test has the recipe. */
#ifndef EPD_BLUE_NOISE_H
#define EPD_BLUE_NOISE_H

#include <stdint.h>

enum { EPD_BLUE_NOISE_SIDE = 64 };

/* Row by row. Every level is there equally often. */
extern const uint8_t epd_blue_noise[EPD_BLUE_NOISE_SIDE * EPD_BLUE_NOISE_SIDE];

#endif
