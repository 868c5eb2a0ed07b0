/* SPDX-License-Identifier: MIT */
#include "converters/colour/gamut.h"

#include <float.h>
#include <math.h>

enum { SEARCH_STEPS = 4 };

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

/* Gauss-Newton: solve with CIELAB flattened about the last answer, until that was close enough. */
static struct blend nearest_in_wedge(const struct epd_gamut *gamut, const struct epd_wedge *wedge,
                                     const struct tangent *goal)
{

    struct blend best = {{1}, DBL_MAX};
    struct tangent near = *goal;
    for (int step = 0; step < SEARCH_STEPS; step++) {
        struct epd_triple offsets[EPD_WEDGE_INKS], mixed = {{0}};
        struct products dot = {{{0}}};
        for (size_t i = 0; i < wedge->count; i++) {
            offsets[i] = offset_from(goal, &near, gamut->inks[wedge->inks[i]]);
            for (size_t j = 0; j <= i; j++)
                dot.of[i][j] = dot.of[j][i] = dot_product(offsets[i], offsets[j]);
        }
        struct blend blend = nearest_on_face(&dot, (1U << wedge->count) - 1);
        for (size_t i = 0; i < wedge->count; i++)
            for (size_t c = 0; c < 3; c++)
                mixed.v[c] += blend.shares[i] * gamut->inks[wedge->inks[i]].v[c];
        near = tangent_at(mixed);
        const struct epd_triple miss = offset_from(goal, &near, mixed);
        const double foreseen = blend.distance;
        blend.distance = dot_product(miss, miss);
        if (blend.distance < best.distance)
            best = blend;
        if (fabs(blend.distance - foreseen) < 0.02 + 0.002 * blend.distance)
            break;
    }
    return best;
}

void epd_gamut_mix(const struct epd_gamut *gamut, struct epd_light colour,
                   double shares[EPD_MAX_PALETTE_INKS])
{
    for (size_t c = 0; c < 3; c++)
        colour.rgb[c] = gamut->black.rgb[c] + (1 - gamut->black.rgb[c]) * colour.rgb[c];
    const struct tangent goal = tangent_at(epd_xyz_from_light(colour));

    const struct epd_wedge *wedge = &gamut->wedges[0];
    struct blend best = nearest_in_wedge(gamut, wedge, &goal);
    /* A blend of both coloured inks lies between their hues, where no other wedge reaches. */
    for (size_t i = 1; i < gamut->wedge_count && !(best.shares[2] > 0 && best.shares[3] > 0); i++) {
        const struct blend blend = nearest_in_wedge(gamut, &gamut->wedges[i], &goal);
        if (blend.distance < best.distance) {
            best = blend;
            wedge = &gamut->wedges[i];
        }
    }
    for (size_t i = 0; i < EPD_MAX_PALETTE_INKS; i++)
        shares[i] = 0;
    for (size_t i = 0; i < wedge->count; i++)
        shares[wedge->inks[i]] = best.shares[i];
}
