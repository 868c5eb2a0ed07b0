/* SPDX-License-Identifier: MIT */
#include "converters/halftone/artwork.h"

#include <stdlib.h>

#include "converters/halftone/strokes.h"
#include "converters/halftone/tables.h"

enum {
    SAMPLES = BYTE_LANES,
    SAMPLE_STEP = 13, /* spreads one sample on every second row evenly over the view */
    MAX_GROUNDS = 6,
    SAME_GROUND = 3,
    NEAR_GROUND = 12,
};

struct grounds {
    size_t count;
    struct epd_ground list[MAX_GROUNDS];
};

struct epd_artwork {
    const struct epd_halftone_tables *tables;
    enum epd_edges edges;
    struct grounds latest[]; /* of each column of tiles, after one that stays empty */
};

struct samples {
    byte_lanes r, g, b;
    uint8_t fixed[SAMPLES];
};

/* The fewer pixels the resizer makes into one, the more their own soft edges show through. */
static enum epd_edges edges_after(double reduction)
{
    const double too_blurred = 0.2, blurred = 0.5, mostly_mixed = 1.7;
    if (reduction == 1 || reduction < too_blurred)
        return EPD_EDGES_DRAWN;
    if (reduction < blurred)
        return EPD_EDGES_ENLARGED;
    return reduction < mostly_mixed ? EPD_EDGES_RESAMPLED : EPD_EDGES_SHRUNK;
}

struct epd_artwork *epd_artwork_new(const struct epd_halftone_tables *tables, uint32_t width,
                                    double reduction, struct epd_error *error)
{
    const size_t columns = EPD_DIV_ROUND_UP(width, EPD_TILE_SIDE) + 1;
    struct epd_artwork *artwork =
        epd_alloc(1, sizeof(*artwork) + columns * sizeof(struct grounds), error);
    if (!artwork)
        return NULL;
    artwork->tables = tables;
    artwork->edges = edges_after(reduction);
    return artwork;
}

void epd_artwork_free(struct epd_artwork *artwork)
{
    free(artwork);
}

static bool is_all_fixed(const struct epd_view *view)
{
    byte_lanes any = {0};
    for (size_t y = 0; y < view->tile_rows; y++)
        any |= bytes_load(view->rows[EPD_TILE_MARGIN + y].fixed + view->left + EPD_TILE_MARGIN);
    return bytes_top_bits(any) == 0;
}

static void take_samples(const struct epd_view *view, struct samples *samples)
{
#pragma GCC unroll 16
    for (size_t i = 0; i < SAMPLES; i++) {
        const struct epd_row *row = &view->rows[2 * i + i / (SAMPLES / 2)];
        const size_t x = view->left + (SAMPLE_STEP * i + 5) % EPD_VIEW_SIDE;
        samples->r[i] = row->r[x];
        samples->g[i] = row->g[x];
        samples->b[i] = row->b[x];
        samples->fixed[i] = row->fixed[x];
    }
}

static struct epd_rgb sample_colour(const struct samples *samples, size_t i)
{
    return (struct epd_rgb){samples->r[i], samples->g[i], samples->b[i]};
}

static byte_lanes distances_from(const struct samples *samples, struct epd_rgb colour)
{
    const byte_lanes most = bytes_max(bytes_distance(samples->r, bytes_of(colour.r)),
                                      bytes_distance(samples->g, bytes_of(colour.g)));
    return bytes_max(most, bytes_distance(samples->b, bytes_of(colour.b)));
}

static uint32_t samples_near(const struct samples *samples, struct epd_rgb colour, uint8_t limit)
{
    return bytes_top_bits(bytes_at_most(distances_from(samples, colour), bytes_of(limit)));
}

static void propose(struct grounds *grounds, struct epd_ground ground)
{
    for (size_t i = 0; i < grounds->count; i++)
        if (epd_rgb_distance(grounds->list[i].colour, ground.colour) <= SAME_GROUND &&
            grounds->list[i].ink == ground.ink)
            return;
    if (grounds->count < MAX_GROUNDS)
        grounds->list[grounds->count++] = ground;
}

static void propose_continued(struct grounds *grounds, const struct grounds *neighbour,
                              const struct samples *samples, enum epd_edges edges)
{
    for (size_t i = 0; i < neighbour->count; i++) {
        struct epd_ground ground = neighbour->list[i];
        ground.continued = true;
        const bool smeared = edges != EPD_EDGES_DRAWN && ground.ink == EPD_INK_WHITE;
        if (samples_near(samples, ground.colour, smeared ? EPD_SMEARED_PAPER : NEAR_GROUND))
            propose(grounds, ground);
    }
}

/* The colours that several samples share exactly, the commonest first. */
static void propose_repeated(struct grounds *grounds, const struct samples *samples,
                             epd_ink_set inks)
{
    byte_lanes repeats = {0};
#pragma GCC unroll 16
    for (size_t i = 0; i < SAMPLES; i++)
        repeats -= (byte_lanes)((samples->r == samples->r[i]) & (samples->g == samples->g[i]) &
                                (samples->b == samples->b[i]));
    uint32_t rest = bytes_top_bits(repeats > 1);
    for (int tries = 0; rest && tries < 2; tries++) {
        int most = __builtin_ctz(rest);
        for (int i = most + 1; i < SAMPLES; i++)
            most = (rest >> i & 1) && repeats[i] > repeats[most] ? i : most;
        struct epd_ground ground = {.colour = sample_colour(samples, (size_t)most),
                                    .forced = samples->fixed[most] & EPD_FORCED};
        ground.ink =
            ground.forced ? samples->fixed[most] & EPD_INK_MASK : epd_flat_ink(inks, ground.colour);
        propose(grounds, ground);
        rest &= ~samples_near(samples, ground.colour, SAME_GROUND);
    }
}

/* JPEG leaves no colour exact between bold letters, so the mean near an ink's colour is tried. */
static inline void propose_inked(struct grounds *grounds, const struct samples *samples,
                                 enum epd_ink ink, epd_ink_set inks)
{
    const struct epd_colour_box box = epd_flat_colours(ink);
    uint32_t inside = bytes_top_bits(bytes_within(samples->r, box.low.r, box.high.r) &
                                     bytes_within(samples->g, box.low.g, box.high.g) &
                                     bytes_within(samples->b, box.low.b, box.high.b));
    uint32_t count = 0, r = 0, g = 0, b = 0;
    for (; inside; inside &= inside - 1, count++) {
        const struct epd_rgb colour = sample_colour(samples, (size_t)__builtin_ctz(inside));
        r += colour.r;
        g += colour.g;
        b += colour.b;
    }
    if (count < (ink == EPD_INK_WHITE ? 1 : SAMPLES / 5))
        return;
    struct epd_rgb colour = {(uint8_t)(r / count), (uint8_t)(g / count), (uint8_t)(b / count)};
    if (ink == EPD_INK_WHITE)
        colour = epd_ink_nominal(ink);
    propose(grounds, (struct epd_ground){.colour = colour, .ink = epd_flat_ink(inks, colour)});
}

/* The resizer's overshoot runs evenly along an edge, and so looks like a tint of its own. */
static bool is_ripple_of(const struct grounds *found, struct epd_ground ground)
{
    for (size_t i = 0; i < found->count; i++)
        if (found->list[i].ink == ground.ink &&
            epd_rgb_distance(found->list[i].colour, ground.colour) <= NEAR_GROUND)
            return true;
    return false;
}

/* `latest` holds the grounds of the tile above, and is given this tile's. */
static void fix_tile(const struct epd_view *view, const struct grounds *left,
                     struct grounds *latest)
{
    if (is_all_fixed(view))
        return;
    struct samples samples;
    take_samples(view, &samples);
    struct grounds proposed = {0};
    propose_continued(&proposed, left, &samples, view->edges);
    propose_continued(&proposed, latest, &samples, view->edges);
    propose_repeated(&proposed, &samples, view->inks);
#pragma GCC unroll 5
    for (enum epd_ink ink = EPD_INK_WHITE; ink <= EPD_INK_GREEN; ink++)
        propose_inked(&proposed, &samples, ink, view->inks);

    latest->count = 0;
    for (size_t i = 0; i < proposed.count; i++) {
        struct epd_scene scene;
        if (view->edges != EPD_EDGES_DRAWN && is_ripple_of(latest, proposed.list[i]))
            continue;
        if (!epd_scene_survey(&scene, view, proposed.list[i]))
            continue;
        epd_fix_strokes(&scene);
        latest->list[latest->count++] = proposed.list[i];
        if (is_all_fixed(view))
            break;
    }
}

void epd_artwork_fix_band(struct epd_artwork *artwork, const struct epd_rows *rows, uint32_t top)
{
    struct epd_view view = {.inks = artwork->tables->inks,
                            .any_forced = artwork->tables->forced_count > 0,
                            .edges = artwork->edges,
                            .tile_rows = EPD_MIN(EPD_TILE_SIDE, rows->height - top)};
    for (int32_t y = 0; y < EPD_VIEW_SIDE; y++) {
        const struct epd_row row = epd_rows_at(rows, (int32_t)top - EPD_TILE_MARGIN + y);
        view.rows[y] = (struct epd_row){row.r - EPD_TILE_MARGIN, row.g - EPD_TILE_MARGIN,
                                        row.b - EPD_TILE_MARGIN, row.fixed - EPD_TILE_MARGIN};
    }
    for (struct grounds *left = artwork->latest; view.left < rows->width; left++) {
        fix_tile(&view, left, left + 1);
        view.left += EPD_TILE_SIDE;
    }
}
