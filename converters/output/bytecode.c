/* SPDX-License-Identifier: MIT */
#include "converters/output/bytecode.h"

#include <stdlib.h>
#include <string.h>

#include "converters/player/epd_player.h"
#include "lib/controller/commands.h"
#include "lib/panel/plan.h"

enum {
    /* As epd-push: over the datasheets' 200 us, yet too short to cut a Waveshare HAT's supply. */
    RESET_LOW_MS = 2,
    RESET_RECOVERY_MS = 10,
    SETTLE_TIMEOUT_MS = 1000,

    US_PER_MS = 1000,
    NUMBER_BITS_PER_BYTE = 7,
    SHORTEST_PAYING_FILL = 4,
    RESCUE_OFFSET_AT = 2,
};

/*
 * The same script is planned for two pictures: one of zeros, and one whose planes are filled with
 * their marks. Where the two differ a plane is sent, and the byte there says which, and how.
 */
enum { FIRST_PLANE_MARK = 0x01, SECOND_PLANE_MARK = 0x02 };

static void add_operation(int operation, size_t number, struct epd_buffer *code)
{
    epd_buffer_append_byte(code, (uint8_t)operation);
    unsigned shift = 0;
    while (number >> shift >= EPD_BYTECODE_MORE)
        shift += NUMBER_BITS_PER_BYTE;
    for (; shift > 0; shift -= NUMBER_BITS_PER_BYTE)
        epd_buffer_append_byte(code, (uint8_t)(number >> shift | EPD_BYTECODE_MORE));
    epd_buffer_append_byte(code, (uint8_t)(number % EPD_BYTECODE_MORE));
}

static void add_reset(struct epd_buffer *code)
{
    add_operation(EPD_OP_RESET, RESET_LOW_MS, code);
    add_operation(EPD_OP_DELAY, RESET_RECOVERY_MS, code);
}

static void add_command(const struct epd_step *step, const uint8_t *data, const uint8_t *marked,
                        struct epd_buffer *code)
{
    const bool plane = step->size > 0 && data[0] != marked[0];
    const bool fill =
        step->size >= SHORTEST_PAYING_FILL && memcmp(data, data + 1, step->size - 1) == 0;
    const size_t inline_size = plane || fill ? 0 : step->size;
    add_operation(EPD_OP_COMMAND, inline_size, code);
    epd_buffer_append_byte(code, step->opcode);
    epd_buffer_append(code, data, inline_size);
    if (plane) {
        const bool second = (data[0] ^ marked[0]) == SECOND_PLANE_MARK, inverted = data[0] != 0;
        add_operation(EPD_OP_PLANE + (second ? EPD_OP_SECOND : 0) +
                          (inverted ? EPD_OP_INVERTED : 0),
                      step->size, code);
    } else if (fill) {
        add_operation(EPD_OP_FILL, step->size, code);
        epd_buffer_append_byte(code, data[0]);
    }
}

static bool add_step(const struct epd_panel *panel, const struct epd_step *step,
                     const uint8_t *data, const uint8_t *marked, struct epd_buffer *code,
                     struct epd_error *error)
{
    const size_t time_ms = EPD_DIV_ROUND_UP((size_t)step->time_us, US_PER_MS);
    switch (step->kind) {
    case EPD_STEP_RESET:
        add_reset(code);
        break;
    case EPD_STEP_COMMAND:
        if (epd_command_programs_otp(panel->controller, step->opcode))
            return epd_fail(error, EPD_ERROR_DATA,
                            "%s: command %02x programs the OTP, which cannot be undone, and "
                            "firmware would send it with every picture; remove it",
                            panel->file_name, step->opcode);
        add_command(step, data, marked, code);
        break;
    case EPD_STEP_DATA:
        add_operation(EPD_OP_DATA, step->size, code);
        epd_buffer_append(code, data, step->size);
        break;
    case EPD_STEP_DELAY:
        add_operation(EPD_OP_DELAY, time_ms, code);
        break;
    case EPD_STEP_WAIT:
        add_operation(step->refresh ? EPD_OP_REFRESH : EPD_OP_WAIT, time_ms, code);
        break;
    case EPD_STEP_READ:
        return epd_fail(error, EPD_ERROR_DATA,
                        "%s: the player cannot read; move 'read %02x' to [probe]", panel->file_name,
                        step->opcode);
    }
    return true;
}

static bool add_script(const struct epd_panel *panel, const struct epd_script *script,
                       const struct epd_script *marked, struct epd_buffer *code,
                       struct epd_error *error)
{
    for (size_t i = 0; i < epd_script_length(script); i++) {
        const struct epd_step *step = epd_script_step(script, i);
        if (!add_step(panel, step, epd_script_data(script, step), epd_script_data(marked, step),
                      code, error))
            return false;
    }
    epd_buffer_append_byte(code, EPD_OP_END);
    return epd_buffer_check(code, error);
}

static bool add_refresh(const struct epd_panel *panel, struct epd_buffer *code,
                        struct epd_error *error)
{
    const size_t size = epd_panel_ram_size(panel);
    const size_t plane_bytes = size / epd_panel_mode(panel)->layout.plane_count;
    struct epd_planner planner = {.panel = panel};
    struct epd_script blank = {0}, marked = {0};
    uint8_t *ram = epd_alloc(size, 1, error);
    bool done = ram && epd_plan_ram(&planner, ram, &blank, error);
    if (done) {
        memset(ram, SECOND_PLANE_MARK, size);
        memset(ram, FIRST_PLANE_MARK, plane_bytes);
        done = epd_plan_ram(&planner, ram, &marked, error) &&
               add_script(panel, &blank, &marked, code, error);
    }
    free(ram);
    epd_script_release(&blank);
    epd_script_release(&marked);
    epd_planner_release(&planner);
    return done;
}

/* The controller may be stuck in mid-waveform, where only a reset reaches it. */
static bool add_rescue(const struct epd_panel *panel, struct epd_buffer *code,
                       struct epd_error *error)
{
    add_reset(code);
    add_operation(EPD_OP_WAIT, SETTLE_TIMEOUT_MS, code);
    struct epd_script script = {0};
    const bool done = epd_plan_sequence(panel, EPD_SEQUENCE_POWER_OFF, &script, error) &&
                      epd_plan_sequence(panel, EPD_SEQUENCE_SLEEP, &script, error) &&
                      add_script(panel, &script, &script, code, error);
    epd_script_release(&script);
    return done;
}

bool epd_bytecode_compile(const struct epd_panel *panel, bool compressed_planes,
                          struct epd_buffer *bytecode, struct epd_error *error)
{
    if (panel->mode == EPD_MODE_PARTIAL)
        return epd_fail(error, EPD_ERROR_USAGE,
                        "a partial update needs the picture before it, and the player shows each "
                        "on its own; choose another --mode");
    const size_t start = bytecode->size;
    const uint8_t head[EPD_BYTECODE_HEAD_BYTES] = {
        EPD_BYTECODE_VERSION,
        (panel->busy_high ? EPD_BYTECODE_BUSY_HIGH : 0) |
            (compressed_planes ? EPD_BYTECODE_PACKBITS : 0) |
            (epd_panel_mode(panel)->layout.plane_count > 1 ? EPD_BYTECODE_TWO_PLANES : 0)};
    epd_buffer_append(bytecode, head, sizeof head);
    if (!add_refresh(panel, bytecode, error))
        return false;
    const size_t rescue = bytecode->size - start;
    if (rescue > UINT16_MAX)
        return epd_fail(error, EPD_ERROR_DATA,
                        "%s: its commands take more than the player's 64 KiB; use 'fill' and "
                        "'write' for RAM",
                        panel->file_name);
    bytecode->data[start + RESCUE_OFFSET_AT] = (uint8_t)rescue;
    bytecode->data[start + RESCUE_OFFSET_AT + 1] = (uint8_t)(rescue >> 8);
    return add_rescue(panel, bytecode, error);
}
