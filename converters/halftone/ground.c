/* SPDX-License-Identifier: MIT */
#include "converters/halftone/ground.h"

enum {
    SIDE = EPD_VIEW_SIDE,
    PAPER_LUMA = 249,

    GRAIN = 4,          /* a contrast that no artist would draw with */
    CALM_SIDE = 2,      /* no ripple is level over a patch this wide */
    FEW_RIPPLES = 16,   /* pixels in a view */
    RINGING_SHARE = 10, /* most of JPEG's ripples stay below a tenth of the edge that causes them */

    EVEN_STEP = 2,
    TINT_SIDE = 7,    /* an even patch wider than this is a tint and no stroke, */
    PICTURE_SIDE = 9, /* as is any patch this wide, */
    BAR_LENGTH = 16,  /* and an even, level bar longer and higher than this */
    BAR_HEIGHT = 2,
    SHADING_SPREAD = 8,
    SOFT_EDGE = 2,
    BOLD_DEPTH = 6,
    VERY_BOLD_CONTRAST = 176,
};

/* Whether many pixels outside `calm` have a contrast over `low`, up to `high`, and touch no edge.
 */
static bool has_ripples(const struct epd_scene *scene, const struct epd_mask *calm, uint8_t low,
                        uint8_t high, uint8_t edge)
{
    const struct epd_mask some = epd_levels_above(&scene->contrast, low);
    const struct epd_mask more = epd_levels_above(&scene->contrast, high);
    const struct epd_mask edges = epd_levels_above(&scene->contrast, edge);
    const struct epd_mask soft_edges = epd_mask_grown(&edges, 1);
    uint32_t count = 0;
    for (size_t y = 0; y < SIDE && count <= FEW_RIPPLES; y++)
        for (uint32_t bits = some.rows[y] & ~more.rows[y] & ~soft_edges.rows[y] & ~calm->rows[y];
             bits; bits &= bits - 1)
            count++;
    return count > FEW_RIPPLES;
}

/* A pale card has the contrast of strong ripples, and must not drown the pale text beside it. */
static struct epd_mask find_cards(const struct epd_scene *scene)
{
    const struct epd_mask off_ground = epd_levels_above(&scene->contrast, 2 * GRAIN);
    struct epd_mask level = epd_levels_even(&scene->contrast, 0);
    for (size_t y = 0; y < SIDE; y++)
        level.rows[y] &= off_ground.rows[y];
    level = epd_mask_boxes(&level, CALM_SIDE, CALM_SIDE);
    return epd_mask_grown(&level, SOFT_EDGE + 1);
}

/* Ripples grow with the edges in view: a little after resizing, more the harder JPEG squeezed. */
static uint8_t noise_level(const struct epd_scene *scene)
{
    const uint8_t edge = EPD_MAX(3 * GRAIN, scene->peak / 8);
    struct epd_mask calm = {0};
    if (scene->peak == 0 || !has_ripples(scene, &calm, 0, EPD_MAX(GRAIN, edge / 4), edge))
        return 0;
    if (scene->view->edges != EPD_EDGES_DRAWN)
        calm = find_cards(scene);
    if (!has_ripples(scene, &calm, 2 * GRAIN, 5 * GRAIN, 6 * GRAIN))
        return 1 + scene->peak / 20;
    return (uint8_t)(1 + scene->peak /
                             (has_ripples(scene, &calm, 4 * GRAIN, 9 * GRAIN, 11 * GRAIN) ? 5 : 7));
}

/* Shading takes in whatever touches it, so that a letter is not half solid and half dithered. */
static struct epd_mask spread(const struct epd_mask *seeds, const struct epd_mask *figure,
                              const struct epd_mask *bold)
{
    struct epd_mask shading = epd_mask_grown(seeds, 1);
    for (int step = 0; step < SHADING_SPREAD; step++) {
        const struct epd_mask grown = epd_mask_grown(&shading, 1);
        for (size_t y = 0; y < SIDE; y++)
            shading.rows[y] |= grown.rows[y] & figure->rows[y] & ~bold->rows[y];
    }
    return shading;
}

static struct epd_mask find_tints(const struct epd_scene *scene, const struct epd_mask *figure)
{
    const struct epd_mask off_ground =
        scene->noise ? epd_levels_above(&scene->contrast, 2 * GRAIN) : *figure;
    const struct epd_mask roomy = epd_mask_boxes(&off_ground, TINT_SIDE, BAR_HEIGHT + 1);
    if (epd_mask_is_empty(&roomy))
        return roomy;
    struct epd_mask even = epd_levels_even(&scene->contrast, EVEN_STEP);
    for (size_t y = 0; y < SIDE; y++)
        even.rows[y] &= roomy.rows[y];
    struct epd_mask tints = epd_mask_boxes(&even, TINT_SIDE, TINT_SIDE);
    const struct epd_mask bars = epd_mask_boxes(&even, BAR_LENGTH, BAR_HEIGHT);
    for (size_t y = 0; y < SIDE; y++)
        tints.rows[y] |= bars.rows[y];
    return tints;
}

/* An enlarged photo's detail looks much like enlarged print, unless the print is bolder. */
static bool may_be_smeared_print(const struct epd_scene *scene)
{
    const bool enlarged = scene->view->edges == EPD_EDGES_ENLARGED;
    return scene->resized && scene->peak >= (enlarged ? VERY_BOLD_CONTRAST : EPD_BOLD_CONTRAST);
}

/*
 * Resizing smears bold strokes into the gaps between them, until a word or a barcode is one wide
 * patch. This opens the gaps again: what is barely covered, right beside what is mostly covered.
 */
static struct epd_mask sharpened(const struct epd_scene *scene, struct epd_mask figure,
                                 uint32_t soft_edge)
{
    const uint8_t full = scene->full_coverage, mostly = (uint8_t)(2 * full / 3);
    const uint8_t barely = (uint8_t)(full * (1 + epd_view_blur(scene->view)) / 8);
    const struct epd_mask covered = epd_levels_above(&scene->coverage, barely);
    const struct epd_mask cores = epd_levels_above(&scene->coverage, mostly);
    const struct epd_mask near_cores = epd_mask_grown(&cores, soft_edge - 1);
    for (size_t y = 0; y < SIDE; y++)
        figure.rows[y] &= covered.rows[y] | ~near_cores.rows[y];
    return figure;
}

static void find_shading(struct epd_scene *scene)
{
    const uint32_t soft_edge = SOFT_EDGE * epd_view_blur(scene->view);
    const uint32_t trimmed = scene->resized; /* what sharpening takes off a wide patch */
    const uint32_t side = PICTURE_SIDE - trimmed;
    const struct epd_mask figure = epd_levels_above(&scene->contrast, scene->tolerance);
    struct epd_mask sharp = figure, wide = epd_mask_boxes(&figure, side, side);
    if (may_be_smeared_print(scene) && !epd_mask_is_empty(&wide)) {
        sharp = sharpened(scene, figure, soft_edge);
        wide = epd_mask_boxes(&sharp, side, side);
    }
    struct epd_mask shading = find_tints(scene, &figure);
    scene->shaded = false;
    scene->left_alone = wide;
    if (epd_mask_is_empty(&shading) && epd_mask_is_empty(&wide))
        return;

    /* Bold print in an ink's colour is no shading, even with a soft or ragged edge. */
    struct epd_mask bold = epd_view_ink_coloured(scene->view);
    for (size_t y = 0; y < SIDE; y++)
        bold.rows[y] &= figure.rows[y];
    const struct epd_mask near_bold = epd_mask_grown(&bold, soft_edge);
    for (size_t y = 0; y < SIDE; y++)
        shading.rows[y] = (shading.rows[y] & ~bold.rows[y]) | (wide.rows[y] & ~near_bold.rows[y]);
    scene->shaded = !epd_mask_is_empty(&shading);
    if (scene->shaded)
        shading = spread(&shading, &figure, &bold);

    struct epd_mask ground = scene->shaded ? figure : sharp;
    for (size_t y = 0; y < SIDE; y++)
        ground.rows[y] = ~ground.rows[y];
    const struct epd_mask in_reach =
        epd_mask_grown(&ground, scene->shaded ? soft_edge : BOLD_DEPTH);
    const struct epd_mask near_wide = epd_mask_grown(&wide, 1 + trimmed); /* no outline on a tint */
    for (size_t y = 0; y < SIDE; y++)
        scene->left_alone.rows[y] = shading.rows[y] | ~in_reach.rows[y] |
                                    (scene->ground.ink == EPD_NO_INK ? near_wide.rows[y] : 0);
}

/* Whether at least one in `parts` of the view's pixels has no more than this contrast. */
static bool covers(const struct epd_scene *scene, uint8_t contrast, uint32_t parts)
{
    return epd_levels_count_up_to(&scene->contrast, contrast) >= EPD_VIEW_PIXELS / parts;
}

/* Print has plenty of bold pixels, and fewer that are neither bold nor about the ground. */
static bool is_two_toned(const struct epd_scene *scene)
{
    const uint32_t not_bold = epd_levels_count_up_to(&scene->contrast, EPD_BOLD_CONTRAST);
    const uint32_t between =
        not_bold - epd_levels_count_up_to(&scene->contrast, EPD_BOLD_CONTRAST / 3);
    return EPD_VIEW_PIXELS - not_bold > EPD_MAX(between, EPD_VIEW_PIXELS / 16) &&
           covers(scene, 3 * GRAIN, 6);
}

/* Resizing leaves no clean paper between the bars of a barcode. */
static bool is_dense_print(const struct epd_scene *scene)
{
    return scene->view->edges != EPD_EDGES_DRAWN && scene->peak >= VERY_BOLD_CONTRAST &&
           covers(scene, EPD_SMEARED_PAPER, 8);
}

/* Whether the ground is merely one step of a slow gradient, such as a pale or a night sky. */
static bool is_step_of_gradient(const struct epd_scene *scene)
{
    const uint8_t ink = scene->ground.ink;
    if (ink > EPD_INK_WHITE || scene->ground.forced || scene->peak == 0 ||
        epd_rgb_distance(scene->ground.colour, epd_ink_nominal(ink)) < GRAIN)
        return false;
    struct epd_mask steps = epd_levels_even(&scene->contrast, 1);
    /* Near an edge, JPEG shifts whole blocks by a step or two. */
    const struct epd_mask some =
        epd_levels_above(&scene->contrast, scene->peak > 4 * GRAIN ? 2 : 0);
    const struct epd_mask more = epd_levels_above(&scene->contrast, GRAIN);
    for (size_t y = 0; y < SIDE; y++)
        steps.rows[y] &= some.rows[y] & ~more.rows[y];
    steps = epd_mask_boxes(&steps, TINT_SIDE + 1, TINT_SIDE + 1);
    return !epd_mask_is_empty(&steps);
}

/*
 * A photo has smooth parts too. Paper, and a pure colour with bold marks on it, are taken on trust;
 * any other ground must be exactly flat somewhere, and is followed from there.
 */
bool epd_scene_survey(struct epd_scene *scene, const struct epd_view *view,
                      struct epd_ground ground)
{
    scene->view = view;
    scene->ground = ground;
    scene->peak = epd_view_contrast(view, ground.colour, &scene->contrast);
    scene->flat = covers(scene, 0, 3);
    const bool white = ground.ink == EPD_INK_WHITE, bold = scene->peak >= EPD_BOLD_CONTRAST;
    const bool paper =
        white && epd_luma(ground.colour) >= PAPER_LUMA && (scene->flat || covers(scene, GRAIN, 12));
    const bool printed = bold && epd_flat_ink(EPD_COLOURED_INKS, ground.colour) != EPD_NO_INK &&
                         (ground.continued || is_two_toned(scene));
    if (!paper && !printed && !ground.continued && !scene->flat && !covers(scene, 0, 5))
        return false;

    /* A page is followed down the narrow gutters between what is on it. */
    const bool page = white && ground.continued;
    scene->noise = noise_level(scene);
    scene->tolerance = (uint8_t)(GRAIN + (scene->noise ? scene->peak / RINGING_SHARE : 0));
    const bool dense = page && is_dense_print(scene);
    if (!scene->flat && !dense && !covers(scene, scene->tolerance, page ? 10 : 6))
        return false;
    const bool sure = paper || ground.forced ||
                      (!scene->noise && (scene->flat || covers(scene, 0, 6))) ||
                      (page ? covers(scene, 3, 10) : ground.continued && covers(scene, 1, 4));
    if ((!sure && !bold) || is_step_of_gradient(scene))
        return false;
    scene->resized = view->edges != EPD_EDGES_DRAWN && scene->peak >= EPD_FAINT_CONTRAST;
    if (scene->resized)
        scene->full_coverage =
            epd_view_coverage(view, ground.colour, &scene->contrast, &scene->coverage);
    find_shading(scene);
    return sure || scene->flat || (!scene->shaded && (printed || dense || covers(scene, GRAIN, 3)));
}
