/* SPDX-License-Identifier: MIT */
#include "lib/panel/plan.h"

#include <stdlib.h>

#include "lib/panel/expand.h"
#include "lib/script/power.h"

static struct epd_update whole_screen(const struct epd_panel *panel, const uint8_t *raster)
{
    const struct epd_mode *mode = epd_panel_mode(panel);
    const uint32_t row_bytes = (uint32_t)epd_layout_row_bytes(&mode->layout, panel->width);
    return (struct epd_update){
        .picture = {.panel = panel, .raster = raster, .window = {0, 0, row_bytes, panel->height}},
        .timing = mode,
        .sets_border = panel->has_border};
}

bool epd_plan_sequence(const struct epd_panel *panel, const char *name, struct epd_script *script,
                       struct epd_error *error)
{
    const struct epd_update update = whole_screen(panel, NULL);
    return epd_expand(&update, name, script, error);
}

/* The smallest window that holds the bytes that differ from the old picture; false if none does. */
static bool find_changes(const struct epd_ram_picture *picture, struct epd_rect *window)
{
    const struct epd_rect whole = picture->window;
    const size_t planes = epd_panel_mode(picture->panel)->layout.plane_count;
    uint32_t left = whole.width, right = 0, top = whole.height, bottom = 0;
    for (size_t row = 0, i = 0; row < planes * whole.height; row++) {
        const uint32_t y = (uint32_t)(row % whole.height);
        for (uint32_t x = 0; x < whole.width; x++, i++) {
            if (picture->raster[i] == picture->old_raster[i])
                continue;
            left = EPD_MIN(left, x);
            right = EPD_MAX(right, x);
            top = EPD_MIN(top, y);
            bottom = EPD_MAX(bottom, y);
        }
    }
    /* The UC81xx datasheets want a window's last row after its first. */
    if (top == bottom && whole.height > 1 &&
        picture->panel->controller->commands != EPD_COMMANDS_SSD16XX) {
        top -= top > 0;
        bottom = top + 1;
    }
    *window = (struct epd_rect){left, top, right - left + 1, bottom - top + 1};
    return left <= right;
}

static bool note_window(void *context, const struct epd_action *action, struct epd_error *error)
{
    (void)error;
    *(bool *)context |= action->kind == EPD_ACTION_WINDOW;
    return true;
}

static bool may_update_in_part(const struct epd_planner *planner, struct epd_rect window)
{
    const struct epd_panel *panel = planner->panel;
    const struct epd_controller *controller = panel->controller;
    return (panel->full_every == 0 || planner->partial_updates < panel->full_every) &&
           !(planner->asleep && controller->hides_old_ram) &&
           (controller->max_window_rows == 0 || window.height <= controller->max_window_rows);
}

/* Starts or stops partial updates, with the RAM's own picture for any `write` in the sequence. */
static bool set_started(struct epd_planner *planner, bool started, struct epd_script *script,
                        struct epd_error *error)
{
    if (planner->started == started)
        return true;
    planner->started = started;
    planner->powered = false;
    const struct epd_update update = whole_screen(planner->panel, planner->shown);
    return epd_expand(&update, started ? EPD_SEQUENCE_PARTIAL_START : EPD_SEQUENCE_PARTIAL_STOP,
                      script, error);
}

static bool leaves_high_voltage(const struct epd_panel *panel, const struct epd_script *script,
                                size_t first_step)
{
    struct epd_power power = {0};
    for (size_t i = first_step; i < epd_script_length(script); i++) {
        const struct epd_step *step = epd_script_step(script, i);
        epd_power_follow(&power, panel->controller, step, epd_script_data(script, step));
    }
    return power.high_voltage;
}

static bool plan_base(struct epd_planner *planner, const uint8_t *raster, bool spares_glass,
                      struct epd_script *script, struct epd_error *error)
{
    struct epd_update update = whole_screen(planner->panel, raster);
    update.timing = &planner->panel->modes[EPD_MODE_FULL];
    update.spares_glass = spares_glass;
    planner->asleep = false;
    const size_t first_step = epd_script_length(script);
    if (!set_started(planner, false, script, error) ||
        !epd_expand(&update, EPD_SEQUENCE_PARTIAL_BASE, script, error))
        return false;
    planner->powered = leaves_high_voltage(planner->panel, script, first_step);
    return true;
}

static bool plan_partial(struct epd_planner *planner, const uint8_t *raster,
                         struct epd_script *script, struct epd_error *error)
{
    const char *name = epd_mode_name(EPD_MODE_PARTIAL);
    struct epd_update update = whole_screen(planner->panel, raster);
    update.picture.old_raster = planner->shown;
    update.sets_border = false;
    struct epd_rect changes;
    if (planner->shown && !find_changes(&update.picture, &changes))
        return true;
    if (!planner->shown || !may_update_in_part(planner, changes)) {
        planner->partial_updates = 0;
        return plan_base(planner, raster, false, script, error);
    }

    bool has_window = false;
    if (!epd_panel_walk(planner->panel, name, note_window, &has_window, error))
        return false;
    if (has_window)
        update.picture.window = changes;
    planner->partial_updates++;
    return (!planner->asleep || plan_base(planner, planner->shown, true, script, error)) &&
           set_started(planner, true, script, error) && epd_expand(&update, name, script, error);
}

/* Takes over `raster`. */
static bool plan_raster(struct epd_planner *planner, uint8_t *raster, struct epd_script *script,
                        struct epd_error *error)
{
    const struct epd_panel *panel = planner->panel;
    if (panel->mode == EPD_MODE_PARTIAL) {
        const bool done = plan_partial(planner, raster, script, error);
        free(planner->shown);
        planner->shown = raster;
        return done;
    }
    const struct epd_update update = whole_screen(panel, raster);
    const bool done = epd_expand(&update, epd_mode_name(panel->mode), script, error) &&
                      epd_plan_sequence(panel, EPD_SEQUENCE_SLEEP, script, error);
    free(raster);
    return done;
}

/* For the caller to free. */
static uint8_t *pack_frame(const struct epd_panel *panel, const struct epd_frame *frame,
                           struct epd_error *error)
{
    if (!epd_panel_check_frame(panel, frame, error))
        return NULL;
    uint8_t *raster = epd_alloc(epd_panel_ram_size(panel), 1, error);
    if (raster)
        epd_pack(&epd_panel_mode(panel)->layout, frame, raster);
    return raster;
}

bool epd_plan_frame(struct epd_planner *planner, const struct epd_frame *frame,
                    struct epd_script *script, struct epd_error *error)
{
    uint8_t *raster = pack_frame(planner->panel, frame, error);
    return raster && plan_raster(planner, raster, script, error);
}

bool epd_plan_resume(struct epd_planner *planner, const struct epd_frame *frame,
                     uint32_t partial_updates, struct epd_error *error)
{
    epd_planner_release(planner);
    if (planner->panel->mode != EPD_MODE_PARTIAL)
        return true;
    planner->shown = pack_frame(planner->panel, frame, error);
    planner->asleep = true;
    planner->partial_updates = partial_updates;
    return planner->shown != NULL;
}

bool epd_plan_ram(struct epd_planner *planner, const uint8_t *ram, struct epd_script *script,
                  struct epd_error *error)
{
    const struct epd_panel *panel = planner->panel;
    uint8_t *raster = epd_alloc(epd_panel_ram_size(panel), 1, error);
    if (!raster)
        return false;
    epd_order_restore_picture(panel->order, &epd_panel_mode(panel)->layout, panel->width,
                              panel->height, ram, raster);
    return plan_raster(planner, raster, script, error);
}

bool epd_plan_rest(struct epd_planner *planner, struct epd_script *script, struct epd_error *error)
{
    return set_started(planner, false, script, error);
}

static bool plan_sleep(struct epd_planner *planner, struct epd_script *script,
                       struct epd_error *error)
{
    const struct epd_panel *panel = planner->panel;
    return epd_plan_rest(planner, script, error) &&
           (!planner->powered || epd_plan_sequence(panel, EPD_SEQUENCE_POWER_OFF, script, error)) &&
           epd_plan_sequence(panel, EPD_SEQUENCE_SLEEP, script, error);
}

bool epd_plan_finish(struct epd_planner *planner, struct epd_script *script,
                     struct epd_error *error)
{
    const bool done = !planner->shown || planner->asleep || plan_sleep(planner, script, error);
    epd_planner_release(planner);
    return done;
}

void epd_planner_release(struct epd_planner *planner)
{
    free(planner->shown);
    *planner = (struct epd_planner){.panel = planner->panel};
}

struct epd_script *epd_script_plan(const struct epd_panel *panel,
                                   const struct epd_frame *const *frames, size_t count,
                                   struct epd_error *error)
{
    struct epd_script *script = epd_alloc(1, sizeof *script, error);
    struct epd_planner planner = {.panel = panel};
    bool done = script != NULL;
    for (size_t i = 0; done && i < count; i++)
        done = epd_plan_frame(&planner, frames[i], script, error);
    if (done && epd_plan_finish(&planner, script, error))
        return script;
    epd_planner_release(&planner);
    epd_script_free(script);
    return NULL;
}
