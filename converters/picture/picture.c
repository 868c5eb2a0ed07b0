/* SPDX-License-Identifier: MIT */
#include "converters/picture/picture.h"

#include <stdlib.h>
#include <string.h>

#include "converters/picture/relay.h"
#include "converters/picture/resize.h"

/* A decoder shrinks encoded values, not light, so it is only asked to where that saves much. */
enum { MAX_UNSHRUNK_PIXELS = 1 << 21 };

struct stages {
    struct epd_flattener *flattener;
    struct epd_resizer *resizer;
};

struct held_rows {
    uint8_t *next;
    size_t row_bytes;
};

/* Never to fewer pixels than the scaled picture has. */
static uint32_t choose_shrink(const struct epd_decoder *decoder,
                              const struct epd_placement *placement)
{
    const struct epd_size size = {placement->across.source, placement->down.source};
    uint32_t shrink = 1;
    while (shrink < decoder->max_shrink &&
           (size.width / shrink) * (size.height / shrink) > MAX_UNSHRUNK_PIXELS &&
           size.width / (2 * shrink) >= placement->across.scaled &&
           size.height / (2 * shrink) >= placement->down.scaled)
        shrink *= 2;
    return shrink;
}

static double reduction_of(struct epd_axis axis, uint32_t shrink)
{
    const uint64_t scaled = (uint64_t)axis.scaled * shrink;
    return scaled % axis.source == 0 ? 1 : axis.source / (double)scaled;
}

double epd_picture_reduction(const struct epd_decoder *decoder,
                             const struct epd_placement *placement)
{
    const uint32_t shrink = choose_shrink(decoder, placement);
    return (reduction_of(placement->across, shrink) + reduction_of(placement->down, shrink)) / 2;
}

static void flatten_and_resize(void *context, const uint8_t *row)
{
    const struct stages *stages = context;
    epd_resizer_push_row(stages->resizer, epd_flatten_row(stages->flattener, row));
}

static bool draw_as_stored(struct epd_decoder *decoder, const struct epd_picture_plan *plan,
                           struct epd_row_sink sink, struct epd_error *error)
{
    const struct epd_resize_plan resize = {
        .across = plan->placement.across,
        .down = plan->placement.down,
        .shrink = choose_shrink(decoder, &plan->placement),
        .kernels = epd_resize_kernels_fastest(),
    };
    if (!epd_decoder_start(decoder, resize.shrink, error))
        return false;
    struct stages stages = {
        .flattener = epd_flattener_new(decoder, plan->shading, plan->background, error),
        .resizer = epd_resizer_new(&resize, sink, error),
    };
    const struct epd_row_sink first_stage = {flatten_and_resize, &stages};
    const bool drawn = stages.flattener && stages.resizer &&
                       epd_relay_rows(decoder, first_stage, plan->threads, error);
    epd_resizer_free(stages.resizer);
    epd_flattener_free(stages.flattener);
    return drawn;
}

static void hold_row(void *context, const uint8_t *row)
{
    struct held_rows *held = context;
    memcpy(held->next, row, held->row_bytes);
    held->next += held->row_bytes;
}

/* Turning needs every row, so it comes after resizing, when the picture is small. */
static bool draw_turned(struct epd_decoder *decoder, const struct epd_picture_plan *plan,
                        struct epd_row_sink sink, struct epd_error *error)
{
    const struct epd_placement *placement = &plan->placement;
    const struct epd_size size = {placement->across.count, placement->down.count};
    uint8_t *pixels = epd_alloc((size_t)size.width * size.height + 1, EPD_RGB_BYTES, error);
    uint8_t *row = epd_alloc(placement->area.width + 1, EPD_RGB_BYTES, error);
    struct held_rows held = {pixels, (size_t)size.width * EPD_RGB_BYTES};
    const bool drawn = pixels && row &&
                       draw_as_stored(decoder, plan, (struct epd_row_sink){hold_row, &held}, error);
    const struct epd_raster raster = {pixels, size, EPD_RGB_BYTES};
    for (uint32_t y = 0; drawn && y < placement->area.height; y++) {
        epd_oriented_row(placement->orientation, &raster, y, row);
        sink.take(sink.context, row);
    }
    free(row);
    free(pixels);
    return drawn;
}

bool epd_picture_draw(struct epd_decoder *decoder, const struct epd_picture_plan *plan,
                      struct epd_row_sink sink, struct epd_error *error)
{
    const struct epd_orientation turn = plan->placement.orientation;
    if (turn.transpose || turn.mirror_x || turn.mirror_y)
        return draw_turned(decoder, plan, sink, error);
    return draw_as_stored(decoder, plan, sink, error);
}
