/* SPDX-License-Identifier: MIT */
#include "converters/colour/gamut.h"

#include <float.h>
#include <math.h>

enum { SEARCH_STEPS = 8, MOST_HALVINGS = 3, FAR_OUTSIDE = 34 /* in CIELAB units */ };

/* A point among a wedge's inks, and its squared distance from the goal. */
struct blend {
    double shares[EPD_WEDGE_INKS];
    double distance;
};

/* The dot products of a wedge's inks, each taken as its offset from the goal. */
struct products {
    double of[EPD_WEDGE_INKS][EPD_WEDGE_INKS];
};

/* CIELAB near one colour, where it is as good as linear. */
struct tangent {
    struct epd_triple xyz, curved, slope;
};

void epd_gamut_init(struct epd_gamut *gamut, const struct epd_palette *palette)
{
    static const enum epd_ink by_hue[] = {EPD_INK_RED, EPD_INK_YELLOW, EPD_INK_GREEN, EPD_INK_BLUE};
    *gamut = (struct epd_gamut){.black = epd_ink_on_paper(palette, EPD_INK_BLACK)};
    for (size_t i = 0; i < palette->count; i++)
        gamut->inks[i] = epd_xyz_from_light(epd_ink_on_paper(palette, i));

    uint8_t ring[EPD_COUNT(by_hue)];
    size_t count = 0;
    for (size_t i = 0; i < EPD_COUNT(by_hue); i++) {
        const int place = epd_palette_find(palette, by_hue[i]);
        if (place >= 0)
            ring[count++] = (uint8_t)place;
    }
    gamut->wedge_count = count == 2 ? 1 : count;
    for (size_t i = 0; i < gamut->wedge_count; i++)
        gamut->wedges[i] = (struct epd_wedge){
            count == 1 ? 3 : 4, {EPD_INK_BLACK, EPD_INK_WHITE, ring[i], ring[(i + 1) % count]}};
}

/* The nearest point of the line, plane or space through the inks whose bits are set in `face`. */
static struct blend project(const struct products *dot, unsigned face)
{
    size_t ink[EPD_WEDGE_INKS] = {0}, count = 0;
    for (size_t i = 0; i < EPD_WEDGE_INKS; i++)
        if (face >> i & 1)
            ink[count++] = i;

    /* Least squares along the edges from the first ink. The ridge copes with equal inks. */
    const size_t base = ink[0];
    const double own = dot->of[base][base];
    double matrix[EPD_WEDGE_INKS][EPD_WEDGE_INKS], pull[EPD_WEDGE_INKS];
    for (size_t i = 1; i < count; i++) {
        pull[i] = own - dot->of[base][ink[i]];
        for (size_t j = i; j < count; j++)
            matrix[i][j] = dot->of[ink[i]][ink[j]] - dot->of[base][ink[j]] + pull[i];
        matrix[i][i] += 1e-9 * (1 + own + dot->of[ink[i]][ink[i]]);
    }
    struct blend blend = {.distance = own};
    for (size_t i = 1; i < count; i++) {
        const double inverse = 1 / matrix[i][i];
        blend.distance -= pull[i] * pull[i] * inverse;
        for (size_t j = i + 1; j < count; j++) {
            const double factor = matrix[i][j] * inverse;
            for (size_t k = j; k < count; k++)
                matrix[j][k] -= factor * matrix[i][k];
            pull[j] -= factor * pull[i];
        }
        matrix[i][i] = inverse;
    }
    blend.shares[base] = 1;
    for (size_t i = count; i-- > 1;) {
        for (size_t j = i + 1; j < count; j++)
            pull[i] -= matrix[i][j] * blend.shares[ink[j]];
        blend.shares[ink[i]] = pull[i] * matrix[i][i];
        blend.shares[base] -= blend.shares[ink[i]];
    }
    return blend;
}

/* If the projection needs less than none of some inks, the answer lacks one of those. */
static struct blend nearest_on_face(const struct products *dot, unsigned face)
{
    const struct blend free_blend = project(dot, face);
    struct blend best = free_blend;
    bool outside = false;
    for (size_t i = 0; i < EPD_WEDGE_INKS; i++) {
        if (free_blend.shares[i] >= 0)
            continue;
        const struct blend blend = nearest_on_face(dot, face & ~(1U << i));
        if (!outside || blend.distance < best.distance)
            best = blend;
        outside = true;
    }
    return best;
}

static struct tangent tangent_at(struct epd_triple xyz)
{
    struct tangent tangent = {.xyz = xyz};
    for (size_t c = 0; c < 3; c++)
        tangent.curved.v[c] = epd_lab_curve(xyz.v[c], &tangent.slope.v[c]);
    return tangent;
}

static struct epd_triple offset_from(const struct tangent *goal, const struct tangent *near,
                                     struct epd_triple xyz)
{
    double d[3];
    for (size_t c = 0; c < 3; c++)
        d[c] =
            near->curved.v[c] + near->slope.v[c] * (xyz.v[c] - near->xyz.v[c]) - goal->curved.v[c];
    return epd_lab_from_curved(d[0], d[1], d[2]);
}

static double dot_product(struct epd_triple a, struct epd_triple b)
{
    return a.v[0] * b.v[0] + a.v[1] * b.v[1] + a.v[2] * b.v[2];
}

static struct tangent tangent_at_blend(const struct epd_gamut *gamut, const struct epd_wedge *wedge,
                                       const struct blend *blend)
{
    struct epd_triple mixed = {{0}};
    for (size_t i = 0; i < wedge->count; i++)
        for (size_t c = 0; c < 3; c++)
            mixed.v[c] += blend->shares[i] * gamut->inks[wedge->inks[i]].v[c];
    return tangent_at(mixed);
}

static double squared_distance(const struct tangent *a, const struct tangent *b)
{
    const struct epd_triple offset = offset_from(a, b, b->xyz);
    return dot_product(offset, offset);
}

static struct blend nearest_if_flat(const struct epd_gamut *gamut, const struct epd_wedge *wedge,
                                    const struct tangent *goal, const struct tangent *near)
{
    struct epd_triple offsets[EPD_WEDGE_INKS];
    struct products dot = {{{0}}};
    for (size_t i = 0; i < wedge->count; i++) {
        offsets[i] = offset_from(goal, near, gamut->inks[wedge->inks[i]]);
        for (size_t j = 0; j <= i; j++)
            dot.of[i][j] = dot.of[j][i] = dot_product(offsets[i], offsets[j]);
    }
    return nearest_on_face(&dot, (1U << wedge->count) - 1);
}

/*
 * Gauss-Newton: solve with CIELAB flattened about the last answer, until that hardly moves. Far
 * outside the gamut a step can overshoot, and is then halved.
 */
static struct blend nearest_in_wedge(const struct epd_gamut *gamut, const struct epd_wedge *wedge,
                                     const struct tangent *goal)
{
    const double settled = 2;
    struct blend best = {{1}, DBL_MAX};
    struct tangent near = *goal;
    for (int step = 0; step < SEARCH_STEPS; step++) {
        struct blend blend = nearest_if_flat(gamut, wedge, goal, &near);
        struct tangent next = tangent_at_blend(gamut, wedge, &blend);
        for (int halvings = 0; squared_distance(goal, &next) > best.distance; halvings++) {
            if (halvings == MOST_HALVINGS)
                return best;
            for (size_t i = 0; i < wedge->count; i++)
                blend.shares[i] = (blend.shares[i] + best.shares[i]) / 2;
            next = tangent_at_blend(gamut, wedge, &blend);
        }
        best = blend;
        best.distance = squared_distance(goal, &next);
        if (squared_distance(&near, &next) < settled)
            break;
        near = next;
    }
    return best;
}

/* Returns the distance that is left. */
static double nearest_mix(const struct epd_gamut *gamut, const struct tangent *goal,
                          double shares[EPD_MAX_PALETTE_INKS])
{
    const struct epd_wedge *wedge = &gamut->wedges[0];
    struct blend best = nearest_in_wedge(gamut, wedge, goal);
    /* A blend of both coloured inks lies between their hues, where no other wedge reaches. */
    for (size_t i = 1; i < gamut->wedge_count && !(best.shares[2] > 0 && best.shares[3] > 0); i++) {
        const struct blend blend = nearest_in_wedge(gamut, &gamut->wedges[i], goal);
        if (blend.distance < best.distance) {
            best = blend;
            wedge = &gamut->wedges[i];
        }
    }
    for (size_t i = 0; i < EPD_MAX_PALETTE_INKS; i++)
        shares[i] = 0;
    for (size_t i = 0; i < wedge->count; i++)
        shares[wedge->inks[i]] = best.shares[i];
    return sqrt(best.distance);
}

/* The colour of the same lightness and hue, with this much less chroma. */
static struct tangent duller(const struct tangent *colour, double less)
{
    const double *curved = colour->curved.v;
    const struct epd_triple lab = epd_lab_from_curved(curved[0], curved[1], curved[2]);
    const double chroma = sqrt(lab.v[1] * lab.v[1] + lab.v[2] * lab.v[2]);
    const double kept = chroma > less ? 1 - less / chroma : 0;
    struct epd_triple xyz;
    for (size_t c = 0; c < 3; c++)
        xyz.v[c] = epd_lab_uncurve(curved[1] + kept * (curved[c] - curved[1]));
    return tangent_at(xyz);
}

void epd_gamut_mix(const struct epd_gamut *gamut, struct epd_light colour,
                   double shares[EPD_MAX_PALETTE_INKS])
{
    for (size_t c = 0; c < 3; c++)
        colour.rgb[c] = gamut->black.rgb[c] + (1 - gamut->black.rgb[c]) * colour.rgb[c];
    struct tangent goal = tangent_at(epd_xyz_from_light(colour));
    const double distance = nearest_mix(gamut, &goal, shares);

    /* From farther off, a trace of the hue outweighs lightness: a bluish black would take a sky. */
    if (distance > FAR_OUTSIDE) {
        goal = duller(&goal, distance - FAR_OUTSIDE);
        nearest_mix(gamut, &goal, shares);
    }
}
