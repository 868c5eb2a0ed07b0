/* SPDX-License-Identifier: MIT */
#include "tests/support/panels.h"

#include <stdlib.h>

const char *const first_panels[FIRST_PANELS] = {"GDEM0122T61", "GDEM029E97", "GDEM0213U23",
                                                "GDEM133T91", "GDEY133F91"};

/* Unlike Criterion's assertions, this is seen by static analysis to end the test. */
static void *must(void *result, const struct epd_error *error)
{
    if (!result) {
        cr_assert_fail("%s", error->message);
        abort();
    }
    return result;
}

struct epd_panel *open_panel(const char *name, const char *mode)
{
    struct epd_error error;
    struct epd_panel *panel = must(epd_panel_open(name, &error), &error);
    if (mode)
        set_panel(panel, "mode", mode);
    return panel;
}

void set_panel(struct epd_panel *panel, const char *option, const char *value)
{
    struct epd_error error;
    cr_assert(epd_panel_set(panel, option, value, &error), "%s", error.message);
}

struct epd_frame *white_frame(const struct epd_panel *panel)
{
    struct epd_error error;
    return must(epd_frame_new(panel->width, panel->height, &error), &error);
}

struct epd_frame *random_picture(uint64_t *seed, const struct epd_panel *panel)
{
    return random_frame(seed, panel->width, panel->height, &epd_panel_mode(panel)->palette);
}

struct epd_script *plan_frames(const struct epd_panel *panel, struct epd_frame *const *frames,
                               size_t count)
{
    struct epd_error error;
    return must(epd_script_plan(panel, (const struct epd_frame *const *)frames, count, &error),
                &error);
}

void write_random_picture(const char *path, const char *panel_name, uint64_t seed)
{
    struct epd_panel *panel = open_panel(panel_name, NULL);
    struct epd_frame *frame = random_picture(&seed, panel);
    write_frame_png(path, frame);
    epd_frame_free(frame);
    epd_panel_free(panel);
}

void assert_same_picture(const char *actual_path, const char *expected_path)
{
    struct epd_frame *expected = read_frame_png(expected_path);
    assert_png_shows(actual_path, expected);
    epd_frame_free(expected);
}

static void write_notation(const struct epd_step *step, const uint8_t *data,
                           struct epd_buffer *text)
{
    enum { LONGEST_WAVEFORM = 255 };
    if (step->kind == EPD_STEP_RESET)
        epd_buffer_append_text(text, "RST");
    else if (step->kind == EPD_STEP_SELECT)
        epd_buffer_append_text(text, epd_chips_name(step->chips));
    else if (step->kind == EPD_STEP_WAIT)
        epd_buffer_append_text(text, step->refresh ? "W!" : "W");
    else if (step->kind == EPD_STEP_DELAY)
        epd_buffer_printf(text, "%ums", step->time_us / 1000);
    else if (step->size > LONGEST_WAVEFORM)
        epd_buffer_printf(text, "%02X: [%zu]", step->opcode, step->size);
    else
        epd_buffer_printf(text, "%02X%s", step->opcode, step->size ? ":" : "");
    for (size_t i = 0; step->size <= LONGEST_WAVEFORM && i < step->size; i++)
        epd_buffer_printf(text, " %02X", data[i]);
}

void assert_notation(const struct epd_script *script, const char *expected)
{
    struct epd_buffer text = {0};
    for (size_t i = 0; i < epd_script_length(script); i++) {
        const struct epd_step *step = epd_script_step(script, i);
        epd_buffer_append_text(&text, i ? "; " : "");
        write_notation(step, epd_script_data(script, step), &text);
    }
    cr_assert(strcmp(epd_buffer_text(&text), expected) == 0, "%s\nplanned:  %s\nexpected: %s",
              script->panel, epd_buffer_text(&text), expected);
    epd_buffer_release(&text);
}

static void refuse_notice(void *context, const struct epd_event *event)
{
    cr_assert_fail("%s: %s", (const char *)context, event->text);
}

void assert_simulated(const struct epd_panel *panel, const struct epd_script *script,
                      const struct epd_frame *expected)
{
    struct epd_error error;
    struct epd_backend *backend = must(epd_backend_new("sim", &error), &error);
    epd_backend_listen(backend, refuse_notice, (void *)panel->name);
    cr_assert(epd_backend_play(backend, panel, script, &error), "%s: %s", panel->name,
              error.message);
    assert_frames_equal(epd_backend_glass(backend), expected);
    epd_backend_free(backend);
}
