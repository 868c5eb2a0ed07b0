/* SPDX-License-Identifier: MIT */
/* The latest rows of a picture, a plane for each channel, with the inks that are already fixed. */
#ifndef EPD_ROWS_H
#define EPD_ROWS_H

#include "converters/colour/lanes.h"
#include "converters/halftone/palette.h"
#include "converters/halftone/tone.h"

enum {
    EPD_ROWS_KEPT = 32,
    EPD_ROW_MARGIN = 8,
    EPD_GREY_CHROMA = 4, /* what a camera or a codec adds to a grey */
    EPD_INK_MASK = 0x07,
    EPD_FORCED = 0x40, /* beside the ink of a pixel whose colour the user has mapped */
};

/*
 * A row is mirrored at its ends: up to a whole number of BYTE_LANES, and EPD_ROW_MARGIN further on
 * both sides.
 */
struct epd_row {
    uint8_t *r, *g, *b;
    uint8_t *fixed; /* an ink, or EPD_NO_INK */
};

struct epd_rows {
    uint32_t width, height;
    size_t stride;
    uint8_t *planes;
};

/* A colour that always takes one ink, in every lane. */
struct epd_exact_colour {
    byte_lanes r, g, b;
    byte_lanes mark; /* the ink ^ EPD_NO_INK */
};

struct epd_exact_colour epd_exact_colour(struct epd_rgb colour, uint8_t ink);

bool epd_rows_init(struct epd_rows *rows, uint32_t width, uint32_t height, struct epd_error *error);
void epd_rows_release(struct epd_rows *rows);

/* Applies the tone controls, and fixes the ink of mapped and of exactly nominal colours. */
void epd_rows_put(struct epd_rows *rows, uint32_t y, const uint8_t *rgb,
                  const struct epd_halftone_tables *tables);

/* The place that one beyond the picture's edge is the mirror image of. */
static inline int32_t epd_mirrored(int32_t place, uint32_t length)
{
    const int32_t last = (int32_t)length - 1;
    return place > last ? EPD_MAX(2 * last - place, 0) : place < 0 ? EPD_MIN(-place, last) : place;
}

/* The picture is mirrored at the top and bottom too. */
static inline struct epd_row epd_rows_at(const struct epd_rows *rows, int32_t y)
{
    const size_t slot = (size_t)epd_mirrored(y, rows->height) % EPD_ROWS_KEPT;
    uint8_t *r = rows->planes + 4 * slot * rows->stride + EPD_ROW_MARGIN;
    return (struct epd_row){r, r + rows->stride, r + 2 * rows->stride, r + 3 * rows->stride};
}

static inline struct epd_rgb epd_row_colour(const struct epd_row *row, size_t x)
{
    return (struct epd_rgb){row->r[x], row->g[x], row->b[x]};
}

/* All ones for the pixels from `x` on that are grey, and so never take a coloured ink. */
static inline byte_lanes epd_row_greys(const struct epd_row *row, size_t x)
{
    const byte_lanes r = bytes_load(row->r + x), g = bytes_load(row->g + x),
                     b = bytes_load(row->b + x);
    const byte_lanes chroma = bytes_max(r, bytes_max(g, b)) - bytes_min(r, bytes_min(g, b));
    return bytes_at_most(chroma, bytes_of(EPD_GREY_CHROMA));
}

/* All ones for the pixels from `x` on whose colour is in the box. */
static inline byte_lanes epd_row_within(const struct epd_row *row, size_t x,
                                        struct epd_colour_box box)
{
    return bytes_within(bytes_load(row->r + x), box.low.r, box.high.r) &
           bytes_within(bytes_load(row->g + x), box.low.g, box.high.g) &
           bytes_within(bytes_load(row->b + x), box.low.b, box.high.b);
}

#endif
