/* SPDX-License-Identifier: MIT */
#include "converters/halftone/tile.h"

enum { SIDE = EPD_VIEW_SIDE, ALL_LANES = (1 << BYTE_LANES) - 1 };

struct colours {
    byte_lanes r, g, b;
};

static struct colours colours_of(struct epd_rgb colour)
{
    return (struct colours){bytes_of(colour.r), bytes_of(colour.g), bytes_of(colour.b)};
}

static struct colours colours_at(const struct epd_row *row, size_t x)
{
    return (struct colours){bytes_load(row->r + x), bytes_load(row->g + x), bytes_load(row->b + x)};
}

/* Light is about the square of an sRGB value. */
static inline struct colours rough_light(struct colours c)
{
    return (struct colours){bytes_squared(c.r), bytes_squared(c.g), bytes_squared(c.b)};
}

/* (2 r + 5 g + b) / 8 */
static byte_lanes rough_luma(struct colours c)
{
    return bytes_mean(c.g, bytes_mean(c.r, bytes_mean(c.g, c.b)));
}

static inline byte_lanes contrast_between(struct colours a, struct colours b)
{
    byte_lanes most = bytes_max(bytes_distance(a.r, b.r), bytes_distance(a.g, b.g));
    most = bytes_mean(bytes_max(most, bytes_distance(a.b, b.b)), bytes_of(0));
    return bytes_max(most, bytes_distance(rough_luma(a), rough_luma(b)));
}

static uint8_t greatest_lane(byte_lanes lanes)
{
    uint8_t greatest = 0;
    for (size_t i = 0; i < BYTE_LANES; i++)
        greatest = EPD_MAX(greatest, lanes[i]);
    return greatest;
}

uint8_t epd_view_contrast(const struct epd_view *view, struct epd_rgb colour,
                          struct epd_levels *contrast)
{
    const struct colours ground = colours_of(colour);
    const size_t left = view->left;
    byte_lanes peaks = {0};
    for (size_t y = 0; y < SIDE; y++) {
        const struct epd_row row = view->rows[y];
#pragma GCC unroll 2
        for (size_t x = 0; x < SIDE; x += BYTE_LANES) {
            const byte_lanes levels = contrast_between(colours_at(&row, left + x), ground);
            bytes_store(contrast->at[y] + x, levels);
            peaks = bytes_max(peaks, levels);
        }
    }
    return greatest_lane(peaks);
}

uint8_t epd_view_coverage(const struct epd_view *view, struct epd_rgb colour,
                          const struct epd_levels *contrast, struct epd_levels *coverage)
{
    const struct colours ground = rough_light(colours_of(colour));
    const bool halfway = view->edges != EPD_EDGES_SHRUNK;
    const size_t left = view->left;
    byte_lanes peaks = {0};
    for (size_t y = 0; y < SIDE; y++) {
        const struct epd_row row = view->rows[y];
#pragma GCC unroll 2
        for (size_t x = 0; x < SIDE; x += BYTE_LANES) {
            byte_lanes levels = bytes_load(contrast->at[y] + x);
            if (bytes_top_bits(levels == 0) != ALL_LANES) {
                const byte_lanes in_light =
                    contrast_between(rough_light(colours_at(&row, left + x)), ground);
                levels = halfway ? bytes_mean(levels, in_light) : in_light;
            }
            bytes_store(coverage->at[y] + x, levels);
            peaks = bytes_max(peaks, levels);
        }
    }
    return greatest_lane(peaks);
}

struct epd_mask epd_view_ink_coloured(const struct epd_view *view)
{
    struct epd_mask mask = {0};
    for (enum epd_ink ink = 0; ink <= EPD_INK_GREEN; ink++) {
        if (!epd_ink_set_has(view->inks, ink))
            continue;
        const struct epd_colour_box box = epd_flat_colours(ink);
#pragma GCC unroll 4
        for (size_t y = 0; y < SIDE; y++) {
            const struct epd_row *row = &view->rows[y];
#pragma GCC unroll 2
            for (size_t x = 0; x < SIDE; x += BYTE_LANES)
                mask.rows[y] |= bytes_top_bits(epd_row_within(row, view->left + x, box)) << x;
        }
    }
    return mask;
}

struct epd_mask epd_levels_above(const struct epd_levels *levels, uint8_t limit)
{
    /* The mean of a level and this has its top bit set just if the level is over the limit. */
    const byte_lanes lift = bytes_of((uint8_t)(254 - limit));
    struct epd_mask mask;
#pragma GCC unroll 8
    for (size_t y = 0; y < SIDE; y++)
        mask.rows[y] = bytes_top_bits(bytes_mean(bytes_load(levels->at[y]), lift)) |
                       bytes_top_bits(bytes_mean(bytes_load(levels->at[y] + BYTE_LANES), lift))
                           << BYTE_LANES;
    return mask;
}

uint32_t epd_levels_count_up_to(const struct epd_levels *levels, uint8_t limit)
{
    const byte_lanes limits = bytes_of(limit);
    byte_lanes counts = {0};
#pragma GCC unroll 8
    for (size_t y = 0; y < SIDE; y++)
        counts -= bytes_at_most(bytes_load(levels->at[y]), limits) +
                  bytes_at_most(bytes_load(levels->at[y] + BYTE_LANES), limits);
    uint32_t count = 0;
    for (size_t i = 0; i < BYTE_LANES; i++)
        count += counts[i];
    return count;
}

static inline uint32_t even_bits(const uint8_t *levels, byte_lanes limits)
{
    const byte_lanes here = bytes_load(levels);
    const byte_lanes step = bytes_max(bytes_distance(here, bytes_load(levels + 1)),
                                      bytes_distance(here, bytes_load(levels + SIDE)));
    return bytes_top_bits(bytes_at_most(step, limits));
}

struct epd_mask epd_levels_even(const struct epd_levels *levels, uint8_t limit)
{
    const byte_lanes limits = bytes_of(limit);
    const uint8_t *row = (const uint8_t *)levels;
    struct epd_mask mask;
#pragma GCC unroll 4
    for (size_t y = 0; y < SIDE - 1; y++, row += SIDE)
        mask.rows[y] = even_bits(row, limits) | even_bits(row + BYTE_LANES - 1, limits)
                                                    << (BYTE_LANES - 1);
    mask.rows[SIDE - 1] = 0;
    return mask;
}

enum { FARTHEST_SHIFT = 8 };

/* A mask between rows that are empty, so that every row has neighbours. */
struct padded_mask {
    uint32_t rows[FARTHEST_SHIFT + SIDE + FARTHEST_SHIFT];
};

static const uint32_t *pad(struct padded_mask *padded, const struct epd_mask *mask)
{
    memset(padded->rows, 0, FARTHEST_SHIFT * sizeof(uint32_t));
    memset(padded->rows + FARTHEST_SHIFT + SIDE, 0, FARTHEST_SHIFT * sizeof(uint32_t));
    return memcpy(padded->rows + FARTHEST_SHIFT, mask->rows, sizeof(mask->rows));
}

struct epd_mask epd_mask_boxes(const struct epd_mask *mask, uint32_t width, uint32_t height)
{
    /* Keep the top left corners of the boxes that fit, doubling their size; then draw them. */
    struct epd_mask result = *mask;
    struct padded_mask padded;
    const uint32_t longest = EPD_MAX(width, height);
    for (uint32_t size = 1; size < longest; size *= 2) {
        const uint32_t across = EPD_MIN(2 * size, width) - EPD_MIN(size, width);
        const uint32_t *below =
            pad(&padded, &result) + EPD_MIN(2 * size, height) - EPD_MIN(size, height);
#pragma GCC unroll 8
        for (size_t y = 0; y < SIDE; y++) {
            const uint32_t both = result.rows[y] & below[y];
            result.rows[y] = both & both >> across;
        }
    }
    if (epd_mask_is_empty(&result))
        return result;
    for (uint32_t size = 1; size < longest; size *= 2) {
        const uint32_t across = EPD_MIN(2 * size, width) - EPD_MIN(size, width);
        const uint32_t *above =
            pad(&padded, &result) + EPD_MIN(size, height) - EPD_MIN(2 * size, height);
#pragma GCC unroll 8
        for (size_t y = 0; y < SIDE; y++) {
            const uint32_t either = result.rows[y] | above[y];
            result.rows[y] = either | either << across;
        }
    }
    return result;
}

struct epd_mask epd_mask_grown(const struct epd_mask *mask, uint32_t steps)
{
    struct epd_mask result = *mask;
    struct padded_mask padded;
    for (uint32_t i = 0; i < steps; i++) {
        const uint32_t *old = pad(&padded, &result);
#pragma GCC unroll 8
        for (ptrdiff_t y = 0; y < SIDE; y++) {
            const uint32_t any = old[y - 1] | old[y] | old[y + 1];
            result.rows[y] = any | any << 1 | any >> 1;
        }
    }
    return result;
}

bool epd_mask_is_empty(const struct epd_mask *mask)
{
    uint32_t any = 0;
    for (size_t y = 0; y < SIDE; y++)
        any |= mask->rows[y];
    return any == 0;
}
