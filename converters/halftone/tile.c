/* SPDX-License-Identifier: MIT */
#include "converters/halftone/tile.h"

enum { SIDE = EPD_VIEW_SIDE };

/* (2 r + 5 g + b) / 8 */
static byte_lanes rough_luma(byte_lanes r, byte_lanes g, byte_lanes b)
{
    return bytes_mean(g, bytes_mean(r, bytes_mean(g, b)));
}

uint8_t epd_view_contrast(const struct epd_view *view, struct epd_rgb colour,
                          struct epd_levels *contrast)
{
    const byte_lanes ground_r = bytes_of(colour.r), ground_g = bytes_of(colour.g),
                     ground_b = bytes_of(colour.b);
    const byte_lanes ground_luma = rough_luma(ground_r, ground_g, ground_b);
    const size_t left = view->left;
    byte_lanes peaks = {0};
    for (size_t y = 0; y < SIDE; y++) {
        const struct epd_row row = view->rows[y];
#pragma GCC unroll 2
        for (size_t x = 0; x < SIDE; x += BYTE_LANES) {
            const byte_lanes r = bytes_load(row.r + left + x), g = bytes_load(row.g + left + x),
                             b = bytes_load(row.b + left + x);
            byte_lanes most = bytes_max(bytes_distance(r, ground_r), bytes_distance(g, ground_g));
            most = bytes_mean(bytes_max(most, bytes_distance(b, ground_b)), bytes_of(0));
            most = bytes_max(most, bytes_distance(rough_luma(r, g, b), ground_luma));
            bytes_store(contrast->at[y] + x, most);
            peaks = bytes_max(peaks, most);
        }
    }
    uint8_t peak = 0;
    for (size_t i = 0; i < BYTE_LANES; i++)
        peak = EPD_MAX(peak, peaks[i]);
    return peak;
}

struct epd_mask epd_view_ink_coloured(const struct epd_view *view)
{
    struct epd_mask mask = {0};
    for (enum epd_ink ink = 0; ink <= EPD_INK_GREEN; ink++) {
        if (!epd_ink_set_has(view->inks, ink))
            continue;
        const struct epd_colour_box box = epd_flat_colours(ink);
        for (size_t y = 0; y < SIDE; y++) {
            const struct epd_row *row = &view->rows[y];
#pragma GCC unroll 2
            for (size_t x = 0; x < SIDE; x += BYTE_LANES) {
                const size_t at = view->left + x;
                const byte_lanes inside =
                    bytes_within(bytes_load(row->r + at), box.low.r, box.high.r) &
                    bytes_within(bytes_load(row->g + at), box.low.g, box.high.g) &
                    bytes_within(bytes_load(row->b + at), box.low.b, box.high.b);
                mask.rows[y] |= bytes_top_bits(inside) << x;
            }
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

static uint32_t even_bits(const uint8_t *levels, byte_lanes limits)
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
