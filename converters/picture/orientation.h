/* SPDX-License-Identifier: MIT */
/* The eight ways to turn and mirror a picture. */
#ifndef EPD_ORIENTATION_H
#define EPD_ORIENTATION_H

#include "converters/decode/geometry.h"

/* Pixels in memory, row by row with no padding. */
struct epd_raster {
    const uint8_t *pixels;
    struct epd_size size;
    size_t pixel_bytes;
};

bool epd_orientation_is_plain(struct epd_orientation orientation);
struct epd_orientation epd_orientation_clockwise(unsigned quarter_turns);
struct epd_orientation epd_orientation_then(struct epd_orientation first,
                                            struct epd_orientation second);
struct epd_size epd_oriented_size(struct epd_orientation orientation, struct epd_size size);

/*
 * Writes row `y` of the raster as it is once oriented. Pixels of three bytes are moved as four, so
 * their raster and `row` each need a spare byte at the end.
 */
void epd_oriented_row(struct epd_orientation orientation, const struct epd_raster *raster,
                      uint32_t y, uint8_t *row);

#endif
