/* SPDX-License-Identifier: MIT */
#include "converters/halftone/words.h"

enum {
    CELL_SIDE = 8,
    TINY_AREA = 6, /* too few pixels to tell a hue by */
    HUE_PERCENT = 30,
    TINY_HUE_PERCENT = 80,
    RIPPLE_REACH = 8, /* a block of a JPEG */
    FAINT_CONTRAST = 12,
    FAINT_ON_TINT = 36,

};

static uint32_t first_of_word(struct epd_marks *marks, uint32_t index)
{
    for (struct epd_mark *mark; (mark = epd_mark_at(marks, index))->word != index;
         index = mark->word)
        mark->word = epd_mark_at(marks, mark->word)->word;
    return index;
}

static bool is_long_line(const struct epd_measures *measures)
{
    return measures->marks == 1 && measures->ruled &&
           epd_shape_length(&measures->shape) >= EPD_LONG_MARK;
}

static bool have_one_pen(const struct epd_scene *scene, const struct epd_mark *a,
                         const struct epd_mark *b)
{
    const struct epd_measures *one = &a->measures, *other = &b->measures;
    const bool tiny = EPD_MIN(one->shape.area, other->shape.area) <= TINY_AREA;
    const double thicker = epd_shape_thickness(&one->shape) / epd_shape_thickness(&other->shape);
    if (one->ruled == one->shape.area && other->ruled == other->shape.area &&
        (one->peak > EPD_PALE_COVER) != (other->peak > EPD_PALE_COVER))
        return false;
    return (tiny || (thicker < 3 && 3 * thicker > 1)) &&
           9 * EPD_MIN(one->peak, other->peak) >= 4 * EPD_MAX(one->peak, other->peak) &&
           epd_grounds_match(scene, a->ground, b->ground) &&
           epd_offsets_agree(one->hue, other->hue, tiny ? TINY_HUE_PERCENT : HUE_PERCENT);
}

static void add_measures(struct epd_measures *sum, const struct epd_measures *more)
{
    epd_shape_add(&sum->shape, &more->shape);
    epd_hue_add(&sum->hue, more->hue);
    sum->crowded += more->crowded;
    sum->outline += more->outline;
    sum->letters += more->letters;
    sum->strength += more->strength;
    sum->drawn += more->drawn;
    sum->ruled += more->ruled;
    sum->specks += more->specks;
    sum->exact_ink = more->exact > sum->exact ? more->exact_ink : sum->exact_ink;
    sum->exact += more->exact;
    sum->marks += more->marks;
    sum->peak = EPD_MAX(sum->peak, more->peak);
}

static void join_if_alike(const struct epd_scene *scene, struct epd_marks *marks, uint32_t a,
                          uint32_t b)
{
    a = first_of_word(marks, a);
    b = first_of_word(marks, b);
    struct epd_mark *earlier = epd_mark_at(marks, EPD_MIN(a, b)),
                    *later = epd_mark_at(marks, EPD_MAX(a, b));
    if (a == b || !have_one_pen(scene, earlier, later))
        return;
    add_measures(&earlier->measures, &later->measures);
    later->word = earlier->word;
}

/* Each cell holds 1 + the latest mark that was in it. */
struct grid {
    size_t side, columns, rows;
    uint32_t *cells;
};

/* Joins the mark to those within a cell of it, or more for a big letter, and enters it. */
static void join_neighbours(const struct epd_scene *scene, struct epd_marks *marks,
                            const struct grid *grid, uint32_t index)
{
    const struct epd_measures own = epd_mark_at(marks, index)->measures;
    const size_t reach = 1 + (size_t)EPD_MIN(epd_shape_thickness(&own.shape) / 3, 3);
    const size_t left = (size_t)own.shape.left / grid->side,
                 right = (size_t)own.shape.right / grid->side;
    const size_t top = (size_t)own.shape.top / grid->side,
                 bottom = (size_t)own.shape.bottom / grid->side;
    for (size_t y = top - EPD_MIN(top, reach); y <= EPD_MIN(bottom + reach, grid->rows - 1); y++) {
        for (size_t x = left - EPD_MIN(left, reach); x <= EPD_MIN(right + reach, grid->columns - 1);
             x++) {
            uint32_t *cell = &grid->cells[y * grid->columns + x];
            if (*cell)
                join_if_alike(scene, marks, *cell - 1, index);
            /* A ripple must not hide a letter from the next. */
            if (x >= left && x <= right && y >= top && y <= bottom &&
                (!*cell || 2 * own.peak >= epd_mark_at(marks, *cell - 1)->measures.peak))
                *cell = index + 1;
        }
    }
}

bool epd_join_words(const struct epd_scene *scene, struct epd_marks *marks)
{
    const size_t side = CELL_SIDE * scene->blur;
    struct grid grid = {side, scene->sheet->width / side + 1, scene->sheet->height / side + 1,
                        NULL};
    grid.cells = calloc(grid.columns * grid.rows, sizeof(*grid.cells));
    if (!grid.cells)
        return false;
    for (uint32_t index = 0; index < epd_mark_count(marks); index++) {
        const struct epd_measures *own = &epd_mark_at(marks, index)->measures;
        if (!own->shaded && !is_long_line(own))
            join_neighbours(scene, marks, &grid, index);
    }
    free(grid.cells);
    for (uint32_t index = 0; index < epd_mark_count(marks); index++)
        epd_mark_at(marks, index)->word = first_of_word(marks, index);
    return true;
}

static uint8_t shifted(const struct epd_scene *scene, uint8_t channel, double offset)
{
    const double level = scene->scale[channel] + offset - 0.5;
    unsigned code = 0;
    for (unsigned step = 128; step > 0; step /= 2)
        code += scene->scale[code + step - 1] < level ? step : 0;
    return (uint8_t)code;
}

struct epd_rgb epd_word_colour(const struct epd_scene *scene, const struct epd_mark *word)
{
    const struct epd_rgb ground = epd_ground_of(scene, word->ground)->colour;
    const struct epd_offset hue = word->measures.hue;
    const double gain = (double)word->measures.peak / EPD_MAX(epd_offset_cover(hue), 1);
    return (struct epd_rgb){shifted(scene, ground.r, hue.r * gain),
                            shifted(scene, ground.g, hue.g * gain),
                            shifted(scene, ground.b, hue.b * gain)};
}

/* The greatest contrast with the ground in and round the shape's box. */
static int32_t boldest_near(const struct epd_scene *scene, const struct epd_shape *shape,
                            struct epd_rgb ground)
{
    const struct epd_sheet *sheet = scene->sheet;
    const int32_t reach = RIPPLE_REACH * (int32_t)scene->blur;
    const int32_t left = EPD_MAX(shape->left - reach, 0),
                  right = EPD_MIN(shape->right + reach, (int32_t)sheet->width - 1);
    const int32_t bottom = EPD_MIN(shape->bottom + reach, (int32_t)sheet->height - 1);
    byte_lanes boldest = {0};
    for (int32_t x = left; x <= right; x += BYTE_LANES) {
        const byte_lanes inside = bytes_first((size_t)(right + 1 - x));
        for (int32_t y = EPD_MAX(shape->top - reach, 0); y <= bottom; y++) {
            const struct epd_colour_lanes colours =
                epd_sheet_lanes(sheet, epd_sheet_index(sheet, (size_t)x, (size_t)y));
            boldest =
                bytes_max(boldest, epd_lanes_contrast(colours, epd_lanes_of(ground)) & inside);
        }
    }
    return words_greatest(
        words_max((word_lanes)boldest & UINT8_MAX, (word_lanes)boldest >> 8 & UINT8_MAX));
}

/* Ripples are a fraction of the edge that caused them, and the highest are mere specks. */
static bool is_ripple(const struct epd_scene *scene, const struct epd_mark *word, int32_t contrast)
{
    const struct epd_ground *ground = epd_ground_of(scene, word->ground);
    const struct epd_measures *measures = &word->measures;
    if (contrast < FAINT_CONTRAST)
        return true;
    if (!ground->noisy || contrast >= EPD_BOLD_CONTRAST)
        return false;
    const int32_t fraction = is_long_line(measures)                         ? 10
                             : measures->drawn > 0.8 * measures->shape.area ? 6
                                                                            : 3;
    return fraction * contrast < boldest_near(scene, &measures->shape, ground->colour);
}

/* 1 if every pixel is as bold as the boldest. Small text has about 0.7. */
static double fullness(const struct epd_measures *measures)
{
    return (double)measures->strength / measures->shape.area / measures->peak;
}

/* A photo has twigs and wires, but no row of clear and even letters. */
static bool is_surely_text(const struct epd_measures *measures)
{
    return measures->letters >= EPD_MAX(3, measures->marks / 3) &&
           measures->crowded <= measures->shape.perimeter / 9 && fullness(measures) >= 0.58;
}

/* Of one colour, clear of its surroundings, and mostly strokes; or else dots of a pure ink. */
static bool is_surely_print(const struct epd_scene *scene, const struct epd_measures *measures,
                            struct epd_rgb colour)
{
    const uint32_t area = measures->shape.area;
    if (measures->shaded ||
        measures->crowded >
            measures->shape.perimeter / (epd_shape_thickness(&measures->shape) > 4 ? 16 : 7) ||
        fullness(measures) < 0.45)
        return false;
    if (measures->specks > area / 8 && measures->marks > 8 * (measures->letters + 1))
        return false;
    if (measures->drawn >= area / 5 + 1)
        return measures->drawn >= measures->specks;
    return measures->specks <= area / 8 &&
           epd_flat_ink(scene->inks & ~(1 << EPD_INK_YELLOW), colour) != EPD_NO_INK;
}

enum epd_verdict epd_judge_word(const struct epd_scene *scene, const struct epd_mark *word)
{
    const struct epd_ground *ground = epd_ground_of(scene, word->ground);
    const struct epd_measures *measures = &word->measures;
    if (!ground->flat && !is_surely_text(measures))
        return EPD_VERDICT_UNSURE;
    const struct epd_rgb colour = epd_word_colour(scene, word);
    const int32_t contrast = epd_contrast(colour, ground->colour);
    if (ground->flat && is_ripple(scene, word, contrast))
        return EPD_VERDICT_RIPPLE;
    const int32_t least = !ground->flat               ? EPD_PALE_CONTRAST
                          : ground->ink == EPD_NO_INK ? FAINT_ON_TINT
                                                      : 0;
    if (contrast <= least || !is_surely_print(scene, measures, colour))
        return EPD_VERDICT_UNSURE;

    const bool ruled = measures->ruled > 0.7 * measures->drawn &&
                       epd_shape_length(&measures->shape) >= EPD_SHORTEST_RULE;
    const bool pale = contrast <= EPD_PALE_CONTRAST && measures->peak <= EPD_PALE_COVER;
    /* What is light and either thick or a short edge is shading, and far too heavy in solid ink. */
    const bool short_edge = measures->outline > measures->shape.area / 3 &&
                            epd_shape_length(&measures->shape) < EPD_LONG_MARK;
    const double thickness = epd_shape_thickness(&measures->shape);
    if (short_edge && thickness > 2.5)
        return EPD_VERDICT_UNSURE;
    if (contrast < EPD_BOLD_CONTRAST && (short_edge || thickness > (ruled ? 2.5 : 4.5)))
        return EPD_VERDICT_UNSURE;
    return !ruled ? EPD_VERDICT_PRINT : pale ? EPD_VERDICT_PALE_RULE : EPD_VERDICT_LINE;
}
