/* SPDX-License-Identifier: MIT */
#include "converters/pipeline/convert.h"

#include <stdlib.h>

#include "converters/picture/picture.h"
#include "lib/base/file.h"

struct epd_pipeline {
    struct epd_converter converter;
    struct epd_size screen;
    struct epd_halftone_tables *tables;
    enum epd_ink margin_ink;
};

struct epd_pipeline *epd_pipeline_new(const struct epd_converter *converter, uint32_t screen_width,
                                      uint32_t screen_height, const struct epd_palette *palette,
                                      struct epd_error *error)
{
    struct epd_pipeline *pipeline = epd_alloc(1, sizeof *pipeline, error);
    if (!pipeline)
        return NULL;
    pipeline->converter = *converter;
    pipeline->screen = (struct epd_size){screen_width, screen_height};
    pipeline->tables = epd_halftone_tables_new(&pipeline->converter.halftone, palette, error);
    if (!pipeline->tables) {
        free(pipeline);
        return NULL;
    }
    pipeline->margin_ink = epd_halftone_solid_ink(pipeline->tables, converter->background);
    return pipeline;
}

void epd_pipeline_free(struct epd_pipeline *pipeline)
{
    if (pipeline)
        epd_halftone_tables_free(pipeline->tables);
    free(pipeline);
}

static struct epd_frame *blank_frame(struct epd_size size, enum epd_ink ink,
                                     struct epd_error *error)
{
    if (size.width > EPD_MAX_FRAME_SIDE || size.height > EPD_MAX_FRAME_SIDE) {
        epd_error_set(error, EPD_ERROR_DATA,
                      "%ux%u is too large to keep its size: the limit is %d pixels a side; give a "
                      "size as WIDTHxHEIGHT",
                      size.width, size.height, EPD_MAX_FRAME_SIDE);
        return NULL;
    }
    struct epd_frame *frame = epd_frame_new(size.width, size.height, error);
    if (frame)
        epd_frame_fill(frame, (struct epd_rect){0, 0, size.width, size.height}, ink);
    return frame;
}

static void dither_row(void *halftone, const uint8_t *row)
{
    epd_halftone_push_row(halftone, row);
}

static bool convert(const struct epd_pipeline *pipeline, struct epd_decoder *decoder,
                    uint32_t threads, struct epd_conversion *result, struct epd_error *error)
{
    const struct epd_converter *converter = &pipeline->converter;
    const struct epd_picture_plan plan = {
        .placement =
            epd_placement_plan(converter, pipeline->screen, decoder->size, decoder->upright),
        .background = converter->background,
        .threads = threads,
        .kernels = epd_resize_kernels_fastest(),
    };
    struct epd_frame *frame = blank_frame(plan.placement.frame, pipeline->margin_ink, error);
    const double reduction = epd_picture_reduction(decoder, &plan.placement);
    struct epd_halftone *halftone =
        frame ? epd_halftone_new(pipeline->tables, frame, plan.placement.area, reduction, threads,
                                 error)
              : NULL;
    const struct epd_row_sink sink = {dither_row, halftone};
    const bool drawn = halftone && epd_picture_draw(decoder, &plan, sink, error);
    if (drawn) {
        epd_halftone_finish(halftone);
        *result = (struct epd_conversion){frame, plan.placement.turned};
    }
    epd_halftone_free(halftone);
    if (!drawn)
        epd_frame_free(frame);
    return drawn;
}

static bool open_source(struct epd_input *input, const struct epd_image_source *source,
                        struct epd_error *error)
{
    if (!source->bytes)
        return epd_input_open(input, source->path, error);
    epd_input_from_memory(input, source->bytes, source->size);
    return true;
}

bool epd_pipeline_run(const struct epd_pipeline *pipeline, const struct epd_image_source *source,
                      uint32_t threads, struct epd_conversion *result, struct epd_error *error)
{
    *result = (struct epd_conversion){0};
    struct epd_input input;
    struct epd_decoder decoder = {0};
    const bool converted = open_source(&input, source, error) &&
                           epd_decoder_open(&decoder, &input, error) &&
                           convert(pipeline, &decoder, threads, result, error);
    epd_decoder_close(&decoder);
    epd_input_close(&input);
    if (!converted && source->path)
        epd_error_prefix(error, "%s", epd_input_name(source->path));
    return converted;
}
