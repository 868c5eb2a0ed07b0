/* SPDX-License-Identifier: MIT */
#include "converters/halftone/strokes.h"

#include <stdlib.h>

/* Contrasts are differences from the ground, in sRGB steps. */
enum {
    SIDE = EPD_VIEW_SIDE,
    MARGIN = EPD_TILE_MARGIN,

    PAPER_LUMA = 249,
    GRAIN = 4,          /* contrast that no artist would draw with */
    MOST_GRAINS = 16,   /* in a view that has not been through a camera, a codec or a filter */
    RINGING_SHARE = 10, /* JPEG's ripples reach about a tenth of the edge that causes them */

    FAINT_STROKE = 14,   /* from here a stroke is drawn, */
    SOLID_RULE = 56,     /* from here a long straight one is no longer dotted, */
    STRONG_STROKE = 112, /* and from here it is drawn even in a photo */
    RULE_LENGTH = 12,

    EVEN_STEP = 2,
    TINT_SIDE = 7,    /* an even patch wider than this is a tint and no stroke, */
    PICTURE_SIDE = 9, /* and so is any patch this wide */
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
    bool flat; /* a third of the view has exactly the ground's colour */
    uint8_t noise;
    uint8_t tolerance; /* the most contrast that is still ground */
    bool shaded;
    struct epd_mask left_alone;
};

/* Whether many pixels have a contrast over `low`, up to `high`, with no edge that explains it. */
static bool has_ripples(const struct scene *scene, uint8_t low, uint8_t high, uint8_t edge)
{
    const struct epd_mask some = epd_levels_above(&scene->contrast, low);
    const struct epd_mask more = epd_levels_above(&scene->contrast, high);
    const struct epd_mask edges = epd_levels_above(&scene->contrast, edge);
    const struct epd_mask soft_edges = epd_mask_grown(&edges, 1);
    uint32_t count = 0;
    for (size_t y = 0; y < SIDE && count <= MOST_GRAINS; y++)
        for (uint32_t bits = some.rows[y] & ~more.rows[y] & ~soft_edges.rows[y]; bits;
             bits &= bits - 1)
            count++;
    return count > MOST_GRAINS;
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

/* The contrast below which a mark may be a ripple left by a camera, a codec or a filter. */
static uint8_t noise_level(const struct scene *scene)
{
    if (scene->peak == 0 || !has_ripples(scene, 0, GRAIN, 3 * GRAIN))
        return 0;
    if (!has_ripples(scene, 2 * GRAIN, 5 * GRAIN, 6 * GRAIN))
        return 1 + scene->peak / 20;
    return 1 + scene->peak / (has_ripples(scene, 4 * GRAIN, 9 * GRAIN, 11 * GRAIN) ? 5 : 7);
}

/* Whether at least one in `parts` of the view's pixels has no more than this contrast. */
static bool covers(const struct scene *scene, uint8_t contrast, uint32_t parts)
{
    return epd_levels_count_up_to(&scene->contrast, contrast) >= EPD_VIEW_PIXELS / parts;
}

/*
 * A photo has smooth parts too. Paper, and coloured ink with bold marks on it, are taken on trust;
 * any other ground must be exactly flat somewhere, and is followed from there.
 */
static bool is_ground(struct scene *scene)
{
    const struct epd_ground *ground = scene->ground;
    const bool paper = ground->ink == EPD_INK_WHITE && epd_luma(ground->colour) >= PAPER_LUMA;
    scene->peak = epd_view_contrast(scene->view, ground->colour, &scene->contrast);
    scene->flat = covers(scene, 0, 3);
    const bool bold = scene->peak >= STRONG_STROKE;
    const bool printed = bold && epd_flat_ink(EPD_COLOURED_INKS, ground->colour) != EPD_NO_INK;
    if (!paper && !printed && !ground->continued && !covers(scene, 0, 5))
        return false;

    scene->noise = noise_level(scene);
    scene->tolerance = (uint8_t)(GRAIN + (scene->noise ? scene->peak / RINGING_SHARE : 0));
    const bool page =
        ground->continued && ground->ink == EPD_INK_WHITE; /* down to narrow gutters */
    if (!covers(scene, scene->tolerance, page ? 10 : 6))
        return false;
    const bool sure = paper || ground->forced || !scene->noise;
    const bool followed = page ? covers(scene, 3, 10) : ground->continued && covers(scene, 1, 4);
    if (!sure && !bold && !followed)
        return false;
    find_shading(scene);
    return sure || followed || scene->flat ||
           (!scene->shaded && (printed || covers(scene, GRAIN, 3)));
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

/* Highest in the direction `across`, and not merely the soft end of something bolder. */
static inline byte_lanes is_ridge(const uint8_t *contrast, ptrdiff_t across, ptrdiff_t along)
{
    const byte_lanes here = bytes_load(contrast);
    const byte_lanes before = bytes_load(contrast - across), after = bytes_load(contrast + across);
    const byte_lanes behind = bytes_load(contrast - along), ahead = bytes_load(contrast + along);
    const byte_lanes soft_end = bytes_at_most(bytes_min(behind, ahead), here >> 2) &
                                bytes_at_most(here, bytes_max(behind, ahead) >> 1);
    return ~bytes_at_most(here, before) & bytes_at_most(after, here) &
           bytes_at_most(bytes_min(before, after), here >> 1) & ~soft_end;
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
            const byte_lanes ridge = (is_ridge(at, 1, SIDE) | is_ridge(at, SIDE, 1)) &
                                     bytes_at_most((peak >> 2) + (peak >> 4), contrast);
            const byte_lanes stroke = (~bytes_at_most(contrast, peak >> 1) | ridge) &
                                      bytes_at_most(bytes_of(least_peak), peak) &
                                      bytes_at_most(bytes_of(scene->noise / 2), contrast);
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
    const int32_t most = EPD_MAX(EPD_MAX(abs(r), abs(g)), abs(b));
    const int32_t gain =
        (contrast << 16) / EPD_MAX(EPD_MAX(most / 2, abs(2 * r + 5 * g + b) / 8), 1);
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
    const struct epd_rgb colour = stroke_colour(
        scene, x, y, greys ? (scene->contrast.at[y][x] + peaks->at[y][x]) / 2 : peaks->at[y][x]);
    return (uint8_t)epd_stroke_ink(scene->inks, colour, scene->ground->colour, scene->ground_ink);
}

/* How bold a mark must be to count as a stroke. Pale print is usual on plain paper alone. */
static uint8_t least_peak(const struct scene *scene)
{
    const bool in_picture = scene->noise && scene->shaded;
    if (in_picture && !scene->flat)
        return STRONG_STROKE;
    const bool on_paper = scene->ground->ink == EPD_INK_WHITE && !in_picture;
    const bool on_noisy_tint = scene->ground->ink == EPD_NO_INK && scene->noise;
    return (uint8_t)(scene->noise + FAINT_STROKE * (on_paper ? 1 : on_noisy_tint ? 5 : 3));
}

/* The highest ripples pass for strokes, but they are weak and come in ones and twos. */
static void drop_specks(const struct scene *scene, struct epd_mask *strokes)
{
    struct epd_mask sound =
        epd_levels_above(&scene->contrast, (uint8_t)EPD_MAX(2 * scene->noise, scene->peak / 4));
    const uint32_t *rows = strokes->rows;
    for (size_t y = 1; y < SIDE - 1; y++) {
        const uint32_t above = rows[y - 1] | rows[y - 1] << 1 | rows[y - 1] >> 1;
        const uint32_t below = rows[y + 1] | rows[y + 1] << 1 | rows[y + 1] >> 1;
        const uint32_t left = rows[y] << 1, right = rows[y] >> 1;
        const uint32_t linked =
            (above & below) | (left & right) | ((above | below) & (left | right));
        sound.rows[y] = (sound.rows[y] | linked) & rows[y];
    }
    sound = epd_mask_grown(&sound, 1);
    for (size_t y = 0; y < SIDE; y++)
        strokes->rows[y] &= sound.rows[y];
}

/* Pale rules, such as a chart's grid, would be too heavy in solid ink. */
static struct epd_mask find_pale_rules(const struct scene *scene)
{
    struct epd_mask pale = epd_levels_above(&scene->contrast, FAINT_STROKE - 1);
    const struct epd_mask strong = epd_levels_above(&scene->contrast, SOLID_RULE - 1);
    for (size_t y = 0; y < SIDE; y++)
        pale.rows[y] &= ~strong.rows[y];

    return epd_mask_lines(&pale, RULE_LENGTH);
}

static void fix_pixels(const struct scene *scene)
{
    const struct epd_view *view = scene->view;
    const bool tint = scene->ground->ink == EPD_NO_INK;

    struct epd_levels peaks;
    memset(&peaks, 0, sizeof(peaks));
    find_local_peaks(&scene->contrast, &peaks);
    struct epd_mask strokes = find_strokes(scene, &peaks, least_peak(scene));
    if (scene->noise)
        drop_specks(scene, &strokes);
    const struct epd_mask dotted = find_pale_rules(scene);
    const struct epd_mask figure = epd_levels_above(&scene->contrast, scene->tolerance);
    const struct epd_mask rims = epd_mask_grown(&strokes, 1);

    for (size_t y = MARGIN; y < MARGIN + view->tile_rows; y++) {
        uint8_t *fixed = view->rows[y].fixed + view->left;
        const uint32_t open =
            bytes_top_bits(bytes_load(fixed + MARGIN)) << MARGIN & ~scene->left_alone.rows[y];
        const uint32_t inked = strokes.rows[y] & (~dotted.rows[y] | 0x55555555U << y % 2);
        uint32_t cleared = UINT32_MAX;
        if (tint)
            cleared = rims.rows[y];
        else if (scene->noise && scene->shaded)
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
    if (!is_ground(&scene))
        return false;
    if (ground->ink != EPD_NO_INK || scene.peak >= FAINT_STROKE)
        fix_pixels(&scene);
    return true;
}
