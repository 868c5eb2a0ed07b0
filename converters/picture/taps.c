/* SPDX-License-Identifier: MIT */
#include "converters/picture/taps.h"

#include <stdlib.h>

enum { CUBIC_RADIUS = 2, RAW_WEIGHT_ONE = 1 << 20 };

/* The axis in a unit so fine that every pixel's centre and edge falls on a whole number. */
struct grid {
    enum epd_filter filter;
    bool mirrored;
    int64_t decoded_count;
    int64_t decoded_pitch;
    int64_t resized_pitch;
    int64_t origin; /* where in the first decoded pixel the source starts */
    int64_t reach;  /* a pixel whose centre is this far away has no weight */
};

static struct grid grid_of(struct epd_axis axis, uint32_t shrink, enum epd_filter filter)
{
    const int64_t decoded_pitch = 2 * (int64_t)axis.scaled * shrink;
    const int64_t resized_pitch = 2 * (int64_t)axis.source;
    return (struct grid){
        .filter = filter,
        .mirrored = axis.mirrored,
        .decoded_count = EPD_DIV_ROUND_UP(axis.skipped % shrink + axis.source, shrink),
        .origin = 2 * (int64_t)axis.scaled * (axis.skipped % shrink),
        .decoded_pitch = decoded_pitch,
        .resized_pitch = resized_pitch,
        .reach = filter == EPD_FILTER_CUBIC ? CUBIC_RADIUS * EPD_MAX(decoded_pitch, resized_pitch)
                                            : (decoded_pitch + resized_pitch) / 2,
    };
}

static int64_t centre_of(int64_t pixel, int64_t pitch)
{
    return pixel * pitch + pitch / 2;
}

static int64_t resized_centre(const struct grid *grid, uint32_t resized)
{
    return grid->origin + centre_of(resized, grid->resized_pitch);
}

static struct epd_tap_span span_of(const struct grid *grid, uint32_t resized)
{
    const int64_t pitch = grid->decoded_pitch;
    const int64_t centre = resized_centre(grid, resized);
    if (grid->filter == EPD_FILTER_NEAREST)
        return (struct epd_tap_span){(uint32_t)((centre - grid->mirrored) / pitch), 1};
    const int64_t first = EPD_MAX(centre - grid->reach + pitch / 2, 0) / pitch;
    const int64_t end = EPD_DIV_ROUND_UP(centre + grid->reach - pitch / 2, pitch);
    return (struct epd_tap_span){(uint32_t)first,
                                 (uint32_t)(EPD_MIN(end, grid->decoded_count) - first)};
}

/*
 * As sharp as Lanczos to the eye, but with no second lobe, whose ripple beside text would be
 * dithered into specks on the white.
 */
static double catmull_rom(double x)
{
    return x < 1 ? (1.5 * x - 2.5) * x * x + 1 : ((-0.5 * x + 2.5) * x - 4) * x + 2;
}

static int32_t raw_weight(const struct grid *grid, uint32_t resized, uint32_t decoded)
{
    const int64_t distance =
        llabs(centre_of(decoded, grid->decoded_pitch) - resized_centre(grid, resized));
    if (grid->filter != EPD_FILTER_CUBIC) {
        const int64_t narrower = EPD_MIN(grid->decoded_pitch, grid->resized_pitch);
        return (int32_t)EPD_DIV_ROUND_UP(EPD_MIN(grid->reach - distance, narrower) * RAW_WEIGHT_ONE,
                                         narrower);
    }
    const double x = (double)(distance * CUBIC_RADIUS) / (double)grid->reach;
    return (int32_t)(catmull_rom(x) * RAW_WEIGHT_ONE);
}

/* Ties go to the even number, the one rule that gives the same from either end of a span. */
static int32_t share_of(int64_t part, int64_t total)
{
    const int64_t positive = (part + total) * EPD_WEIGHT_ONE;
    const int64_t quotient = positive / total;
    const bool round_up = 2 * (positive % total) + quotient % 2 > total;
    return (int32_t)(quotient + round_up - EPD_WEIGHT_ONE);
}

/* The running sum is rounded, not each weight, so that rounding errors never add up. */
static void weigh(const struct grid *grid, uint32_t resized, struct epd_tap_span span,
                  int32_t *weights)
{
    int64_t total = 0;
    for (uint32_t i = 0; i < span.count; i++) {
        weights[i] = raw_weight(grid, resized, span.first + i);
        total += weights[i];
    }
    int64_t running = 0;
    int32_t given = 0;
    for (uint32_t i = 0; i < span.count; i++) {
        running += weights[i];
        weights[i] = share_of(running, total) - given;
        given += weights[i];
    }
}

bool epd_taps_make(struct epd_taps *taps, struct epd_axis axis, uint32_t shrink,
                   enum epd_filter filter, struct epd_error *error)
{
    const struct grid grid = grid_of(axis, shrink, filter);
    *taps = (struct epd_taps){
        .count = axis.count,
        .used.first = span_of(&grid, axis.first).first,
        .spans = epd_alloc(axis.count, sizeof *taps->spans, error),
    };
    if (!taps->spans)
        return false;
    for (uint32_t i = 0; i < axis.count; i++) {
        taps->spans[i] = span_of(&grid, axis.first + i);
        taps->stride = EPD_MAX(taps->stride, taps->spans[i].count);
    }
    taps->weights = epd_alloc((size_t)axis.count * taps->stride, sizeof *taps->weights, error);
    if (!taps->weights)
        return false;
    for (uint32_t i = 0; i < axis.count; i++) {
        struct epd_tap_span *span = &taps->spans[i];
        weigh(&grid, axis.first + i, *span, taps->weights + (size_t)i * taps->stride);
        span->first -= taps->used.first;
        taps->used.count = span->first + span->count;
    }
    taps->used.first += axis.skipped / shrink;
    return true;
}

void epd_taps_release(struct epd_taps *taps)
{
    free(taps->spans);
    free(taps->weights);
    *taps = (struct epd_taps){0};
}
