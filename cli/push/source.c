/* SPDX-License-Identifier: MIT */
/* From what the user named to a script, and from a played script to the files asked for. */
#include "backends/script_check.h"
#include "cli/push/push.h"
#include "converters/output/png_writer.h"
#include "converters/picture/test_pattern.h"
#include "lib/base/file.h"
#include "lib/panel/sequence.h"

enum { MAX_RAW_FILE_BYTES = 64 << 20 };

static bool plan_picture(struct push *push, struct epd_conversion picture,
                         struct epd_script *script, struct epd_error *error)
{
    epd_frame_free(push->last_picture.frame);
    push->last_picture = picture;
    return epd_plan_frame(&push->planner, picture.frame, script, error);
}

static bool plan_pause(struct push *push, struct epd_script *script, struct epd_error *error)
{
    if (push->interval_us == 0)
        return true;
    if (!epd_plan_rest(&push->planner, script, error))
        return false;
    epd_script_add(script, (struct epd_step){.kind = EPD_STEP_DELAY, .time_us = push->interval_us},
                   NULL);
    return true;
}

static struct epd_pipeline *new_pipeline(const struct push *push, struct epd_error *error)
{
    const struct epd_panel *panel = push->panel;
    return epd_pipeline_new(push->converter, panel->width, panel->height,
                            &epd_panel_mode(panel)->palette, error);
}

static bool plan_image(struct push *push, const struct epd_pipeline *pipeline,
                       struct epd_image_source source, struct epd_script *script,
                       struct epd_error *error)
{
    struct epd_conversion picture;
    return epd_pipeline_run(pipeline, &source, push->converter->jobs, &picture, error) &&
           plan_picture(push, picture, script, error);
}

static bool plan_images(struct push *push, struct epd_script *script, struct epd_error *error)
{
    struct epd_pipeline *pipeline = new_pipeline(push, error);
    bool done = pipeline != NULL;
    for (size_t i = 0; done && i < push->arguments->operand_count; i++) {
        const struct epd_image_source source = {.path = push->arguments->operands[i]};
        done = (i == 0 || plan_pause(push, script, error)) &&
               plan_image(push, pipeline, source, script, error);
    }
    epd_pipeline_free(pipeline);
    return done;
}

static bool plan_white(struct push *push, struct epd_script *script, struct epd_error *error)
{
    struct epd_frame *frame = epd_frame_new(push->panel->width, push->panel->height, error);
    return frame && plan_picture(push, (struct epd_conversion){frame, EPD_ROTATE_0}, script, error);
}

/* As an image like any other, so that --rotate and --flip can be tried out on it. */
static bool plan_test_pattern(struct push *push, struct epd_script *script, struct epd_error *error)
{
    struct epd_frame *frame = epd_frame_new(push->panel->width, push->panel->height, error);
    if (!frame)
        return false;
    epd_draw_test_pattern(frame, &epd_panel_mode(push->panel)->palette);
    struct epd_buffer png = {0};
    struct epd_pipeline *pipeline =
        epd_png_of_frame(frame, &png, error) ? new_pipeline(push, error) : NULL;
    const struct epd_image_source source = {"the test pattern", png.data, png.size};
    const bool done = pipeline && plan_image(push, pipeline, source, script, error);
    epd_pipeline_free(pipeline);
    epd_buffer_release(&png);
    epd_frame_free(frame);
    return done;
}

static bool plan_raw(struct push *push, struct epd_script *script, struct epd_error *error)
{
    const size_t expected = epd_panel_ram_size(push->panel);
    struct epd_buffer ram = {0};
    bool done = epd_file_read(push->path, MAX_RAW_FILE_BYTES, &ram, error);
    if (done && ram.size != expected)
        done = epd_fail(error, EPD_ERROR_DATA,
                        "%s: %zu bytes, but a picture for the %s has %zu; make it with epd-convert "
                        "and the same panel and mode",
                        epd_input_name(push->path), ram.size, push->panel->name, expected);
    done = done && epd_plan_ram(&push->planner, ram.data, script, error);
    epd_buffer_release(&ram);
    return done;
}

static bool plan_probe(const struct epd_panel *panel, struct epd_script *script,
                       struct epd_error *error)
{
    if (!epd_panel_sequence(panel, EPD_SEQUENCE_PROBE))
        return epd_fail(error, EPD_ERROR_USAGE, "%s has no [probe] sequence; try --test-pattern",
                        panel->file_name);
    return epd_plan_sequence(panel, EPD_SEQUENCE_PROBE, script, error) &&
           epd_plan_sequence(panel, EPD_SEQUENCE_SLEEP, script, error);
}

static bool plan_source(struct push *push, struct epd_script *script, struct epd_error *error)
{
    if (push->source == PUSH_IMAGES)
        return plan_images(push, script, error);
    if (push->source == PUSH_RAW)
        return plan_raw(push, script, error);
    if (push->source == PUSH_PROBE)
        return plan_probe(push->panel, script, error);
    return (push->source == PUSH_CLEAR ? plan_white : plan_test_pattern)(push, script, error);
}

struct epd_script *push_prepare(struct push *push, bool last, struct epd_error *error)
{
    struct epd_script *script = push->loaded_script;
    push->loaded_script = NULL;
    bool done;
    if (push->source == PUSH_SCRIPT) {
        script = script ? script : epd_script_load(push->path, error);
        done = script != NULL;
    } else {
        script = epd_alloc(1, sizeof *script, error);
        done = script && plan_source(push, script, error) &&
               (last ? epd_plan_finish : epd_plan_rest)(&push->planner, script, error);
    }
    if (done && epd_script_check(script, error) &&
        epd_backend_check(push->backend, push->panel, script, error))
        return script;
    epd_script_free(script);
    return NULL;
}

static bool write_preview(const struct push *push, const char *path, struct epd_error *error)
{
    struct epd_buffer png = {0};
    const bool done =
        epd_png_preview(&push->last_picture, &epd_panel_mode(push->panel)->palette, &png, error) &&
        epd_file_write(path, &png, error);
    epd_buffer_release(&png);
    return done;
}

bool push_play(struct push *push, const struct epd_script *script, bool last,
               struct epd_error *error)
{
    struct epd_backend *backend = push->backend;
    const char *preview = cli_value(push->arguments, "preview");
    return (!preview || epd_file_check_writable(preview, error)) &&
           push_run(backend, script, last, error) &&
           (!backend->glass || !backend->bench.output ||
            epd_frame_save_png(backend->glass, backend->bench.output, error)) &&
           (!preview || write_preview(push, preview, error));
}
