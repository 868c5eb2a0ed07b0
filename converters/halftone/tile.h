/* SPDX-License-Identifier: MIT */
/* A tile of the picture with the margin that is seen around it, and sets of those pixels. */
#ifndef EPD_TILE_H
#define EPD_TILE_H

#include "converters/halftone/rows.h"

enum {
    EPD_TILE_SIDE = BYTE_LANES,
    EPD_TILE_MARGIN = EPD_ROW_MARGIN,
    EPD_VIEW_SIDE = EPD_TILE_SIDE + 2 * EPD_TILE_MARGIN,
    EPD_VIEW_PIXELS = EPD_VIEW_SIDE * EPD_VIEW_SIDE,
};

/* The tile with its margin. Pixel x of the view is at `left + x` in the rows. */
struct epd_view {
    struct epd_row rows[EPD_VIEW_SIDE];
    epd_ink_set inks;
    bool any_forced;
    size_t left;
    size_t tile_rows; /* fewer than EPD_TILE_SIDE at the bottom of the picture */
};

/* A byte for each pixel of a view. */
struct epd_levels {
    uint8_t at[EPD_VIEW_SIDE][EPD_VIEW_SIDE];
};

/* A bit for each pixel of a view; bit 0 is on the left. */
struct epd_mask {
    uint32_t rows[EPD_VIEW_SIDE];
};

/*
 * How much each pixel differs from `colour`: in luma, or half as much as in any one channel, since
 * JPEG smears colour. Returns the greatest contrast.
 */
uint8_t epd_view_contrast(const struct epd_view *view, struct epd_rgb colour,
                          struct epd_levels *contrast);

/* The pixels whose colour, where flat, would stand for one of the inks. */
struct epd_mask epd_view_ink_coloured(const struct epd_view *view);

/* For a limit below 255. */
struct epd_mask epd_levels_above(const struct epd_levels *levels, uint8_t limit);
uint32_t epd_levels_count_up_to(const struct epd_levels *levels, uint8_t limit);

/* The pixels that differ by at most `limit` from the next to the right and the next below. */
struct epd_mask epd_levels_even(const struct epd_levels *levels, uint8_t limit);

/* The union of all the boxes of this size, at most 16 high, that fit in the mask. */
struct epd_mask epd_mask_boxes(const struct epd_mask *mask, uint32_t width, uint32_t height);
struct epd_mask epd_mask_grown(const struct epd_mask *mask, uint32_t steps);
bool epd_mask_is_empty(const struct epd_mask *mask);

#endif
