/* SPDX-License-Identifier: MIT */
/* Adding pictures and scripts to a sitting. */
#include "backends/sitting/sitting.h"
#include "converters/output/target.h"

static bool recall(struct epd_sitting *sitting, struct epd_error *error)
{
    struct epd_state_file *file = &sitting->state_file;
    if (!file->path || file->locked)
        return true;
    const struct epd_backend *backend = sitting->backend;
    if (!epd_state_load(file, &backend->bench, sitting->panel, backend->ops->name, &sitting->coming,
                        error))
        return false;
    return !sitting->coming.picture ||
           (sitting->recalled = epd_frame_copy(sitting->coming.picture, error)) != NULL;
}

static bool end_picture(struct epd_sitting *sitting, size_t steps, struct epd_error *error)
{
    epd_buffer_append(&sitting->ends, &steps, sizeof steps);
    return epd_buffer_check(&sitting->ends, error);
}

static bool plan_pause(struct epd_sitting *sitting, struct epd_error *error)
{
    if (sitting->interval_us == 0 || sitting->ends.size == 0)
        return true;
    const struct epd_step pause = {.kind = EPD_STEP_DELAY, .time_us = sitting->interval_us};
    if (!epd_plan_rest(&sitting->planner, &sitting->planned, error))
        return false;
    epd_script_add(&sitting->planned, pause, NULL);
    return true;
}

static bool resume(struct epd_sitting *sitting, struct epd_error *error)
{
    const struct epd_panel *panel = sitting->panel;
    if (panel->mode == EPD_MODE_PARTIAL && panel->controller->hides_old_ram)
        epd_tell_note(&sitting->backend->bench.audience,
                      "the %s cannot be given its old picture back, so each run starts with a full "
                      "refresh; --watch keeps it awake",
                      panel->controller->name);
    return epd_plan_resume(&sitting->planner, sitting->coming.picture,
                           sitting->coming.partial_updates, error);
}

/* A frame, or else RAM bytes. */
static bool plan_change(struct epd_sitting *sitting, const struct epd_frame *frame,
                        const uint8_t *ram, struct epd_error *error)
{
    struct epd_planner *planner = &sitting->planner;
    struct epd_script *script = &sitting->planned;
    const struct epd_state *known = &sitting->coming;
    const bool remembers = sitting->state_file.path && known->picture;
    if (remembers && frame && epd_frames_equal(frame, known->picture))
        return true;
    if (remembers && !planner->shown && !resume(sitting, error))
        return false;
    if (!(ram ? epd_plan_ram(planner, ram, script, error)
              : epd_plan_frame(planner, frame, script, error)))
        return false;
    sitting->coming.partial_updates = planner->partial_updates;
    return true;
}

static bool keep_picture(struct epd_sitting *sitting, const struct epd_frame *frame,
                         struct epd_error *error)
{
    epd_frame_free(sitting->coming.picture);
    sitting->coming.picture = frame ? epd_frame_copy(frame, error) : NULL;
    return !frame || sitting->coming.picture;
}

static bool fail_mixed(struct epd_error *error)
{
    return epd_fail(error, EPD_ERROR_USAGE,
                    "a sitting takes either pictures, or one script for each play");
}

/* `ram` is what is sent, if it is given. `frame` may then be NULL. */
static bool add_picture(struct epd_sitting *sitting, const struct epd_frame *frame,
                        const uint8_t *ram, struct epd_error *error)
{
    if (sitting->takes == EPD_TAKES_SCRIPTS)
        return fail_mixed(error);
    sitting->takes = EPD_TAKES_PICTURES;
    if (recall(sitting, error) && plan_pause(sitting, error) &&
        plan_change(sitting, frame, ram, error) && keep_picture(sitting, frame, error) &&
        epd_script_check(&sitting->planned, error) &&
        end_picture(sitting, epd_script_length(&sitting->planned), error))
        return true;
    epd_sitting_start_over(sitting);
    return false;
}

bool epd_sitting_add_frame(struct epd_sitting *sitting, const struct epd_frame *frame,
                           struct epd_error *error)
{
    return epd_panel_check_frame(sitting->panel, frame, error) &&
           add_picture(sitting, frame, NULL, error);
}

bool epd_sitting_add_ram(struct epd_sitting *sitting, const uint8_t *ram, size_t size,
                         struct epd_error *error)
{
    const struct epd_panel *panel = sitting->panel;
    if (size != epd_panel_ram_size(panel))
        return epd_fail(error, EPD_ERROR_DATA,
                        "%zu bytes, but a picture for the %s has %zu; make it with epd-convert and "
                        "the same panel and mode",
                        size, panel->name, epd_panel_ram_size(panel));
    struct epd_packing packing;
    struct epd_frame *frame = epd_packing_init(&packing, EPD_TARGET_RAM, panel, error)
                                  ? epd_frame_new(panel->width, panel->height, error)
                                  : NULL;
    /* Codes that are no ink are sent too, but there is then no picture to remember or preview. */
    const bool is_picture = frame && epd_packing_unpack(&packing, ram, frame, error);
    const bool done = frame && (is_picture || !sitting->preview) &&
                      add_picture(sitting, is_picture ? frame : NULL, ram, error);
    epd_frame_free(frame);
    return done;
}

/* A script's pictures end where its refreshes do. */
static bool find_pictures(struct epd_sitting *sitting, const struct epd_script *script,
                          struct epd_error *error)
{
    const struct epd_controller *controller = sitting->panel->controller;
    struct epd_power power = {0};
    size_t passes = 0;
    for (size_t i = 0; i < epd_script_length(script); i++) {
        const struct epd_step *step = epd_script_step(script, i);
        const bool was_refreshing = power.refreshing;
        epd_power_follow(&power, controller, step, epd_script_data(script, step));
        if (was_refreshing && !power.refreshing && (!controller->two_passes || ++passes % 2 == 0) &&
            !end_picture(sitting, i + 1, error))
            return false;
    }
    return true;
}

bool epd_sitting_add_script(struct epd_sitting *sitting, const struct epd_script *script,
                            struct epd_error *error)
{
    if (sitting->takes == EPD_TAKES_PICTURES || sitting->lent)
        return fail_mixed(error);
    if (sitting->preview)
        return epd_fail(error, EPD_ERROR_USAGE, "a script has no preview; see the simulated glass");
    sitting->takes = EPD_TAKES_SCRIPTS;
    sitting->lent = script;
    if (recall(sitting, error) && keep_picture(sitting, NULL, error) &&
        find_pictures(sitting, script, error))
        return true;
    epd_sitting_start_over(sitting);
    return false;
}
