/* SPDX-License-Identifier: MIT */
#include "converters/halftone/strokes.h"

#include <stdlib.h>

enum {
    SIDE = EPD_VIEW_SIDE,
    MARGIN = EPD_TILE_MARGIN,
    PALE_CONTRAST = 51, /* the most that a rule is dotted at */
    PALE_COVERAGE = 80, /* the same after resizing, which spreads a rule out */
    NEAR_WHITE_LUMA = 192,
    LEVEL_RULE = 11, /* lengths beyond those in a letter */
    UPRIGHT_RULE = 16,
};

/* A colour less the ground's, or a sum of those. */
struct offset {
    int32_t r, g, b;
};

/* What strokes are drawn with. It remembers the last hue, since the next pixel mostly shares it. */
struct pen {
    const struct epd_scene *scene;
    enum epd_ink ground_ink; /* for a tint, the nearest */
    uint8_t ground_luma;
    struct offset hue;
    uint8_t ink;
    struct epd_colour_box flat; /* the colours that stand for the ink */
};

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

/* How bold a mark must be to count as a stroke. Pale print is usual on plain paper alone. */
static uint8_t least_peak(const struct epd_scene *scene)
{
    const bool in_picture = scene->noise && scene->shaded;
    if (in_picture && !scene->flat)
        return EPD_BOLD_CONTRAST;
    const bool on_paper = scene->ground.ink == EPD_INK_WHITE && !in_picture;
    const bool on_noisy_tint = scene->ground.ink == EPD_NO_INK && scene->noise;
    return (uint8_t)(scene->noise + EPD_FAINT_CONTRAST * (on_paper ? 1 : on_noisy_tint ? 5 : 3));
}

/* The greatest of five lanes' worth of levels, `step` apart and centred on `levels`. */
static inline byte_lanes greatest_of_five(const uint8_t *levels, ptrdiff_t step)
{
    const byte_lanes near = bytes_max(bytes_load(levels - step), bytes_load(levels + step));
    const byte_lanes far = bytes_max(bytes_load(levels - 2 * step), bytes_load(levels + 2 * step));
    return bytes_max(bytes_max(near, far), bytes_load(levels));
}

/* The greatest level within two steps, for the tile and `rim` pixels around it. */
static void find_peaks(const struct epd_levels *levels, ptrdiff_t step, size_t rim,
                       struct epd_levels *peaks)
{
    struct epd_levels upright;
    for (size_t y = MARGIN - rim; y < SIDE - MARGIN + rim; y++) {
        const uint8_t *row = (const uint8_t *)levels + y * SIDE;
        bytes_store(upright.at[y], greatest_of_five(row, step * SIDE));
        bytes_store(upright.at[y] + BYTE_LANES, greatest_of_five(row + BYTE_LANES, step * SIDE));
    }
    for (size_t x = MARGIN - rim; x <= MARGIN + rim; x += 2)
        for (size_t y = MARGIN - rim; y < SIDE - MARGIN + rim; y++)
            bytes_store(peaks->at[y] + x, greatest_of_five(upright.at[y] + x, step));
}

/*
 * A stroke ends where it covers half as much as at its peak. One that is thinner than a pixel never
 * gets that high beside a bolder one, so it keeps its ridge. Searches the tile, and `rim` pixels (0
 * or 1) around it. `peaks` gets those of the contrast.
 */
static struct epd_mask find_strokes(const struct epd_scene *scene, size_t rim,
                                    struct epd_levels *peaks)
{
    const byte_lanes least = bytes_of(least_peak(scene)), floor = bytes_of(scene->noise / 2);
    const struct epd_levels *coverage = scene->resized ? &scene->coverage : &scene->contrast;
    struct epd_levels resized_peaks, *coverage_peaks = scene->resized ? &resized_peaks : peaks;
    const ptrdiff_t step = epd_view_blur(scene->view);
    find_peaks(&scene->contrast, step, rim, peaks);
    if (scene->resized)
        find_peaks(coverage, step, rim, coverage_peaks);

    struct epd_mask strokes = {0};
    for (size_t x = MARGIN - rim; x <= MARGIN + rim; x += 2) {
        for (size_t y = MARGIN - rim; y < SIDE - MARGIN + rim; y++) {
            const uint8_t *at = (const uint8_t *)coverage + y * SIDE + x;
            const byte_lanes here = bytes_load(at), peak = bytes_load(coverage_peaks->at[y] + x);
            const byte_lanes marked = bytes_at_most(least, bytes_load(peaks->at[y] + x)) &
                                      bytes_at_most(floor, bytes_load(scene->contrast.at[y] + x)) &
                                      bytes_at_most((peak >> 2) + (peak >> 4), here);
            const uint32_t high = bytes_top_bits(marked & ~bytes_at_most(here, peak >> 1));
            uint32_t low = bytes_top_bits(marked) & ~high;
            if (low)
                low &= bytes_top_bits(is_ridge(at, 1, SIDE) | is_ridge(at, SIDE, 1));
            strokes.rows[y] |= (high | low) << x & ~scene->left_alone.rows[y];
        }
    }
    return strokes;
}

/* The highest ripples pass for strokes, but they are weak and come in ones and twos. */
static void drop_specks(const struct epd_scene *scene, struct epd_mask *strokes)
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

/* What is no pale rule. Shrinking makes a thin black line, and a bar's edge, look like one. */
static struct epd_mask find_strong(const struct epd_scene *scene)
{
    struct epd_mask strong = epd_levels_above(&scene->contrast, PALE_CONTRAST);
    if (!scene->resized)
        return strong;
    struct epd_mask covered = epd_levels_above(&scene->coverage, PALE_COVERAGE);
    covered = epd_mask_grown(&covered, 1);
    for (size_t y = 0; y < SIDE; y++)
        strong.rows[y] |= covered.rows[y];
    return strong;
}

/* Pale rules, such as a chart's grid, would be too heavy in solid ink. */
static void dot_pale_rules(const struct epd_scene *scene, struct epd_mask *strokes)
{
    const struct epd_mask strong = find_strong(scene);
    uint32_t any = 0;
    for (size_t y = 0; y < SIDE; y++)
        any |= strokes->rows[y] & ~strong.rows[y];
    if (!any)
        return;
    struct epd_mask pale = epd_levels_above(&scene->contrast, EPD_FAINT_CONTRAST - 1);
    for (size_t y = 0; y < SIDE; y++)
        pale.rows[y] &= ~strong.rows[y];
    const struct epd_mask level = epd_mask_boxes(&pale, LEVEL_RULE, 1);
    const struct epd_mask thick = epd_mask_boxes(&pale, 1, 3);
    const struct epd_mask upright = epd_mask_boxes(&pale, 1, UPRIGHT_RULE);
    for (size_t y = 0; y < SIDE; y++)
        strokes->rows[y] &= ~((level.rows[y] & ~thick.rows[y]) | upright.rows[y]) | 0x55555555U
                                                                                        << y % 2;
}

/* The mapped ink of a pixel next to this one, of which this is then the soft edge; or EPD_NO_INK.
 */
static uint8_t forced_beside(const struct epd_scene *scene, size_t x, size_t y)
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

static inline struct offset sum_of_offsets(const struct epd_scene *scene, size_t x, size_t y,
                                           size_t width, size_t height)
{
    const struct epd_rgb ground = scene->ground.colour;
    struct offset sum = {0};
    x += scene->view->left - width / 2;
    for (size_t down = 0; down < height; down++) {
        const struct epd_row *row = &scene->view->rows[y - height / 2 + down];
#pragma GCC unroll 5
        for (size_t across = 0; across < width; across++) {
            sum.r += row->r[x + across] - ground.r;
            sum.g += row->g[x + across] - ground.g;
            sum.b += row->b[x + across] - ground.b;
        }
    }
    return sum;
}

static bool point_the_same_way(struct offset a, struct offset b)
{
    const int32_t a_size = abs(a.r) + abs(a.g) + abs(a.b), b_size = abs(b.r) + abs(b.g) + abs(b.b);
    const int32_t miss = abs(a.r * b_size - b.r * a_size) + abs(a.g * b_size - b.g * a_size) +
                         abs(a.b * b_size - b.b * a_size);
    return 16 * miss < a_size * b_size;
}

static uint8_t shifted(uint8_t channel, int32_t offset, int32_t gain_65536ths)
{
    return (uint8_t)EPD_MIN(EPD_MAX(channel + offset * gain_65536ths / 65536, 0), 255);
}

/* The colour of this hue that has this contrast, as epd_view_contrast() measures it. */
static struct epd_rgb colour_of(struct epd_rgb ground, struct offset hue, int32_t contrast)
{
    const int32_t most = EPD_MAX(EPD_MAX(abs(hue.r), abs(hue.g)), abs(hue.b));
    const int32_t luma = abs(2 * hue.r + 5 * hue.g + hue.b) / 8;
    const int32_t gain = (contrast << 16) / EPD_MAX(EPD_MAX(most / 2, luma), 1);
    return (struct epd_rgb){shifted(ground.r, hue.r, gain), shifted(ground.g, hue.g, gain),
                            shifted(ground.b, hue.b, gain)};
}

static uint8_t ink_of_stroke(struct pen *pen, size_t x, size_t y, int32_t peak)
{
    const struct epd_scene *scene = pen->scene;
    const uint8_t forced = scene->view->any_forced ? forced_beside(scene, x, y) : EPD_NO_INK;
    if (forced != EPD_NO_INK)
        return forced;
    const struct epd_rgb ground = scene->ground.colour;
    const struct epd_rgb own = epd_row_colour(&scene->view->rows[y], scene->view->left + x);
    if (epd_ink_set_has(scene->view->inks, EPD_INK_DARK_GREY))
        peak = (peak + scene->contrast.at[y][x]) / 2; /* greys can keep an edge a little soft */
    else if (epd_chroma(own) <= EPD_GREY_CHROMA)
        return own.g < pen->ground_luma ? EPD_INK_BLACK : EPD_INK_WHITE;
    else if (point_the_same_way(sum_of_offsets(scene, x, y, 1, 1), pen->hue))
        return pen->ink;

    /* Where three colours meet, the neighbours would mislead. */
    if (scene->ground.ink != EPD_NO_INK && epd_ink_set_has(EPD_COLOURED_INKS, pen->ground_ink)) {
        const enum epd_ink nearest = epd_nearest_ink(scene->view->inks, own);
        if (nearest != pen->ground_ink &&
            (epd_ink_set_has(EPD_COLOURED_INKS, nearest) || epd_luma(own) >= NEAR_WHITE_LUMA))
            return (uint8_t)nearest;
    }

    /* The coloured fringes of LCD text and of JPEG cancel out over five by three pixels. */
    pen->hue = sum_of_offsets(scene, x, y, 5, 3);
    pen->ink = (uint8_t)epd_stroke_ink(scene->view->inks, colour_of(ground, pen->hue, peak), ground,
                                       pen->ground_ink);
    pen->flat = epd_flat_colours(pen->ink);
    return pen->ink;
}

/*
 * What takes the ground's ink. On a tint that is just a rim, which keeps the tint's dots off the
 * letters; beside a photo, the photo's faint detail is spared.
 */
static struct epd_mask find_cleared(const struct epd_scene *scene, const struct epd_mask *strokes)
{
    struct epd_mask cleared = epd_mask_grown(strokes, 1), spared = {0};
    if (scene->ground.ink == EPD_NO_INK)
        return cleared;
    if (scene->noise && scene->shaded)
        spared = epd_levels_above(&scene->contrast, scene->tolerance);
    for (size_t y = 0; y < SIDE; y++)
        cleared.rows[y] |= ~spared.rows[y];
    return cleared;
}

/* Draws at once those of a row's `strokes` that are grey or like the pen's ink; returns the rest.
 */
static uint32_t draw_plain(const struct pen *pen, size_t y, uint32_t strokes)
{
    const struct epd_view *view = pen->scene->view;
    if (!strokes || view->any_forced || epd_ink_set_has(view->inks, EPD_INK_DARK_GREY))
        return strokes;
    const struct epd_row *row = &view->rows[y];
    const size_t x = view->left + MARGIN;
    const byte_lanes g = bytes_load(row->g + x), greys = epd_row_greys(row, x);
    const byte_lanes known =
        pen->ink == pen->ground_ink ? bytes_of(0) : epd_row_within(row, x, pen->flat);
    const byte_lanes plain = (greys | known) & bytes_from_bits(strokes >> MARGIN);
    const byte_lanes lighter = bytes_at_most(bytes_of(pen->ground_luma), g);
    const byte_lanes grey_inks =
        bytes_select(lighter, bytes_of(EPD_INK_WHITE), bytes_of(EPD_INK_BLACK));
    const byte_lanes inks = bytes_select(greys, grey_inks, bytes_of(pen->ink));
    bytes_store(row->fixed + x, bytes_select(plain, inks, bytes_load(row->fixed + x)));
    return strokes & ~(bytes_top_bits(plain) << MARGIN);
}

/* The tile's pixels that are this scene's to fix. */
static struct epd_mask find_open(const struct epd_scene *scene)
{
    const struct epd_view *view = scene->view;
    struct epd_mask open = {0};
    for (size_t y = MARGIN; y < MARGIN + view->tile_rows; y++) {
        const byte_lanes fixed = bytes_load(view->rows[y].fixed + view->left + MARGIN);
        open.rows[y] = bytes_top_bits(fixed) << MARGIN & ~scene->left_alone.rows[y];
    }
    return open;
}

void epd_fix_strokes(const struct epd_scene *scene)
{
    const struct epd_view *view = scene->view;
    const struct epd_mask open = find_open(scene);
    if (epd_mask_is_empty(&open))
        return;
    const bool tint = scene->ground.ink == EPD_NO_INK;
    struct pen pen = {.scene = scene,
                      .ground_luma = (uint8_t)epd_luma(scene->ground.colour),
                      .ground_ink = tint ? epd_nearest_ink(view->inks, scene->ground.colour)
                                         : scene->ground.ink};
    struct epd_levels peaks;
    struct epd_mask strokes = {0};
    if (scene->peak >= EPD_FAINT_CONTRAST) {
        strokes = find_strokes(scene, tint || scene->noise, &peaks);
        if (scene->noise)
            drop_specks(scene, &strokes);
        dot_pale_rules(scene, &strokes);
    }
    const struct epd_mask cleared = find_cleared(scene, &strokes);

    for (size_t y = MARGIN; y < MARGIN + view->tile_rows; y++) {
        if (!open.rows[y])
            continue;
        uint8_t *fixed = view->rows[y].fixed + view->left;
        const byte_lanes before = bytes_load(fixed + MARGIN);
        byte_lanes clearing = bytes_from_bits((open.rows[y] & cleared.rows[y]) >> MARGIN);
        if (epd_ink_set_has(EPD_COLOURED_INKS, pen.ground_ink) && !scene->ground.forced)
            clearing &= ~epd_row_greys(&view->rows[y], view->left + MARGIN);
        bytes_store(fixed + MARGIN,
                    bytes_select(clearing, bytes_of((uint8_t)pen.ground_ink), before));
        const uint32_t others = draw_plain(&pen, y, open.rows[y] & strokes.rows[y]);
        for (uint32_t bits = others; bits; bits &= bits - 1) {
            const size_t x = (size_t)__builtin_ctz(bits);
            fixed[x] = ink_of_stroke(&pen, x, y, peaks.at[y][x]);
        }
    }
}
