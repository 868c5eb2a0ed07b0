/* SPDX-License-Identifier: MIT */
#include "converters/picture/picture.h"

#include <stdlib.h>
#include <string.h>

#include "converters/picture/relay.h"

enum {
    /*
     * A decoder shrinks encoded values, not light, so it is only asked to where that saves much.
     * It is also the most that is held in order to be looked at.
     */
    MAX_SMALL_PIXELS = 1 << 21,
    /* Smoothed edges or a photo's shading take more. */
    MAX_HARD_EDGED_COLOURS = 16,
};

struct stages {
    struct epd_flattener *flattener;
    struct epd_resizer *resizer;
};

struct held_rows {
    uint8_t *next;
    size_t row_bytes;
};

static void flatten_and_resize(void *context, const uint8_t *row)
{
    const struct stages *stages = context;
    epd_resizer_push_row(stages->resizer, epd_flatten_row(stages->flattener, row));
}

static bool decode(const struct epd_picture *picture, const struct epd_resize_plan *resize,
                   struct epd_row_sink sink, struct epd_error *error)
{
    struct stages stages = {
        .flattener =
            epd_flattener_new(picture->decoder, picture->shading, picture->background, error),
        .resizer = epd_resizer_new(resize, sink, error),
    };
    const struct epd_row_sink first_stage = {flatten_and_resize, &stages};
    const bool drawn = stages.flattener && stages.resizer &&
                       epd_relay_rows(picture->decoder, first_stage, picture->threads, error);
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

static bool is_small(const struct epd_resize_plan *plan)
{
    return (plan->across.source / plan->shrink) * (plan->down.source / plan->shrink) <=
           MAX_SMALL_PIXELS;
}

static struct epd_axis unscaled_axis(uint32_t skipped, uint32_t length)
{
    return (struct epd_axis){
        .skipped = skipped, .source = length, .scaled = length, .count = length};
}

static bool is_hard_edged(const uint8_t *rgb, size_t pixels)
{
    const uint8_t *colours[MAX_HARD_EDGED_COLOURS] = {rgb};
    size_t count = 1;
    for (const uint8_t *end = rgb + pixels * EPD_RGB_BYTES; rgb < end; rgb += EPD_RGB_BYTES) {
        size_t known = 0;
        while (known < count && memcmp(colours[known], rgb, EPD_RGB_BYTES) != 0)
            known++;
        if (known == MAX_HARD_EDGED_COLOURS)
            return false;
        if (known == count)
            colours[count++] = rgb;
    }
    return true;
}

static bool look_at_source(struct epd_picture *picture, struct epd_error *error)
{
    struct epd_resize_plan *resize = &picture->resize;
    const struct epd_resize_plan crop = {
        .across = unscaled_axis(resize->across.skipped, resize->across.source),
        .down = unscaled_axis(resize->down.skipped, resize->down.source),
        .shrink = 1,
    };
    const size_t pixels = (size_t)crop.across.count * crop.down.count;
    picture->source = epd_alloc(pixels, EPD_RGB_BYTES, error);
    struct held_rows held = {picture->source, (size_t)crop.across.count * EPD_RGB_BYTES};
    if (!picture->source || !decode(picture, &crop, (struct epd_row_sink){hold_row, &held}, error))
        return false;
    resize->across.skipped = resize->down.skipped = 0;
    resize->hard_edged = is_hard_edged(picture->source, pixels);
    return true;
}

static bool enlarges_unevenly(struct epd_axis axis)
{
    return axis.scaled > axis.source && axis.scaled % axis.source != 0;
}

bool epd_picture_start(struct epd_picture *picture, struct epd_error *error)
{
    struct epd_decoder *decoder = picture->decoder;
    const struct epd_axis across = picture->placement.across, down = picture->placement.down;
    struct epd_resize_plan *resize = &picture->resize;
    *resize = (struct epd_resize_plan){
        .across = decoder->scalable ? unscaled_axis(0, across.count) : across,
        .down = decoder->scalable ? unscaled_axis(0, down.count) : down,
        .shrink = 1,
        .kernels = epd_resize_kernels_fastest(),
    };
    if (decoder->scalable)
        return epd_decoder_start_scaled(decoder, across, down, error);
    /* Never to fewer pixels than the scaled picture has. */
    while (resize->shrink < decoder->max_shrink && !is_small(resize) &&
           across.source / (2 * resize->shrink) >= across.scaled &&
           down.source / (2 * resize->shrink) >= down.scaled)
        resize->shrink *= 2;
    const bool edges_matter =
        is_small(resize) && (enlarges_unevenly(across) || enlarges_unevenly(down));
    return epd_decoder_start(decoder, resize->shrink, error) &&
           (!edges_matter || look_at_source(picture, error));
}

double epd_picture_reduction(const struct epd_picture *picture)
{
    const struct epd_resize_plan *plan = &picture->resize;
    const double across = (double)plan->across.source / plan->across.scaled;
    const double down = (double)plan->down.source / plan->down.scaled;
    return (across + down) / 2 / plan->shrink;
}

bool epd_picture_draw_as_stored(const struct epd_picture *picture, struct epd_row_sink sink,
                                struct epd_error *error)
{
    const struct epd_resize_plan *plan = &picture->resize;
    if (!picture->source)
        return decode(picture, plan, sink, error);
    struct epd_resizer *resizer = epd_resizer_new(plan, sink, error);
    if (!resizer)
        return false;
    for (size_t y = 0; y < plan->down.source; y++)
        epd_resizer_push_row(resizer, picture->source + y * plan->across.source * EPD_RGB_BYTES);
    epd_resizer_free(resizer);
    return true;
}

/* Turning needs every row, so it comes after resizing, when the picture is small. */
bool epd_picture_draw(const struct epd_picture *picture, struct epd_row_sink sink,
                      struct epd_error *error)
{
    const struct epd_placement *placement = &picture->placement;
    if (epd_orientation_is_plain(placement->orientation))
        return epd_picture_draw_as_stored(picture, sink, error);
    const struct epd_size size = {placement->across.count, placement->down.count};
    uint8_t *pixels = epd_alloc((size_t)size.width * size.height + 1, EPD_RGB_BYTES, error);
    uint8_t *row = epd_alloc(placement->area.width + 1, EPD_RGB_BYTES, error);
    struct held_rows held = {pixels, (size_t)size.width * EPD_RGB_BYTES};
    const bool drawn =
        pixels && row &&
        epd_picture_draw_as_stored(picture, (struct epd_row_sink){hold_row, &held}, error);
    const struct epd_raster raster = {pixels, size, EPD_RGB_BYTES};
    for (uint32_t y = 0; drawn && y < placement->area.height; y++) {
        epd_oriented_row(placement->orientation, &raster, y, row);
        sink.take(sink.context, row);
    }
    free(row);
    free(pixels);
    return drawn;
}

void epd_picture_release(struct epd_picture *picture)
{
    free(picture->source);
    picture->source = NULL;
}
