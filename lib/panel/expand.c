/* SPDX-License-Identifier: MIT */
#include "lib/panel/expand.h"
#include "lib/panel/sequence.h"

#include <stdlib.h>
#include <string.h>

enum { PIXELS_PER_BYTE = 8 };

struct expansion {
    const struct epd_update *update;
    struct epd_script *script;
};

/* First and last RAM address, in the direction of travel. */
struct span {
    uint32_t start, end;
};

static struct span x_span(const struct epd_update *update)
{
    const uint32_t unit = update->panel->controller->x_address_bytes == 2 ? PIXELS_PER_BYTE : 1;
    const uint32_t low = update->window.x * unit;
    const uint32_t high = (update->window.x + update->window.width) * unit - 1;
    return update->panel->order.entry_mode & SSD_ENTRY_X_UP ? (struct span){low, high}
                                                            : (struct span){high, low};
}

static struct span y_span(const struct epd_update *update)
{
    const struct epd_panel *panel = update->panel;
    const struct epd_rect window = update->window;
    const uint32_t low =
        panel->order.gates_backward ? panel->height - window.y - window.height : window.y;
    const uint32_t high = low + window.height - 1;
    return panel->order.entry_mode & SSD_ENTRY_Y_UP ? (struct span){low, high}
                                                    : (struct span){high, low};
}

/* The span's start, and for a window its end too, each low byte first. */
static void add_addresses(struct epd_script *script, uint8_t opcode, struct span span,
                          size_t address_bytes)
{
    const bool is_window = opcode == SSD_X_WINDOW || opcode == SSD_Y_WINDOW;
    uint8_t data[4] = {(uint8_t)span.start, (uint8_t)(span.start >> 8)};
    data[address_bytes] = (uint8_t)span.end;
    data[address_bytes + 1] = (uint8_t)(span.end >> 8);
    epd_script_add_command(script, opcode, data, is_window ? 2 * address_bytes : address_bytes);
}

static void add_window(const struct epd_update *update, struct epd_script *script)
{
    const struct epd_controller *controller = update->panel->controller;
    epd_script_add_command(script, SSD_ENTRY_MODE, &update->panel->order.entry_mode, 1);
    add_addresses(script, SSD_X_WINDOW, x_span(update), controller->x_address_bytes);
    add_addresses(script, SSD_Y_WINDOW, y_span(update), controller->y_address_bytes);
}

static void stream_plane(const struct epd_update *update, const struct epd_action *action,
                         uint8_t *stream, size_t size)
{
    const struct epd_panel *panel = update->panel;
    const struct epd_layout *layout = &epd_panel_mode(panel)->layout;
    const size_t row_bytes = epd_layout_row_bytes(layout, panel->width);
    const size_t plane = (size_t)epd_layout_find_plane(layout, action->name);
    epd_order_stream(panel->order, update->raster + plane * row_bytes * panel->height, row_bytes,
                     update->window, stream);
    for (size_t i = 0; action->inverted && i < size; i++)
        stream[i] = (uint8_t)~stream[i];
}

static bool add_ram_write(const struct epd_update *update, const struct epd_action *action,
                          struct epd_script *script, struct epd_error *error)
{
    const size_t size = (size_t)update->window.width * update->window.height;
    uint8_t *stream = epd_alloc(size, 1, error);
    if (!stream)
        return false;
    if (action->kind == EPD_ACTION_FILL)
        memset(stream, action->fill_byte, size);
    else
        stream_plane(update, action, stream, size);

    const struct epd_controller *controller = update->panel->controller;
    if (controller->commands == EPD_COMMANDS_SSD16XX) {
        add_addresses(script, SSD_X_COUNTER, x_span(update), controller->x_address_bytes);
        add_addresses(script, SSD_Y_COUNTER, y_span(update), controller->y_address_bytes);
    }
    epd_script_add_command(script, action->opcode, stream, size);
    free(stream);
    return true;
}

static void add_refresh_wait(const struct epd_update *update, struct epd_script *script)
{
    const uint32_t passes = update->panel->controller->two_passes ? 2 : 1;
    const struct epd_step step = {.kind = EPD_STEP_WAIT,
                                  .refresh = true,
                                  .time_us = update->timing->timeout_us,
                                  .typical_us = update->timing->typical_us / passes};
    epd_script_add(script, step, NULL);
}

static bool expand_action(void *context, const struct epd_action *action, struct epd_error *error)
{
    const struct expansion *expansion = context;
    const struct epd_update *update = expansion->update;
    struct epd_script *script = expansion->script;
    switch (action->kind) {
    case EPD_ACTION_STEP:
        epd_script_add_steps(script, &update->panel->steps, action->step_index, 1);
        break;
    case EPD_ACTION_WINDOW:
        add_window(update, script);
        break;
    case EPD_ACTION_WRITE:
    case EPD_ACTION_FILL:
        return add_ram_write(update, action, script, error);
    case EPD_ACTION_LOAD: {
        const struct epd_script *steps = &update->panel->waveforms[action->role]->steps;
        epd_script_add_steps(script, steps, 0, epd_script_length(steps));
        break;
    }
    case EPD_ACTION_REFRESH:
        add_refresh_wait(update, script);
        break;
    case EPD_ACTION_RUN: /* the walk has already gone into it */
        break;
    }
    return true;
}

bool epd_expand(const struct epd_update *update, const char *sequence, struct epd_script *script,
                struct epd_error *error)
{
    memcpy(script->panel, update->panel->name, sizeof script->panel);
    struct expansion expansion = {update, script};
    return epd_panel_walk(update->panel, sequence, expand_action, &expansion, error) &&
           epd_script_check(script, error);
}
