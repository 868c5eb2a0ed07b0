/* SPDX-License-Identifier: MIT */
#include "converters/halftone/paint.h"

#include "converters/halftone/pens.h"

enum {
    SPARED_MARGIN = 2,
    SNUG_PADDING = 6,
    BOLD_THICKNESS = 3,
    DASH_PERIOD = 8,
    DASH_LENGTH = 5,
    SHORTEST_DASHED = 3 * DASH_PERIOD,
    OWN_HUE_DEGREES = 22, /* a line farther than this from its ink's hue is dashed */
};

/* In CIELAB. */
static const double plainly_different = 35, hardly_different = 9;

/* Dots and dashes: of every `period` pixels along a line, the first `on` are drawn. */
struct style {
    enum epd_verdict verdict;
    struct epd_pen pen;
    uint8_t period, on;
    uint8_t gap_ink;
};

/* As on a button or a calendar's event, where a rim would leave only tatters of the tint. */
static bool fills_its_ground(const struct epd_shape *word, const struct epd_shape *ground)
{
    return epd_shape_length(ground) <= epd_shape_length(word) + 3 * epd_shape_breadth(ground) / 2 &&
           epd_shape_breadth(ground) <= epd_shape_breadth(word) + 2 * SNUG_PADDING;
}

static struct style style_of(struct epd_scene *scene, const struct epd_mark *word)
{
    struct style style = {epd_judge_word(scene, word), .period = 1, .on = 1, .gap_ink = EPD_NO_INK};
    if (style.verdict == EPD_VERDICT_UNSURE || style.verdict == EPD_VERDICT_RIPPLE)
        return style;
    const struct epd_measures *measures = &word->measures;
    const struct epd_rgb colour = epd_word_colour(scene, word);
    const bool exact = measures->exact > measures->shape.area / 16;
    struct epd_ground *ground = epd_ground_of(scene, word->ground);
    style.pen = epd_choose_pen(scene, colour, exact ? measures->exact_ink : EPD_NO_INK, ground);
    if (measures->outline > measures->shape.area / 3) {
        style.pen.rim_width = 0;
    } else if (style.verdict != EPD_VERDICT_PRINT ||
               epd_shape_thickness(&measures->shape) >= BOLD_THICKNESS) {
        style.pen.rim_width = EPD_MIN(style.pen.rim_width, 1);
    } else if (style.pen.rim_width && ground->flat && ground->lettered &&
               style.pen.rim != EPD_INK_WHITE &&
               fills_its_ground(&measures->shape, &ground->shape)) {
        ground->ink = style.pen.rim;
    }
    if (style.verdict == EPD_VERDICT_PALE_RULE && !exact) {
        style.period = 2;
        style.pen.rim_width = 0;
    } else if (style.verdict == EPD_VERDICT_LINE && !exact && style.pen.ink == EPD_INK_RED &&
               epd_shape_length(&measures->shape) >= SHORTEST_DASHED &&
               epd_hue_miss(EPD_INK_RED, colour) > OWN_HUE_DEGREES) {
        style.period = DASH_PERIOD;
        style.on = DASH_LENGTH;
        style.gap_ink = epd_ink_of_hue(scene->inks & (1 << EPD_INK_YELLOW), colour);
    }
    return style;
}

/* How far along its line a pixel is: its column if the line runs more across than down. */
static size_t place_on_line(const struct epd_scene *scene, size_t at)
{
    const size_t stride = scene->sheet->stride;
    int across = 0;
    for (size_t i = 1; i <= 3; i++)
        across += (scene->states[at - i] & EPD_STROKE) + (scene->states[at + i] & EPD_STROKE) -
                  (scene->states[at - i * stride] & EPD_STROKE) -
                  (scene->states[at + i * stride] & EPD_STROKE);
    return across >= 0 ? at % stride : at / stride;
}

static void draw_rim(struct epd_scene *scene, size_t at, struct epd_pen pen, uint16_t ground)
{
    const ptrdiff_t stride = (ptrdiff_t)scene->sheet->stride, width = pen.rim_width;
    for (ptrdiff_t y = -width; y <= width; y++) {
        for (ptrdiff_t x = -width; x <= width; x++) {
            const size_t beside = at + (size_t)(y * stride + x);
            const uint16_t label = scene->labels[beside];
            if (label && x * x + y * y < 8 && scene->sheet->fixed[beside] == EPD_NO_INK &&
                !(scene->states[beside] & EPD_STROKE) && epd_grounds_match(scene, ground, label))
                scene->sheet->fixed[beside] = pen.rim;
        }
    }
}

/* Keeps the ground from being painted over a pixel and its soft edge. */
static void spare(struct epd_scene *scene, size_t at)
{
    const size_t stride = scene->sheet->stride, corner = at - SPARED_MARGIN * (stride + 1);
    for (size_t y = 0; y <= 2 * SPARED_MARGIN; y++)
        for (size_t x = corner + y * stride; x <= corner + y * stride + 2 * SPARED_MARGIN; x++)
            scene->labels[x] = scene->cover[x] ? 0 : scene->labels[x];
}

static void paint_mark(struct epd_scene *scene, const struct epd_marks *marks,
                       const struct epd_mark *mark, const struct style *style)
{

    for (uint32_t i = mark->first; i < mark->end; i++) {
        const size_t at = marks->pixels[i];
        if (style->verdict == EPD_VERDICT_UNSURE) {
            if (!scene->labels[at] || epd_ground_of(scene, scene->labels[at])->flat)
                spare(scene, at);
            continue;
        }
        const bool on = style->period == 1 || place_on_line(scene, at) % style->period < style->on;
        epd_sheet_fix(scene->sheet, at, on ? style->pen.ink : style->gap_ink);
        if (style->pen.rim_width)
            draw_rim(scene, at, style->pen, mark->ground);
    }
}

bool epd_paint_words(struct epd_scene *scene, struct epd_marks *marks, bool *drew)
{
    struct style *styles = calloc(epd_mark_count(marks) + 1, sizeof(*styles));
    if (!styles)
        return false;
    for (size_t i = 0; i < epd_mark_count(marks); i++) {
        const struct epd_mark *mark = epd_mark_at(marks, i);
        styles[i] = mark->word == i ? style_of(scene, mark) : styles[mark->word];
        if (styles[i].verdict != EPD_VERDICT_RIPPLE)
            paint_mark(scene, marks, mark, &styles[i]);
        *drew |= styles[i].verdict >= EPD_VERDICT_PRINT;
    }
    free(styles);
    return true;
}

/* All ones for the pixels from `at` on that have this ground. */
static inline byte_lanes lanes_on(const struct epd_scene *scene, size_t at, uint16_t label)
{
    uint8_t same[BYTE_LANES];
    for (size_t i = 0; i < BYTE_LANES; i++)
        same[i] = (scene->labels[at + i] & EPD_GROUND_BITS) == label ? UINT8_MAX : 0;
    return bytes_load(same);
}

static inline void store_where(uint8_t *bytes, byte_lanes mask, uint8_t value)
{
    bytes_store(bytes, bytes_select(mask, bytes_of(value), bytes_load(bytes)));
}

static bool paint_lanes(struct epd_scene *scene, size_t at)
{
    struct epd_sheet *sheet = scene->sheet;
    const byte_lanes undecided = (byte_lanes)(bytes_load(sheet->fixed + at) == EPD_NO_INK);
    bool painted = false;
    for (uint32_t rest = bytes_top_bits(undecided); rest;) {
        const uint16_t label = scene->labels[at + (size_t)__builtin_ctz(rest)] & EPD_GROUND_BITS;
        const byte_lanes own = lanes_on(scene, at, label) & undecided;
        rest &= ~bytes_top_bits(own);
        if (!label || !epd_ground_of(scene, label)->flat)
            continue;
        const struct epd_ground *ground = epd_ground_of(scene, label);
        const bool grey =
            ground->ink == EPD_NO_INK && epd_chroma(ground->colour) <= EPD_FLAT_GREY_CHROMA;
        store_where(sheet->fixed + at, own, grey ? EPD_ANY_GREY : ground->ink);
        store_where(sheet->r + at, own, ground->colour.r);
        store_where(sheet->g + at, own, ground->colour.g);
        store_where(sheet->b + at, own, ground->colour.b);
        painted = true;
    }
    return painted;
}

bool epd_paint_grounds(struct epd_scene *scene)
{
    bool any_flat = false, painted = false;
    for (size_t label = 1; label <= epd_ground_count(scene); label++)
        any_flat |= epd_ground_of(scene, label)->flat;
    const size_t end = scene->words.end * EPD_WORD_BITS;
    for (size_t at = scene->words.first * EPD_WORD_BITS; any_flat && at < end; at += BYTE_LANES)
        painted |= paint_lanes(scene, at);
    return painted;
}

static double squared_distance(struct epd_triple a, struct epd_triple b)
{
    double sum = 0;
    for (size_t i = 0; i < 3; i++)
        sum += (a.v[i] - b.v[i]) * (a.v[i] - b.v[i]);
    return sum;
}

/* The ink of the line between two grounds, or EPD_NO_INK. */
static uint8_t seam_ink(const struct epd_scene *scene, const struct epd_ground *a,
                        const struct epd_ground *b)
{
    if (!a->flat || !b->flat || (a->exact && b->exact) ||
        squared_distance(epd_source_lab(a->colour), epd_source_lab(b->colour)) <
            plainly_different * plainly_different)
        return EPD_NO_INK;
    const struct epd_triple printed = epd_printed_lab(scene, a);
    return squared_distance(printed, epd_printed_lab(scene, b)) <
                   hardly_different * hardly_different
               ? (uint8_t)epd_farthest_ink(scene, printed.v[0])
               : EPD_NO_INK;
}

/* The pairs of grounds that were met lately. */
struct seams {
    uint32_t pairs[256];
    uint8_t inks[256];
};

static void paint_seam(struct epd_scene *scene, struct seams *seams, size_t at, size_t next)
{
    const uint32_t a = scene->labels[at] & EPD_GROUND_BITS,
                   b = scene->labels[next] & EPD_GROUND_BITS;
    if (!a || !b || a == b || ((scene->states[at] | scene->states[next]) & EPD_STROKE))
        return;
    const uint32_t pair = EPD_MIN(a, b) << 16 | EPD_MAX(a, b);
    const size_t slot = (EPD_MIN(a, b) * 31 + EPD_MAX(a, b)) % EPD_COUNT(seams->pairs);
    if (seams->pairs[slot] != pair) {
        seams->pairs[slot] = pair;
        seams->inks[slot] =
            seam_ink(scene, epd_ground_of(scene, pair >> 16), epd_ground_of(scene, pair));
    }
    if (seams->inks[slot] != EPD_NO_INK)
        epd_sheet_fix(scene->sheet, scene->sheet->fixed[at] & EPD_EXACT ? next : at,
                      seams->inks[slot]);
}

void epd_paint_seams(struct epd_scene *scene)
{
    const size_t stride = scene->sheet->stride, end = scene->words.end * EPD_WORD_BITS;
    struct seams seams = {{0}, {0}};
    for (size_t at = scene->words.first * EPD_WORD_BITS; at < end; at += WORD_LANES) {
        const word_lanes here = words_load(scene->labels + at) & EPD_GROUND_BITS;
        const word_lanes right = words_load(scene->labels + at + 1) & EPD_GROUND_BITS;
        const word_lanes below = words_load(scene->labels + at + stride) & EPD_GROUND_BITS;
        const word_lanes same =
            (here == 0) | (((here == right) | (right == 0)) & ((here == below) | (below == 0)));
        if (bytes_top_bits((byte_lanes)same) == UINT16_MAX)
            continue;
        for (size_t x = at; x < at + WORD_LANES; x++) {
            paint_seam(scene, &seams, x, x + 1);
            paint_seam(scene, &seams, x, x + stride);
        }
    }
}
