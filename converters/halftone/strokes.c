/* SPDX-License-Identifier: MIT */
#include "converters/halftone/strokes.h"

#include <stdlib.h>

/* Contrasts are differences from the ground, in sRGB steps. */
enum {
    SIDE = EPD_VIEW_SIDE,
    MARGIN = EPD_TILE_MARGIN,

    TRUE_INK = 6,       /* a ground this near to an ink's nominal colour needs no other proof */
    GRAIN = 4,          /* contrast that no artist would draw with */
    MOST_GRAINS = 12,   /* in a view that has not been through a camera, a codec or a filter */
    RINGING_SHARE = 10, /* JPEG's ripples reach about a tenth of the edge that causes them */

    FAINT_STROKE = 12,   /* from here a line is dotted, */
    SOLID_STROKE = 40,   /* from here it is solid, */
    STRONG_STROKE = 128, /* and from here even beside a photo */

    EVEN_STEP = 2,
    TINT_SIDE = 4,    /* an even patch wider than this is a tint and no stroke, */
    PICTURE_SIDE = 8, /* and so is any patch this wide */
    SHADING_SPREAD = 8,
    SOLID_DEPTH = 6,
};

/* What is known of a view, seen against one ground. */
struct scene {
    const struct epd_view *view;
    const struct epd_ground *ground;
    epd_ink_set inks;
    enum epd_ink ground_ink; /* for a tint, the nearest */
    struct epd_levels contrast;
    uint8_t peak;
    uint32_t exact_count; /* of pixels with just the ground's colour */
    bool noisy;
    uint8_t tolerance; /* the most contrast that is still ground */
    bool shaded;
    struct epd_mask left_alone;
};

/* Faint contrast away from any edge is noise; beside one it may be anti-aliasing. */
static bool is_noisy(const struct scene *scene)
{
    if (epd_levels_count_up_to(&scene->contrast, GRAIN) - scene->exact_count <= MOST_GRAINS)
        return false;
    const struct epd_mask any = epd_levels_above(&scene->contrast, 0);
    const struct epd_mask drawn = epd_levels_above(&scene->contrast, GRAIN);
    const struct epd_mask edges = epd_levels_above(&scene->contrast, SOLID_STROKE);
    const struct epd_mask near_edges = epd_mask_grown(&edges, 1);
    uint32_t grains = 0;
    for (size_t y = 0; y < SIDE && grains <= MOST_GRAINS; y++)
        for (uint32_t bits = any.rows[y] & ~drawn.rows[y] & ~near_edges.rows[y]; bits;
             bits &= bits - 1)
            grains++;
    return grains > MOST_GRAINS;
}

/* Shading takes in whatever touches it, so that a letter is not half solid and half dithered. */
static void spread(struct epd_mask *shading, const struct epd_mask *figure,
                   const struct epd_mask *solid)
{
    for (int step = 0; step < SHADING_SPREAD; step++) {
        const struct epd_mask grown = epd_mask_grown(shading, 1);
        for (size_t y = 0; y < SIDE; y++)
            shading->rows[y] |= grown.rows[y] & figure->rows[y] & ~solid->rows[y];
    }
}

/* Finds the tints and pictures, and what lies too far from the ground to be judged by it. */
static void find_shading(struct scene *scene)
{
    const struct epd_mask figure = epd_levels_above(&scene->contrast, scene->tolerance);
    struct epd_mask even = epd_levels_even(&scene->contrast, EVEN_STEP);
    const struct epd_mask off_ground = epd_levels_above(&scene->contrast, 2 * GRAIN);
    for (size_t y = 0; y < SIDE; y++)
        even.rows[y] &= off_ground.rows[y];
    struct epd_mask shading = epd_mask_squares(&even, TINT_SIDE);
    const struct epd_mask wide = epd_mask_squares(&figure, PICTURE_SIDE);
    scene->left_alone = wide;
    if (epd_mask_is_empty(&shading) && epd_mask_is_empty(&wide))
        return;

    /* Bold print is neither, even with a soft or ragged edge. */
    struct epd_mask solid = epd_view_ink_coloured(scene->view, scene->inks);
    for (size_t y = 0; y < SIDE; y++)
        solid.rows[y] &= figure.rows[y];
    const struct epd_mask near_solid = epd_mask_grown(&solid, 2);
    struct epd_mask ground;
    for (size_t y = 0; y < SIDE; y++) {
        shading.rows[y] = (shading.rows[y] & ~solid.rows[y]) | (wide.rows[y] & ~near_solid.rows[y]);
        ground.rows[y] = ~figure.rows[y];
    }
    scene->shaded = !epd_mask_is_empty(&shading);
    if (scene->shaded) {
        shading = epd_mask_grown(&shading, 1);
        spread(&shading, &figure, &solid);
    }
    const struct epd_mask near_ground = epd_mask_grown(&ground, scene->shaded ? 2 : SOLID_DEPTH);
    const struct epd_mask near_wide = epd_mask_grown(&wide, 1);
    for (size_t y = 0; y < SIDE; y++)
        scene->left_alone.rows[y] = shading.rows[y] | ~near_ground.rows[y] |
                                    (scene->ground->ink == EPD_NO_INK ? near_wide.rows[y] : 0);
}

/* Smooth parts of photos repeat colours too, so the less like an ink, the more proof is needed. */
static bool survey(struct scene *scene)
{
    const struct epd_ground *ground = scene->ground;
    const bool tint = ground->ink == EPD_NO_INK;
    const bool true_ink =
        !tint && (ground->forced ||
                  epd_rgb_distance(ground->colour, epd_ink_nominal(ground->ink)) <= TRUE_INK);
    scene->peak = epd_view_contrast(scene->view, ground->colour, &scene->contrast);
    scene->exact_count = epd_levels_count_up_to(&scene->contrast, 0);
    if (!true_ink && !ground->continued && scene->exact_count < EPD_VIEW_PIXELS / 5)
        return false;
    scene->noisy = is_noisy(scene);
    scene->tolerance = (uint8_t)(GRAIN + (scene->noisy ? scene->peak / RINGING_SHARE : 0));
    if (epd_levels_count_up_to(&scene->contrast, scene->tolerance) < EPD_VIEW_PIXELS / 6)
        return false;
    if (!true_ink && scene->noisy && scene->peak < STRONG_STROKE / 2 &&
        !(ground->continued && scene->exact_count >= EPD_VIEW_PIXELS / 3))
        return false;
    find_shading(scene);
    return true_ink || !scene->noisy || !scene->shaded || scene->exact_count >= EPD_VIEW_PIXELS / 4;
}

/* The greatest contrast within two pixels of each pixel of the tile and of a rim around it. */
static void find_local_peaks(const struct epd_levels *contrast, struct epd_levels *peaks)
{
    for (size_t y = MARGIN - 1; y <= MARGIN + EPD_TILE_SIDE; y++) {
        uint8_t columns[SIDE];
        for (size_t x = 0; x < SIDE; x += BYTE_LANES) {
            byte_lanes most = {0};
#pragma GCC unroll 5
            for (size_t i = 0; i < 5; i++)
                most = bytes_max(most, bytes_load(contrast->at[y + i - 2] + x));
            bytes_store(columns + x, most);
        }
        for (size_t x = MARGIN - 1; x <= MARGIN + 1; x += 2) {
            byte_lanes most = {0};
#pragma GCC unroll 5
            for (size_t i = 0; i < 5; i++)
                most = bytes_max(most, bytes_load(columns + x + i - 2));
            bytes_store(peaks->at[y] + x, most);
        }
    }
}

static byte_lanes is_ridge(const uint8_t *contrast, ptrdiff_t step)
{
    const byte_lanes here = bytes_load(contrast);
    const byte_lanes before = bytes_load(contrast - step), after = bytes_load(contrast + step);
    const byte_lanes foot = bytes_min(before, after);
    return ~bytes_at_most(here, before) & bytes_at_most(after, here) &
           bytes_at_most(foot, here >> 1);
}

/*
 * A stroke ends at half its height. One that is thinner than a pixel never gets that high beside a
 * bolder one, so it keeps its ridge.
 */
static struct epd_mask find_strokes(const struct scene *scene, const struct epd_levels *peaks,
                                    uint8_t least_peak)
{
    struct epd_mask strokes = {0};
    for (size_t y = MARGIN - 1; y <= MARGIN + EPD_TILE_SIDE; y++) {
        for (size_t x = MARGIN - 1; x <= MARGIN + 1; x += 2) {
            const uint8_t *at = (const uint8_t *)&scene->contrast + y * SIDE + x;
            const byte_lanes contrast = bytes_load(at), peak = bytes_load(peaks->at[y] + x);
            const byte_lanes ridge = (is_ridge(at, 1) | is_ridge(at, SIDE)) &
                                     bytes_at_most((peak >> 2) + (peak >> 4), contrast);
            const byte_lanes stroke = (~bytes_at_most(contrast, peak >> 1) | ridge) &
                                      bytes_at_most(bytes_of(least_peak), peak);
            strokes.rows[y] |= bytes_top_bits(stroke) << x;
        }
        strokes.rows[y] &= ~scene->left_alone.rows[y];
    }
    return strokes;
}

/* The mapped ink of a pixel next to this one, of which this is then the soft edge; or EPD_NO_INK.
 */
static uint8_t forced_beside(const struct scene *scene, size_t x, size_t y)
{
    for (size_t row = y - 1; row <= y + 1; row++) {
        const uint8_t *fixed = scene->view->rows[row].fixed + scene->view->left;
        for (size_t column = x - 1; column <= x + 1; column++)
            if ((fixed[column] & EPD_FORCED) &&
                scene->contrast.at[row][column] >= scene->contrast.at[y][x])
                return fixed[column] & EPD_INK_MASK;
    }
    return EPD_NO_INK;
}

/* The hue is the mean of five by three pixels, in which the fringes of LCD text and JPEG cancel. */
static struct epd_rgb stroke_colour(const struct scene *scene, size_t x, size_t y, int32_t contrast)
{
    const struct epd_rgb ground = scene->ground->colour;
    const size_t left = scene->view->left + x - 2;
    int32_t r = -15 * ground.r, g = -15 * ground.g, b = -15 * ground.b;
    for (const struct epd_row *row = &scene->view->rows[y - 1]; row <= &scene->view->rows[y + 1];
         row++) {
#pragma GCC unroll 5
        for (size_t i = left; i < left + 5; i++) {
            r += row->r[i];
            g += row->g[i];
            b += row->b[i];
        }
    }
    const int32_t most = EPD_MAX(EPD_MAX(abs(r), abs(g)), EPD_MAX(abs(b), 1));
    const int32_t gain = (contrast << 16) / most;
    return (struct epd_rgb){(uint8_t)EPD_MIN(EPD_MAX(ground.r + r * gain / 65536, 0), 255),
                            (uint8_t)EPD_MIN(EPD_MAX(ground.g + g * gain / 65536, 0), 255),
                            (uint8_t)EPD_MIN(EPD_MAX(ground.b + b * gain / 65536, 0), 255)};
}

static uint8_t ink_of_stroke(const struct scene *scene, const struct epd_levels *peaks, size_t x,
                             size_t y)
{
    const uint8_t forced = forced_beside(scene, x, y);
    if (forced != EPD_NO_INK)
        return forced;
    /* Grey inks can show how much of a pixel the stroke covers. */
    const bool greys = epd_ink_set_has(scene->inks, EPD_INK_DARK_GREY);
    const struct epd_rgb colour =
        stroke_colour(scene, x, y, greys ? scene->contrast.at[y][x] : peaks->at[y][x]);
    return (uint8_t)epd_stroke_ink(scene->inks, colour, scene->ground->colour, scene->ground_ink);
}

static void fix_pixels(const struct scene *scene)
{
    const struct epd_view *view = scene->view;
    const bool tint = scene->ground->ink == EPD_NO_INK;
    uint8_t least_peak = SOLID_STROKE;
    if (scene->noisy)
        least_peak = scene->shaded || tint ? STRONG_STROKE : EPD_MAX(SOLID_STROKE, scene->peak / 4);

    struct epd_levels peaks;
    memset(&peaks, 0, sizeof(peaks));
    find_local_peaks(&scene->contrast, &peaks);
    const bool dotted = !scene->noisy && !tint;
    const struct epd_mask strokes = find_strokes(scene, &peaks, dotted ? FAINT_STROKE : least_peak);
    const struct epd_mask solid = epd_levels_above(&peaks, (uint8_t)(least_peak - 1));
    const struct epd_mask figure = epd_levels_above(&scene->contrast, scene->tolerance);
    const struct epd_mask rims = epd_mask_grown(&strokes, 1);

    for (size_t y = MARGIN; y < MARGIN + view->tile_rows; y++) {
        uint8_t *fixed = view->rows[y].fixed + view->left;
        const uint32_t open =
            bytes_top_bits(bytes_load(fixed + MARGIN)) << MARGIN & ~scene->left_alone.rows[y];
        const uint32_t inked = strokes.rows[y] & (solid.rows[y] | 0x55555555U << y % 2);
        uint32_t cleared = UINT32_MAX;
        if (tint)
            cleared = rims.rows[y];
        else if (scene->noisy && scene->shaded)
            cleared = rims.rows[y] | ~figure.rows[y];
        for (uint32_t bits = open & inked; bits; bits &= bits - 1) {
            const size_t x = (size_t)__builtin_ctz(bits);
            fixed[x] = ink_of_stroke(scene, &peaks, x, y);
        }
        for (uint32_t bits = open & ~inked & cleared; bits; bits &= bits - 1)
            fixed[__builtin_ctz(bits)] = (uint8_t)scene->ground_ink;
    }
}

bool epd_fix_strokes(const struct epd_view *view, const struct epd_ground *ground, epd_ink_set inks)
{
    struct scene scene;
    scene.view = view;
    scene.ground = ground;
    scene.inks = inks;
    scene.shaded = false;
    scene.ground_ink =
        ground->ink == EPD_NO_INK ? epd_nearest_ink(inks, ground->colour) : ground->ink;
    if (!survey(&scene))
        return false;
    if (ground->ink != EPD_NO_INK || scene.peak >= SOLID_STROKE)
        fix_pixels(&scene);
    return true;
}
