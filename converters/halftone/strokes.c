/* SPDX-License-Identifier: MIT */
#include "converters/halftone/strokes.h"

enum {
    DEPTH = 12,     /* whatever has a pixel farther than this from every ground is a picture */
    EDGE_WIDTH = 5, /* of a soft edge with its ripples */
    FARTHEST = EPD_SHEET_MARGIN - 1,
};

/* Adds what is neither a ground nor a picture. */
static void find_narrow(struct epd_scene *scene)
{
    const struct epd_mask_shape words = scene->words;
    uint64_t *pictures = scene->spare[0];
    for (size_t i = words.first; i < words.end; i++)
        pictures[i] = scene->grounded[i] | scene->narrow[i];
    epd_mask_grow(words, pictures, scene->spare[1], DEPTH);
    for (size_t i = words.first; i < words.end; i++)
        pictures[i] = scene->inside[i] & ~pictures[i];
    epd_mask_grow(words, pictures, scene->spare[1], DEPTH);
    epd_mask_grow(words, scene->printed, scene->spare[1], DEPTH);
    for (size_t i = words.first; i < words.end; i++)
        scene->narrow[i] |= scene->inside[i] & scene->open[i] & scene->printed[i] &
                            ~scene->grounded[i] & ~pictures[i];
}

/* The grounds this far off in eight directions, opposite ones four lanes apart; 0 for none. */
static inline word_lanes ring_of(const uint16_t *label, ptrdiff_t across, ptrdiff_t down)
{
    const int16_t *at = (const int16_t *)label;
    const word_lanes ring = {at[across],  at[across + down],  at[down],  at[down - across],
                             at[-across], at[-across - down], at[-down], at[across - down]};
    return words_max(ring, words_of(0));
}

/* The nearest ground, or 0. `other` gets a different one that is as near as an edge is wide, or 0.
 */
static inline uint16_t look_round(const struct epd_scene *scene, size_t at, uint16_t *other)
{
    const ptrdiff_t stride = (ptrdiff_t)scene->sheet->stride,
                    edge = EDGE_WIDTH * (ptrdiff_t)scene->blur;
    word_lanes seen = {0};
    int16_t nearest = 0;
    *other = 0;
    for (ptrdiff_t far = 1; far <= (nearest ? edge : FARTHEST); far++) {
        seen |= ring_of(scene->labels + at, far, far * stride) & (seen == 0);
        if (!nearest)
            nearest = words_greatest(seen);
        const word_lanes own = (seen == nearest) & (seen != 0);
        *other = (uint16_t)words_greatest(seen & ~own);
        if (*other || bytes_top_bits((byte_lanes)(own & __builtin_shufflevector(own, own, 4, 5, 6,
                                                                                7, 0, 1, 2, 3))))
            break;
    }
    return (uint16_t)nearest;
}

/* Returns true for a soft edge, which it labels. What is not one lies on `near` as an outline. */
static bool settle_edge(struct epd_scene *scene, size_t at, uint16_t near, uint16_t far)
{
    const struct epd_rgb from = epd_ground_of(scene, near)->colour,
                         to = epd_ground_of(scene, far)->colour;
    if (epd_contrast(from, to) <= 2 * EPD_SAME_CONTRAST)
        return false;
    const struct epd_offset whole = epd_scaled_offset(scene, to, from);
    int32_t miss;
    const int32_t share = epd_blend_share(
        epd_scaled_offset(scene, epd_sheet_colour(scene->sheet, at), from), whole, &miss);
    if (miss > epd_offset_contrast(whole) / 4 + EPD_SAME_CONTRAST / 2) {
        scene->states[at] = EPD_OUTLINE;
        return false;
    }
    scene->labels[at] = (uint16_t)((share < 128 ? near : far) | EPD_BESIDE);
    return true;
}

static inline void place_pixel(struct epd_scene *scene, size_t at)
{
    uint16_t other;
    const uint16_t label = look_round(scene, at, &other);
    if (!label || (other && settle_edge(scene, at, label, other)))
        return;
    scene->labels[at] = (uint16_t)(label | EPD_BESIDE);
    const struct epd_rgb colour = epd_sheet_colour(scene->sheet, at),
                         ground = epd_ground_of(scene, label)->colour;
    if (epd_contrast(colour, ground) <= EPD_SAME_CONTRAST)
        return;
    const struct epd_offset offset = epd_scaled_offset(scene, colour, ground);
    const int32_t cover = epd_offset_cover(offset);
    scene->cover[at] = (uint8_t)cover;
    scene->states[at] |= 2 * epd_offset_luma(offset) > cover ? EPD_LIGHTER : 0;
}

struct range {
    byte_lanes low, high;
};

/* Of the levels within `reach` steps of each lane's. */
static inline struct range range_round(const uint8_t *levels, ptrdiff_t reach, ptrdiff_t across,
                                       ptrdiff_t down)
{
    struct range range = {bytes_of(UINT8_MAX), {0}};
#pragma GCC unroll 5
    for (ptrdiff_t y = -reach; y <= reach; y++) {
#pragma GCC unroll 5
        for (ptrdiff_t x = -reach; x <= reach; x++) {
            const byte_lanes level = bytes_load(levels + y * down + x * across);
            range = (struct range){bytes_min(range.low, level), bytes_max(range.high, level)};
        }
    }
    return range;
}

/* Highest in the direction `across`, and not merely the soft end of something bolder. */
static inline byte_lanes is_ridge(const uint8_t *cover, ptrdiff_t across, ptrdiff_t along)
{
    const byte_lanes here = bytes_load(cover);
    const byte_lanes before = bytes_load(cover - across), after = bytes_load(cover + across);
    const byte_lanes behind = bytes_load(cover - along), ahead = bytes_load(cover + along);
    const byte_lanes soft_end = bytes_at_most(bytes_min(behind, ahead), here >> 2) &
                                bytes_at_most(here, bytes_max(behind, ahead) >> 1);
    return ~bytes_at_most(here, before) & bytes_at_most(after, here) &
           bytes_at_most(bytes_min(before, after), here >> 1) & ~soft_end;
}

/*
 * A stroke ends where it covers half as much as at its peak. One that is thinner than a pixel never
 * gets that high beside a bolder one, so it keeps its ridge.
 */
static uint32_t trace_lanes(struct epd_scene *scene, size_t at)
{
    const ptrdiff_t stride = (ptrdiff_t)scene->sheet->stride, step = (ptrdiff_t)scene->blur;
    const uint8_t *cover = scene->cover + at;
    const struct range close = range_round(cover, 1, step, step * stride);
    const byte_lanes here = bytes_load(cover),
                     peak = range_round(cover, 2, step, step * stride).high;
    const byte_lanes plateau = bytes_at_most(close.high - close.low, close.high >> 2);
    const byte_lanes ridge = (is_ridge(cover, 1, stride) | is_ridge(cover, stride, 1)) &
                             bytes_at_most((peak >> 2) + (peak >> 4), here);
    const byte_lanes stroke = ~bytes_at_most(here, peak >> 1) | ridge;
    bytes_store(scene->states + at,
                bytes_load(scene->states + at) | (stroke & EPD_STROKE) | (plateau & EPD_PLATEAU));
    return bytes_top_bits(stroke);
}

void epd_find_strokes(struct epd_scene *scene)
{
    find_narrow(scene);
    for (size_t i = scene->words.first; i < scene->words.end; i++)
        for (uint64_t bits = scene->narrow[i]; bits;)
            place_pixel(scene, i * EPD_WORD_BITS + epd_take_bit(&bits));
    for (size_t i = scene->words.first; i < scene->words.end; i++) {
        uint64_t strokes = 0;
        for (size_t x = 0; x < EPD_WORD_BITS && scene->narrow[i] >> x; x += BYTE_LANES)
            if ((uint16_t)(scene->narrow[i] >> x))
                strokes |= (uint64_t)trace_lanes(scene, i * EPD_WORD_BITS + x) << x;
        scene->narrow[i] = strokes;
    }
}
