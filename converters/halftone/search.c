/* SPDX-License-Identifier: MIT */
#include "converters/halftone/search.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>

enum {
    REACH = 7, /* of the eye's blur applied twice */
    SPAN = 2 * REACH + 1,
    BAND_ROWS = 24,   /* two bands with one between them touch no pixel in common */
    WAKING_REACH = 3, /* a change matters little to pixels farther off */
    MAX_PASSES = 12,
    MAX_THREADS = 16,
    X_LEVELS = 3,
    Z_LEVELS = 6,
    NEIGHBOURS = 8,
};

struct pixel {
    uint8_t ink;
    epd_ink_set allowed; /* empty outside the spans */
    uint8_t hue;         /* which of the `changes` hold here */
    uint8_t settled;     /* nothing near has changed since the pixel was last tried */
};

/*
 * What replacing one ink by another does near one hue. CIELAB is linear there, but for a factor
 * that depends on lightness and alters no decision.
 */
struct change {
    float_lanes slope; /* its dot product with the felt error is the first-order cost */
    float size;        /* its squared length in CIELAB */
};

struct epd_search {
    uint32_t width, height;
    ptrdiff_t stride;
    float_lanes inks[(EPD_INK_LIGHT_GREY + 1)]; /* XYZ */
    float overlap[SPAN][SPAN];       /* of two blurred dots, by their offset */
    float overlap_along[SPAN];
    struct change changes[X_LEVELS * Z_LEVELS][(EPD_INK_LIGHT_GREY + 1)][EPD_INK_COUNT];

    /* Both have a margin of REACH. */
    struct pixel *pixels;
    float_lanes *felt; /* the error in XYZ, blurred twice */
    float_lanes *line; /* room for SPAN rows */

    atomic_uint next_band;
    atomic_bool changed;
};

/* Far above rounding errors, so that no swap is made back and forth. */
static const float least_gain = 1e-4F;

/* The true figure is 0.5, at which the lone dots that make a deep shadow's tone would all go. */
static const float lone_change_cost = 0.7F;

/* X / Y and Z / Y, to the power 2/3, at the middle of each level of hue. */
static const float x_ratios[X_LEVELS] = {1.0F, 1.17F, 1.4F};
static const float z_ratios[Z_LEVELS] = {0.25F, 0.4F, 0.56F, 0.76F, 1.0F, 1.5F};

static size_t level_of(float share, float luminance, const float *ratios, size_t count)
{
    size_t level = 0;
    for (size_t i = 1; i < count; i++) {
        const float border = (ratios[i - 1] + ratios[i]) / 2;
        level += share * share > border * border * border * luminance * luminance;
    }
    return level;
}

static uint8_t hue_of(float_lanes xyz)
{
    xyz += 0.01F; /* CIELAB's curve is straight near black */
    return (uint8_t)(level_of(xyz[0], xyz[1], x_ratios, X_LEVELS) * Z_LEVELS +
                     level_of(xyz[2], xyz[1], z_ratios, Z_LEVELS));
}

static float dot(float_lanes a, float_lanes b)
{
    const float_lanes product = a * b;
    return product[0] + product[1] + product[2];
}

static struct change change_of(float_lanes step, size_t hue)
{
    const float x = 1 / x_ratios[hue / Z_LEVELS], z = 1 / z_ratios[hue % Z_LEVELS];
    const float_lanes lab[3] = {{0, 1.16F, 0}, {5 * x, -5, 0}, {0, 2, -2 * z}};
    struct change change = {0};
    for (size_t i = 0; i < 3; i++)
        change.slope += lab[i] * dot(lab[i], step);
    change.size = dot(change.slope, step);
    return change;
}

/* The eye's blur is a Gaussian of sigma 1.5 pixels. */
static void init_overlap(struct epd_search *search)
{
    static const float bell[] = {0.0039F, 0.0286F, 0.1353F, 0.4111F, 0.8007F, 1,
                                 0.8007F, 0.4111F, 0.1353F, 0.0286F, 0.0039F};
    float *along = search->overlap_along;
    for (size_t offset = 0; offset <= REACH; offset++) {
        for (size_t i = offset; i < EPD_COUNT(bell); i++)
            along[REACH + offset] += bell[i] * bell[i - offset];
        along[REACH - offset] = along[REACH + offset];
    }
    for (size_t y = 0; y < SPAN; y++)
        for (size_t x = 0; x < SPAN; x++)
            search->overlap[y][x] = along[y] * along[x];
}

struct epd_search *epd_search_new(const struct epd_palette *palette, uint32_t width,
                                  uint32_t height, struct epd_error *error)
{
    struct epd_search *search = epd_alloc(1, sizeof(*search), error);
    if (!search)
        return NULL;
    search->width = width;
    search->height = height;
    search->stride = (ptrdiff_t)width + 2 * REACH;
    const size_t count = (size_t)search->stride * (height + 2 * REACH);
    search->pixels = epd_alloc(count, sizeof(*search->pixels), error);
    search->felt = epd_alloc(count, sizeof(*search->felt), error);
    search->line = epd_alloc((size_t)search->stride * SPAN, sizeof(*search->line), error);
    if (!search->pixels || !search->felt || !search->line) {
        epd_search_free(search);
        return NULL;
    }
    for (size_t i = 0; i < palette->count; i++) {
        const struct epd_triple xyz = epd_xyz_from_light(epd_ink_on_paper(palette, i));
        search->inks[palette->inks[i]] =
            (float_lanes){(float)xyz.v[0], (float)xyz.v[1], (float)xyz.v[2]};
    }
    for (size_t hue = 0; hue < EPD_COUNT(search->changes); hue++)
        for (size_t from = 0; from < (EPD_INK_LIGHT_GREY + 1); from++)
            for (size_t to = 0; to < (EPD_INK_LIGHT_GREY + 1); to++)
                search->changes[hue][from][to] =
                    change_of(search->inks[to] - search->inks[from], hue);
    init_overlap(search);
    return search;
}

void epd_search_free(struct epd_search *search)
{
    if (!search)
        return;
    free(search->pixels);
    free(search->felt);
    free(search->line);
    free(search);
}

static ptrdiff_t row_start(const struct epd_search *search, uint32_t y)
{
    return ((ptrdiff_t)y + REACH) * search->stride + REACH;
}

void epd_search_add_span(struct epd_search *search, struct epd_mixes mixes, size_t start,
                         size_t end, uint32_t y, const uint8_t *inks)
{
    struct pixel *pixels = search->pixels + row_start(search, y);
    float_lanes *errors = search->felt + row_start(search, y);
    for (size_t x = start; x < end; x++) {
        const word_lanes mix = epd_mix_at(mixes, x);
        float_lanes wanted = {0};
        unsigned allowed = 0;
        for (size_t ink = 0; ink < (EPD_INK_LIGHT_GREY + 1); ink++) {
            wanted += search->inks[ink] * ((float)mix[ink] / EPD_WHOLE_MIX);
            allowed |= (unsigned)(mix[ink] > 0) << ink;
        }
        pixels[x] = (struct pixel){inks[x], (epd_ink_set)allowed, hue_of(wanted), false};
        errors[x] = search->inks[inks[x]] - wanted;
    }
}

/* In place: rows blurred sideways wait in `line` until the rows below them are done too. */
static void blur_errors(struct epd_search *search)
{
    const float *along = search->overlap_along;
    const size_t width = search->width;
    for (uint32_t y = 0; y < search->height + REACH; y++) {
        const float_lanes *source = search->felt + row_start(search, y) - REACH;
        float_lanes *line = search->line + y % SPAN * width;
        for (size_t x = 0; x < width; x++) {
            float_lanes sum = {0};
#pragma GCC unroll 16
            for (size_t i = 0; i < SPAN; i++)
                sum += source[x + i] * along[i];
            line[x] = sum;
        }
        if (y < REACH)
            continue;
        float_lanes *felt = search->felt + row_start(search, y - REACH);
        memset(felt, 0, width * sizeof(*felt));
        for (size_t i = 0; i < SPAN; i++) {
            const float weight = along[i];
            line = search->line + (y + 1 + i) % SPAN * width;
            for (size_t x = 0; x < width; x++)
                felt[x] += line[x] * weight;
        }
    }
}

static void set_ink(struct epd_search *search, ptrdiff_t at, uint8_t ink)
{
    const float_lanes step = search->inks[ink] - search->inks[search->pixels[at].ink];
    search->pixels[at].ink = ink;
    float_lanes across[SPAN];
    for (size_t x = 0; x < SPAN; x++)
        across[x] = step * search->overlap_along[x];
    for (ptrdiff_t y = -REACH; y <= REACH; y++) {
        float_lanes *felt = search->felt + at + y * search->stride - REACH;
        const float weight = search->overlap_along[y + REACH];
#pragma GCC unroll 16
        for (size_t x = 0; x < SPAN; x++)
            felt[x] += across[x] * weight;
    }
    for (ptrdiff_t y = -WAKING_REACH; y <= WAKING_REACH; y++)
        for (ptrdiff_t x = -WAKING_REACH; x <= WAKING_REACH; x++)
            search->pixels[at + y * search->stride + x].settled = false;
}

/* Makes the best swap with a neighbour or change of ink, if any lowers the error. */
static bool improve(struct epd_search *search, ptrdiff_t at)
{
    static const int8_t offsets[NEIGHBOURS][2] = {{-1, -1}, {0, -1}, {1, -1}, {-1, 0},
                                                  {1, 0},   {-1, 1}, {0, 1},  {1, 1}};
    const struct pixel pixel = search->pixels[at];
    const struct change *changes = search->changes[pixel.hue][pixel.ink];
    const float_lanes felt = search->felt[at];
    const float own = search->overlap[REACH][REACH];
    float lowest = -least_gain;
    ptrdiff_t partner = at;
    uint8_t ink = pixel.ink;
#pragma GCC unroll 8
    for (size_t i = 0; i < NEIGHBOURS; i++) {
        const ptrdiff_t other = at + offsets[i][1] * search->stride + offsets[i][0];
        const struct pixel *neighbour = &search->pixels[other];
        const struct change *change = &changes[neighbour->ink];
        const float apart = own - search->overlap[REACH + offsets[i][1]][REACH + offsets[i][0]];
        const float cost = dot(change->slope, felt - search->felt[other]) + change->size * apart;
        if (cost < lowest && epd_ink_set_has(pixel.allowed, neighbour->ink) &&
            epd_ink_set_has(neighbour->allowed, pixel.ink)) {
            lowest = cost;
            partner = other;
            ink = neighbour->ink;
        }
    }
    for (unsigned rest = pixel.allowed; rest; rest &= rest - 1) {
        const uint8_t to = (uint8_t)__builtin_ctz(rest);
        const float cost = dot(changes[to].slope, felt) + changes[to].size * own * lone_change_cost;
        if (cost < lowest) {
            lowest = cost;
            partner = at;
            ink = to;
        }
    }
    if (ink == pixel.ink)
        return false;
    if (partner != at)
        set_ink(search, partner, pixel.ink);
    set_ink(search, at, ink);
    return true;
}

/* Takes every second band until none is left. */
static void *improve_bands(void *argument)
{
    struct epd_search *search = argument;
    bool changed = false;
    for (;;) {
        const uint32_t top = atomic_fetch_add(&search->next_band, 2) * BAND_ROWS;
        if (top >= search->height)
            break;
        for (uint32_t y = top; y < EPD_MIN(top + BAND_ROWS, search->height); y++) {
            const ptrdiff_t start = row_start(search, y);
            for (ptrdiff_t at = start; at < start + (ptrdiff_t)search->width; at++) {
                struct pixel *pixel = &search->pixels[at];
                if (pixel->settled || (pixel->allowed & (pixel->allowed - 1)) == 0)
                    continue;
                pixel->settled = true;
                changed |= improve(search, at);
            }
        }
    }
    if (changed)
        atomic_store(&search->changed, true);
    return NULL;
}

static void improve_alternate_bands(struct epd_search *search, uint32_t first, uint32_t threads)
{
    pthread_t helpers[MAX_THREADS];
    size_t started = 0;
    atomic_store(&search->next_band, first);
    while (started + 1 < threads &&
           pthread_create(&helpers[started], NULL, improve_bands, search) == 0)
        started++;
    improve_bands(search);
    while (started > 0)
        pthread_join(helpers[--started], NULL);
}

void epd_search_run(struct epd_search *search, uint32_t threads)
{
    threads = EPD_MIN(threads, EPD_MIN(MAX_THREADS, search->height / (2 * BAND_ROWS)));
    blur_errors(search);
    for (int pass = 0; pass < MAX_PASSES; pass++) {
        improve_alternate_bands(search, 0, threads);
        improve_alternate_bands(search, 1, threads);
        if (!atomic_exchange(&search->changed, false))
            break;
    }
}

void epd_search_copy_row(const struct epd_search *search, uint32_t y, uint8_t *inks)
{
    const struct pixel *pixels = search->pixels + row_start(search, y);
    for (size_t x = 0; x < search->width; x++)
        if (pixels[x].allowed)
            inks[x] = pixels[x].ink;
}
