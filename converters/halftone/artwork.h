/* SPDX-License-Identifier: MIT */
/*
 * Finds text, line art and flat colour, and fixes their inks so that they are not dithered. Tile by
 * tile it looks for a ground, a colour that much of the surroundings share, and then for strokes.
 */
#ifndef EPD_ARTWORK_H
#define EPD_ARTWORK_H

#include "converters/halftone/tile.h"

struct epd_artwork;

struct epd_artwork *epd_artwork_new(const struct epd_halftone_tables *tables, uint32_t width,
                                    double reduction, struct epd_error *error);
void epd_artwork_free(struct epd_artwork *artwork);

/* One row of tiles, from the top down. `rows` must hold their margins too. */
void epd_artwork_fix_band(struct epd_artwork *artwork, const struct epd_rows *rows, uint32_t top);

#endif
