/* SPDX-License-Identifier: MIT */
/* The whole picture on its way to inks: a plane for each channel, and one for what is decided. */
#ifndef EPD_SHEET_H
#define EPD_SHEET_H

#include "converters/colour/lanes.h"
#include "converters/halftone/palette.h"

enum {
    EPD_SHEET_MARGIN = 16, /* zeroed pixels that may be read on every side */
    EPD_STRIDE_UNIT = 64,

    /* A pixel's `fixed` is an ink, perhaps with EPD_EXACT; or EPD_NO_INK; or EPD_ANY_GREY. */
    EPD_INK_MASK = 0x0f,
    EPD_EXACT = 0x40,              /* its colour is nominal or mapped, so nothing may change it */
    EPD_ANY_GREY = EPD_NO_INK | 1, /* it is dithered without coloured inks */
};

/* A pixel is known by its index, which is the same in every plane and every mask. */
struct epd_sheet {
    uint32_t width, height;
    size_t stride, size; /* in pixels, with the margins */
    uint8_t *r, *g, *b, *fixed;
};

bool epd_sheet_init(struct epd_sheet *sheet, uint32_t width, uint32_t height,
                    struct epd_error *error);
void epd_sheet_release(struct epd_sheet *sheet);

/* Takes `width` pixels of three bytes, and leaves them all undecided. */
void epd_sheet_put_row(struct epd_sheet *sheet, uint32_t y, const uint8_t *rgb);

static inline size_t epd_sheet_index(const struct epd_sheet *sheet, size_t x, size_t y)
{
    return (y + EPD_SHEET_MARGIN) * sheet->stride + x;
}

static inline struct epd_rgb epd_sheet_colour(const struct epd_sheet *sheet, size_t at)
{
    return (struct epd_rgb){sheet->r[at], sheet->g[at], sheet->b[at]};
}

static inline void epd_sheet_set_colour(struct epd_sheet *sheet, size_t at, struct epd_rgb colour)
{
    sheet->r[at] = colour.r;
    sheet->g[at] = colour.g;
    sheet->b[at] = colour.b;
}

static inline void epd_sheet_fix(struct epd_sheet *sheet, size_t at, uint8_t ink)
{
    sheet->fixed[at] = sheet->fixed[at] & EPD_EXACT ? sheet->fixed[at] : ink;
}

/* BYTE_LANES pixels. */
struct epd_colour_lanes {
    byte_lanes r, g, b;
};

static inline struct epd_colour_lanes epd_sheet_lanes(const struct epd_sheet *sheet, size_t at)
{
    return (struct epd_colour_lanes){bytes_load(sheet->r + at), bytes_load(sheet->g + at),
                                     bytes_load(sheet->b + at)};
}

static inline struct epd_colour_lanes epd_lanes_of(struct epd_rgb colour)
{
    return (struct epd_colour_lanes){bytes_of(colour.r), bytes_of(colour.g), bytes_of(colour.b)};
}

/* All ones where the colours are equal. */
static inline byte_lanes epd_lanes_equal(struct epd_colour_lanes a, struct epd_colour_lanes b)
{
    return (byte_lanes)(((a.r ^ b.r) | (a.g ^ b.g) | (a.b ^ b.b)) == 0);
}

#endif
