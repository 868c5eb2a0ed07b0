/* SPDX-License-Identifier: MIT */
/* Linear light in whole numbers, in which pixels are mixed, and the way back to sRGB. */
#ifndef EPD_LIGHT_H
#define EPD_LIGHT_H

#include <stdint.h>

enum { EPD_LEVELS = 256, EPD_LIGHT_BITS = 15, EPD_LIGHT_MAX = (1 << EPD_LIGHT_BITS) - 1 };

struct epd_light_tables {
    int16_t to_light[EPD_LEVELS];
    uint8_t to_srgb[EPD_LIGHT_MAX + 1];
};

void epd_light_tables_fill(struct epd_light_tables *tables);

#endif
