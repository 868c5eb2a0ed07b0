/* SPDX-License-Identifier: MIT */
/* The public header's one-call conversions. */
#include "converters/output/png_writer.h"
#include "lib/base/file.h"
#include "lib/panel/panel.h"

static struct epd_frame *convert(const struct epd_converter *converter,
                                 const struct epd_panel *panel,
                                 const struct epd_image_source *source, struct epd_error *error)
{
    struct epd_pipeline *pipeline = epd_pipeline_new(converter, panel->width, panel->height,
                                                     &epd_panel_mode(panel)->palette, error);
    struct epd_conversion conversion;
    const bool done =
        pipeline && epd_pipeline_run(pipeline, source, converter->jobs, &conversion, error);
    epd_pipeline_free(pipeline);
    return done ? conversion.frame : NULL;
}

struct epd_frame *epd_convert_file(const struct epd_converter *converter,
                                   const struct epd_panel *panel, const char *path,
                                   struct epd_error *error)
{
    return convert(converter, panel, &(struct epd_image_source){.path = path}, error);
}

struct epd_frame *epd_convert_memory(const struct epd_converter *converter,
                                     const struct epd_panel *panel, const void *bytes, size_t size,
                                     struct epd_error *error)
{
    /* A source without bytes would be taken for a path. */
    const struct epd_image_source source = {"image in memory", size ? bytes : "", size};
    return convert(converter, panel, &source, error);
}

bool epd_frame_save_png(const struct epd_frame *frame, const char *path, struct epd_error *error)
{
    for (size_t i = 0; i < (size_t)frame->width * frame->height; i++)
        if (frame->inks[i] >= EPD_INK_COUNT)
            return epd_fail(error, EPD_ERROR_USAGE, "pixel (%zu,%zu) is %u, which is no ink",
                            i % frame->width, i / frame->width, frame->inks[i]);
    struct epd_buffer png = {0};
    const bool done = epd_png_of_frame(frame, &png, error) && epd_file_write(path, &png, error);
    epd_buffer_release(&png);
    return done;
}
