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

/* How soft edges were mixed. Half black and half white is 128 in sRGB values, but 188 in light. */
enum epd_edges {
    EPD_EDGES_DRAWN,     /* in sRGB values, as programs do */
    EPD_EDGES_SHRUNK,    /* in light, as the resizer does */
    EPD_EDGES_RESAMPLED, /* both ways, since the size changed little */
    EPD_EDGES_ENLARGED,  /* both ways, and twice as wide or more */
};

/* The tile with its margin. Pixel x of the view is at `left + x` in the rows. */
struct epd_view {
    struct epd_row rows[EPD_VIEW_SIDE];
    epd_ink_set inks;
    enum epd_edges edges;
    bool any_forced;
    size_t left;
    size_t tile_rows; /* fewer than EPD_TILE_SIDE at the bottom of the picture */
};

/* How many times as wide as usual the soft edges are taken to be. */
static inline uint32_t epd_view_blur(const struct epd_view *view)
{
    return view->edges == EPD_EDGES_ENLARGED ? 2 : 1;
}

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

/*
 * For a resized view, the contrast on the scale that its edges were mixed on, so that a pixel half
 * covered by a stroke has half of the stroke's. Returns the greatest.
 */
uint8_t epd_view_coverage(const struct epd_view *view, struct epd_rgb colour,
                          const struct epd_levels *contrast, struct epd_levels *coverage);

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
