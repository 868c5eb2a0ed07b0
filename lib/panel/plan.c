/* SPDX-License-Identifier: MIT */
#include "lib/panel/plan.h"

#include <stdlib.h>

#include "lib/panel/expand.h"

static struct epd_update whole_screen(const struct epd_panel *panel, const uint8_t *raster)
{
    const struct epd_mode *mode = epd_panel_mode(panel);
    const uint32_t row_bytes = (uint32_t)epd_layout_row_bytes(&mode->layout, panel->width);
    return (struct epd_update){panel, raster, {0, 0, row_bytes, panel->height}, mode};
}

bool epd_plan_sequence(const struct epd_panel *panel, const char *name, struct epd_script *script,
                       struct epd_error *error)
{
    const struct epd_update update = whole_screen(panel, NULL);
    return epd_expand(&update, name, script, error);
}

/* Shrinks the update's window to the bytes that differ from `shown`; false if none does. */
static bool narrow_to_changes(struct epd_update *update, const uint8_t *shown)
{
    const struct epd_rect whole = update->window;
    const size_t size = epd_panel_ram_size(update->panel);
    uint32_t left = whole.width, right = 0, top = whole.height, bottom = 0;
    for (size_t i = 0; i < size; i++) {
        if (update->raster[i] == shown[i])
            continue;
        const uint32_t x = (uint32_t)(i % whole.width);
        const uint32_t y = (uint32_t)(i / whole.width % whole.height);
        left = EPD_MIN(left, x);
        right = EPD_MAX(right, x);
        top = EPD_MIN(top, y);
        bottom = EPD_MAX(bottom, y);
    }
    update->window = (struct epd_rect){left, top, right - left + 1, bottom - top + 1};
    return left <= right;
}

/* Starts or stops partial updates, with the RAM's own picture for any `write` in the sequence. */
static bool set_started(struct epd_planner *planner, bool started, struct epd_script *script,
                        struct epd_error *error)
{
    if (planner->started == started)
        return true;
    planner->started = started;
    const struct epd_update update = whole_screen(planner->panel, planner->shown);
    return epd_expand(&update, started ? EPD_SEQUENCE_PARTIAL_START : EPD_SEQUENCE_PARTIAL_STOP,
                      script, error);
}

static bool plan_partial(struct epd_planner *planner, const uint8_t *raster,
                         struct epd_script *script, struct epd_error *error)
{
    const struct epd_panel *panel = planner->panel;
    struct epd_update update = whole_screen(panel, raster);
    if (planner->shown && !narrow_to_changes(&update, planner->shown))
        return true;

    if (planner->shown &&
        (panel->full_every == 0 || planner->partial_updates < panel->full_every)) {
        planner->partial_updates++;
        return set_started(planner, true, script, error) &&
               epd_expand(&update, epd_mode_name(EPD_MODE_PARTIAL), script, error);
    }
    planner->partial_updates = 0;
    update = whole_screen(panel, raster);
    update.timing = &panel->modes[EPD_MODE_FULL];
    return set_started(planner, false, script, error) &&
           epd_expand(&update, EPD_SEQUENCE_PARTIAL_BASE, script, error);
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

bool epd_plan_frame(struct epd_planner *planner, const struct epd_frame *frame,
                    struct epd_script *script, struct epd_error *error)
{
    if (!epd_panel_check_frame(planner->panel, frame, error))
        return false;
    uint8_t *raster = epd_alloc(epd_panel_ram_size(planner->panel), 1, error);
    if (!raster)
        return false;
    epd_pack(&epd_panel_mode(planner->panel)->layout, frame, raster);
    return plan_raster(planner, raster, script, error);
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

bool epd_plan_finish(struct epd_planner *planner, struct epd_script *script,
                     struct epd_error *error)
{
    const bool done =
        !planner->shown || (epd_plan_rest(planner, script, error) &&
                            epd_plan_sequence(planner->panel, EPD_SEQUENCE_SLEEP, script, error));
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
