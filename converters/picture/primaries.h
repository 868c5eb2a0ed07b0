/* SPDX-License-Identifier: MIT */
/*
 * A colour space whose three channels add up as light, as those of phones and cameras do, in
 * tables. They convert a row to sRGB several times faster than Little CMS, which fills them.
 */
#ifndef EPD_PRIMARIES_H
#define EPD_PRIMARIES_H

#include <stddef.h>

#include "converters/picture/light.h"
#include "converters/picture/row_sink.h"

struct epd_primaries {
    uint64_t shares[EPD_RGB_BYTES][EPD_LEVELS]; /* the red, green and blue light of each, packed */
    struct epd_light_tables light;
};

/* `linear` is the linear sRGB of each level of red alone, then of green and of blue. */
void epd_primaries_fill(struct epd_primaries *primaries, const float *linear);

/* Each pixel starts with red, green and blue. */
void epd_primaries_convert(const struct epd_primaries *primaries, const uint8_t *row,
                           size_t pixel_bytes, uint8_t *rgb, size_t width);

#endif
