/* SPDX-License-Identifier: MIT */
#include "converters/halftone/styles.h"

enum {
    SNUG_PADDING = 6,
    BOLD_THICKNESS = 3,
    THINNEST_CHECKED = 2,
    SHORTEST_DASHED = 24,
    SAME_HUE_DEGREES = 17,
};

/* What the picture's words ask of the same ink. */
struct claims {
    epd_ink_set strong_print;    /* the inks of print that is not pale */
    struct epd_shape pale_print; /* all of it, so that like letters are treated alike */
    int32_t reddest_line;        /* its hue, in degrees from red */
};

/* As on a button or a calendar's event, where a rim would leave only tatters of the tint. */
static bool fills_its_ground(const struct epd_shape *word, const struct epd_shape *ground)
{
    return epd_shape_length(ground) <= epd_shape_length(word) + 3 * epd_shape_breadth(ground) / 2 &&
           epd_shape_breadth(ground) <= epd_shape_breadth(word) + 2 * SNUG_PADDING;
}

static struct epd_style style_of(struct epd_scene *scene, const struct epd_mark *word)
{
    struct epd_style style = {epd_judge_word(scene, word), .gap_ink = EPD_NO_INK};
    if (style.verdict < EPD_VERDICT_PRINT)
        return style;
    const struct epd_measures *measures = &word->measures;
    struct epd_ground *ground = epd_ground_of(scene, word->ground);
    style.colour = epd_word_colour(scene, word);
    style.exact = measures->exact > measures->shape.area / 16;
    style.pale =
        !style.exact && measures->peak <= EPD_PALE_COVER &&
        epd_contrast(style.colour, ground->colour) <= EPD_PALE_CONTRAST + EPD_SAME_CONTRAST;
    style.pen =
        epd_choose_pen(scene, style.colour, style.exact ? measures->exact_ink : EPD_NO_INK, ground);
    if (measures->outline > measures->shape.area / 3) {
        style.pen.rim_width = 0;
    } else if (style.verdict == EPD_VERDICT_LINE ||
               epd_shape_thickness(&measures->shape) >= BOLD_THICKNESS) {
        style.pen.rim_width = EPD_MIN(style.pen.rim_width, 1);
    } else if (style.pen.rim_width && ground->flat && ground->lettered && measures->letters >= 2 &&
               style.pen.rim != EPD_INK_WHITE &&
               fills_its_ground(&measures->shape, &ground->shape)) {
        ground->ink = style.pen.rim;
    }
    return style;
}

static bool is_red_line(const struct epd_style *style, const struct epd_measures *measures)
{
    return style->verdict == EPD_VERDICT_LINE && style->pen.ink == EPD_INK_RED &&
           epd_shape_length(&measures->shape) >= SHORTEST_DASHED;
}

static void add_claim(struct claims *claims, const struct epd_style *style,
                      const struct epd_measures *measures)
{
    if (style->verdict == EPD_VERDICT_PRINT && style->pale)
        epd_shape_add(&claims->pale_print, &measures->shape);
    else if (style->verdict == EPD_VERDICT_PRINT)
        claims->strong_print |= (epd_ink_set)(1U << style->pen.ink);
    if (!is_red_line(style, measures))
        return;
    const int32_t hue = epd_degrees_past(EPD_INK_RED, style->colour);
    if (abs(hue) < abs(claims->reddest_line))
        claims->reddest_line = hue;
}

/* Thin letters would fall apart. */
static bool bears_checks(const struct claims *claims, const struct epd_measures *measures)
{
    const double usual = epd_shape_thickness(&claims->pale_print);
    return usual >= THINNEST_CHECKED && epd_shape_thickness(&measures->shape) >= 0.75 * usual;
}

/* A pattern keeps a word apart from a different one that has the same ink. */
static void choose_pattern(const struct epd_scene *scene, const struct claims *claims,
                           struct epd_style *style, const struct epd_measures *measures)
{
    if (style->pale && epd_ink_set_has(claims->strong_print, style->pen.ink) &&
        bears_checks(claims, measures)) {
        style->pattern = EPD_PATTERN_CHECKED;
    } else if (style->pale && style->verdict == EPD_VERDICT_LINE) {
        style->pattern = EPD_PATTERN_DOTTED;
        style->pen.rim_width = 0;
    } else if (!style->exact && is_red_line(style, measures) &&
               abs(epd_degrees_past(EPD_INK_RED, style->colour) - claims->reddest_line) >
                   SAME_HUE_DEGREES) {
        style->pattern = EPD_PATTERN_DASHED;
        style->gap_ink = epd_ink_of_hue(scene->inks & (1 << EPD_INK_YELLOW), style->colour);
    }
}

struct epd_style *epd_style_words(struct epd_scene *scene, const struct epd_marks *marks)
{
    const size_t count = epd_mark_count(marks);
    struct epd_style *styles = calloc(count + 1, sizeof(*styles));
    if (!styles)
        return NULL;
    struct claims claims = {.reddest_line = INT32_MAX};
    for (size_t i = 0; i < count; i++) {
        const struct epd_mark *mark = epd_mark_at(marks, i);
        if (mark->word == i) {
            styles[i] = style_of(scene, mark);
            add_claim(&claims, &styles[i], &mark->measures);
        }
    }
    for (size_t i = 0; i < count; i++)
        choose_pattern(scene, &claims, &styles[i], &epd_mark_at(marks, i)->measures);
    return styles;
}
