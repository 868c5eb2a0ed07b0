/* SPDX-License-Identifier: MIT */
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "backends/sim/model.h"
#include "lib/controller/commands.h"
#include "lib/script/power.h"

static void report(struct epd_sim *sim, bool fault, const char *format, va_list arguments)
    EPD_PRINTF(3, 0);

static void report(struct epd_sim *sim, bool fault, const char *format, va_list arguments)
{
    char text[EPD_MESSAGE_SIZE];
    vsnprintf(text, sizeof text, format, arguments);
    sim->listener(sim->context, fault, text);
}

void epd_sim_fault(struct epd_sim *sim, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    report(sim, true, format, arguments);
    va_end(arguments);
}

void epd_sim_warn(struct epd_sim *sim, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    report(sim, false, format, arguments);
    va_end(arguments);
}

static void lose_ram(struct epd_sim *sim)
{
    for (size_t i = 0; i < sim->ram_row_bytes * sim->ram_rows; i++)
        sim->ram[0][i] = sim->ram[1][i] = SIM_UNWRITTEN;
}

struct epd_sim *epd_sim_new(const struct epd_panel *panel, epd_sim_listener *listener,
                            void *context, struct epd_error *error)
{
    struct epd_sim *sim = epd_alloc(1, sizeof *sim, error);
    if (!sim)
        return NULL;
    const struct epd_controller *chip = panel->controller;
    *sim = (struct epd_sim){
        .panel = panel,
        .chip = chip,
        .model = chip->commands == EPD_COMMANDS_SSD16XX ? &epd_sim_ssd16xx : &epd_sim_uc81xx,
        .listener = listener,
        .context = context,
        .ram_row_bytes = EPD_DIV_ROUND_UP((size_t)chip->max_sources * chip->bits_per_pixel, 8),
        .ram_rows = chip->max_gates,
        .glass = epd_frame_new(panel->width, panel->height, error),
    };
    for (size_t i = 0; i < EPD_COUNT(sim->ram); i++)
        sim->ram[i] = epd_alloc(sim->ram_row_bytes * sim->ram_rows, sizeof *sim->ram[i], error);
    if (!sim->glass || !sim->ram[0] || !sim->ram[1]) {
        epd_sim_free(sim);
        return NULL;
    }
    lose_ram(sim);
    sim->model->reset_registers(sim);
    return sim;
}

void epd_sim_free(struct epd_sim *sim)
{
    if (!sim)
        return;
    epd_frame_free(sim->glass);
    free(sim->ram[0]);
    free(sim->ram[1]);
    free(sim);
}

void epd_sim_end_command(struct epd_sim *sim)
{
    const int expected =
        sim->command_state == SIM_TAKING ? sim->model->parameter_count(sim) : SIM_ANY_LENGTH;
    const bool wrong = expected >= 0 && sim->count != (size_t)expected && !epd_sim_has_reply(sim);
    if (wrong && sim->chip->lut_bytes && sim->opcode == SSD_WRITE_LUT)
        epd_sim_fault(sim, "a waveform of %zu bytes, but the %s takes %d", sim->count,
                      sim->chip->name, expected);
    else if (wrong)
        epd_sim_fault(sim, "command %02x (%s) got %zu bytes, but takes %d on the %s", sim->opcode,
                      epd_command_name(sim->chip, sim->opcode), sim->count, expected,
                      sim->chip->name);
    sim->command_state = SIM_NO_COMMAND;
}

void epd_sim_reset(struct epd_sim *sim)
{
    epd_sim_end_command(sim);
    if (sim->status.refreshing)
        epd_sim_fault(sim, "a reset cuts the running waveform short; wait for BUSY first");
    sim->status = (struct epd_sim_status){.refreshes = sim->status.refreshes};
    sim->touched = true;
    sim->model->reset_registers(sim);
}

static bool accepts(struct epd_sim *sim)
{
    const char *name = epd_command_name(sim->chip, sim->opcode);
    const uint8_t status_command =
        sim->chip->commands == EPD_COMMANDS_SSD16XX ? SSD_READ_STATUS : UC_READ_STATUS;
    if (sim->status.asleep)
        epd_sim_fault(sim, "command %02x (%s) while asleep; only a reset wakes the panel",
                      sim->opcode, name);
    else if (sim->status.busy_us && sim->opcode != status_command)
        epd_sim_fault(sim, "command %02x (%s) while busy; put a wait before it", sim->opcode, name);
    else
        return true;
    return false;
}

void epd_sim_command(struct epd_sim *sim, uint8_t opcode)
{
    epd_sim_end_command(sim);
    if (!sim->touched)
        epd_sim_warn(sim,
                     "no reset before the first command; a sleeping panel would ignore it all");
    sim->touched = true;
    sim->opcode = opcode;
    sim->count = 0;
    sim->command_state = accepts(sim) ? SIM_TAKING : SIM_IGNORING;
    if (sim->command_state == SIM_TAKING && sim->model->parameter_count(sim) == 0)
        sim->model->execute(sim);
}

void epd_sim_data(struct epd_sim *sim, const uint8_t *bytes, size_t size)
{
    if (size > 0 && sim->command_state == SIM_NO_COMMAND) {
        epd_sim_fault(sim, "data with no command before it");
        sim->command_state = SIM_IGNORING;
    }
    const int expected = sim->model->parameter_count(sim);
    for (size_t i = 0; i < size && sim->command_state == SIM_TAKING; i++) {
        if (expected == SIM_RAM_DATA && !sim->model->write_ram(sim, bytes[i]))
            sim->command_state = SIM_IGNORING;
        if (sim->count < SIM_MAX_PARAMETERS)
            sim->parameters[sim->count] = bytes[i];
        if (++sim->count == (size_t)expected)
            sim->model->execute(sim);
    }
}

bool epd_sim_has_reply(const struct epd_sim *sim)
{
    return sim->command_state == SIM_TAKING && sim->model->reply(sim) != SIM_NO_REPLY;
}

uint8_t epd_sim_read(struct epd_sim *sim)
{
    if (!epd_sim_has_reply(sim))
        return 0xff;
    if (sim->status.busy_us && epd_command_replies_late(sim->chip, sim->opcode))
        epd_sim_fault(sim, "the answer to command %02x is read while busy", sim->opcode);
    const uint8_t byte = (uint8_t)sim->model->reply(sim);
    sim->count++;
    return byte;
}

void epd_sim_elapse(struct epd_sim *sim, uint32_t microseconds)
{
    if (sim->status.busy_us != EPD_SIM_FOREVER_US)
        sim->status.busy_us -= EPD_MIN(microseconds, sim->status.busy_us);
    sim->status.refreshing = sim->status.refreshing && sim->status.busy_us > 0;
}

void epd_sim_end(struct epd_sim *sim)
{
    epd_sim_end_command(sim);
    if (sim->status.refreshing)
        epd_sim_fault(sim, "the script ends in mid-refresh, with the high voltage on; wait for it");
    else if (sim->status.high_voltage)
        epd_sim_fault(sim, "the script ends with the high voltage on, which harms a panel over "
                           "time; power off and sleep");
    else if (sim->touched && !sim->status.asleep)
        epd_sim_warn(sim, "the script ends without deep sleep");
}

void epd_sim_start_refresh(struct epd_sim *sim, uint32_t duration_us)
{
    sim->status.busy_us = EPD_MAX(duration_us, SIM_BRIEF_BUSY_US);
    sim->status.refreshing = true;
    sim->status.refreshes++;
}

void epd_sim_sleep(struct epd_sim *sim, uint8_t code, bool keeps_ram)
{
    if (!epd_is_sleep_code(sim->chip, code)) {
        epd_sim_fault(sim, "the %s has no deep sleep with the code %02x", sim->chip->name, code);
        return;
    }
    if (sim->status.high_voltage)
        epd_sim_fault(sim, "deep sleep with the high voltage on; power off first");
    sim->status.asleep = true;
    sim->status.high_voltage = false;
    if (!keeps_ram)
        lose_ram(sim);
}

bool epd_sim_check_written(struct epd_sim *sim, size_t ram, uint8_t opcode)
{
    const size_t row_bytes = EPD_DIV_ROUND_UP(sim->glass->width * sim->chip->bits_per_pixel, 8U);
    size_t missing = 0;
    for (size_t row = 0; row < sim->glass->height; row++)
        for (size_t i = 0; i < row_bytes; i++)
            missing += sim->ram[ram][row * sim->ram_row_bytes + i] == SIM_UNWRITTEN;
    if (missing)
        epd_sim_fault(sim,
                      "refresh with %zu of %zu bytes of RAM %02x unwritten; they show as noise",
                      missing, row_bytes * sim->glass->height, opcode);
    return missing == 0;
}

unsigned epd_sim_pixel(const struct epd_sim *sim, size_t ram, size_t source, size_t row)
{
    const size_t depth = sim->chip->bits_per_pixel;
    const size_t first_bit = source * depth;
    const unsigned cell = sim->ram[ram][row * sim->ram_row_bytes + first_bit / 8];
    return cell >> (8 - depth - first_bit % 8) & ((1U << depth) - 1);
}

bool epd_sim_has_red(const struct epd_sim *sim)
{
    return epd_palette_find(&sim->panel->modes[EPD_MODE_FULL].palette, EPD_INK_RED) >= 0;
}

struct epd_sim_status epd_sim_status(const struct epd_sim *sim)
{
    return sim->status;
}

const struct epd_frame *epd_sim_glass(const struct epd_sim *sim)
{
    return sim->glass;
}
