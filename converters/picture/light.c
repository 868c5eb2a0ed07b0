/* SPDX-License-Identifier: MIT */
#include "converters/picture/light.h"

#include <string.h>

#include "converters/colour/srgb.h"

void epd_light_tables_fill(struct epd_light_tables *tables)
{
    for (size_t level = 0; level < EPD_LEVELS; level++)
        tables->to_light[level] = (int16_t)(epd_srgb_to_linear[level] >> (16 - EPD_LIGHT_BITS));
    size_t start = 0;
    for (size_t level = 0; level < EPD_LEVELS; level++) {
        const int16_t *light = &tables->to_light[level];
        const size_t last = (size_t)(level + 1 < EPD_LEVELS ? (light[0] + light[1]) / 2 : light[0]);
        memset(tables->to_srgb + start, (int)level, last + 1 - start);
        start = last + 1;
    }
}
