/* SPDX-License-Identifier: MIT */
/* The SSD16xx's registers, address counter and update stages. */
#include <string.h>

#include "backends/sim/model.h"

enum {
    PING_PONG_BIT = 0x40,
    RED_PASS_BIT = 0x80,
    RED_ANALOG_BITS = 0xc0,
    STATUS_CHIP_ID = 0x01,
    STATUS_BUSY = 0x04,
    ROOM_TEMPERATURE_C = 25,
};

static const uint8_t addressing_commands[] = {SSD_ENTRY_MODE, SSD_X_WINDOW, SSD_Y_WINDOW,
                                              SSD_X_COUNTER, SSD_Y_COUNTER};

static void reset_registers(struct epd_sim *sim)
{
    sim->status.high_voltage = false;
    sim->ssd = (struct ssd_registers){
        .entry_mode = SSD_ENTRY_X_UP | SSD_ENTRY_Y_UP,
        .stages = SSD_STAGES_AT_RESET,
        .gates = sim->chip->max_gates,
        .x_window = {0, (sim->glass->width - 1) / 8},
        .y_window = {0, sim->glass->height - 1},
    };
}

static int parameter_count(const struct epd_sim *sim)
{
    const struct epd_controller *chip = sim->chip;
    switch (sim->opcode) {
    case SSD_SOFT_RESET:
    case SSD_ACTIVATE:
        return 0;
    case SSD_DEEP_SLEEP:
    case SSD_ENTRY_MODE:
    case SSD_UPDATE_STAGES:
        return 1;
    case SSD_DRIVER_OUTPUT:
        return chip->y_address_bytes + 1;
    case SSD_X_WINDOW:
        return 2 * chip->x_address_bytes;
    case SSD_Y_WINDOW:
        return 2 * chip->y_address_bytes;
    case SSD_X_COUNTER:
        return chip->x_address_bytes;
    case SSD_Y_COUNTER:
        return chip->y_address_bytes;
    case SSD_WRITE_LUT:
        return chip->lut_bytes;
    case SSD_WRITE_BW_RAM:
    case SSD_WRITE_RED_RAM:
        return SIM_RAM_DATA;
    /* These vary in length from chip to chip, and only one byte of each matters here. */
    case SSD_RAM_OPTIONS:
    case SSD_RED_ANALOG_MODE:
        return (int)EPD_MAX(sim->count, 1);
    case SSD_RED_PASS:
        return (int)EPD_MAX(sim->count, 2);
    case SSD_DISPLAY_OPTIONS:
        return chip->ping_pong_byte ? (int)EPD_MAX(sim->count, chip->ping_pong_byte)
                                    : SIM_ANY_LENGTH;
    default:
        return SIM_ANY_LENGTH;
    }
}

static uint32_t address(const struct epd_sim *sim, size_t index, size_t width_bytes)
{
    const uint8_t *bytes = sim->parameters + index * width_bytes;
    return width_bytes == 2 ? bytes[0] + bytes[1] * 256U : bytes[0];
}

static uint32_t x_address(const struct epd_sim *sim, size_t index)
{
    return sim->chip->x_address_bytes == 2 ? address(sim, index, 2) / 8 : address(sim, index, 1);
}

static uint32_t y_address(const struct epd_sim *sim, size_t index)
{
    return address(sim, index, sim->chip->y_address_bytes);
}

static void activate(struct epd_sim *sim)
{
    struct ssd_registers *ssd = &sim->ssd;
    const bool switches_power = ssd->stages & (SSD_STAGE_ANALOG_ON | SSD_STAGE_ANALOG_OFF);
    sim->status.busy_us = switches_power ? SIM_POWER_SWITCH_US : SIM_BRIEF_BUSY_US;
    if (ssd->stages & SSD_STAGE_ANALOG_ON)
        sim->status.high_voltage = true;
    if (ssd->stages & SSD_STAGE_LOAD_OTP_LUT)
        ssd->lut_source = sim->chip->needs_host_lut ? SSD_LUT_NONE : SSD_LUT_OTP;
    if (ssd->stages & SSD_STAGE_DISPLAY)
        epd_sim_ssd16xx_display(sim);
    if (ssd->stages & SSD_STAGE_ANALOG_OFF)
        sim->status.high_voltage = false;
}

static void set_addressing(struct epd_sim *sim)
{
    struct ssd_registers *ssd = &sim->ssd;
    if (sim->opcode == SSD_ENTRY_MODE)
        ssd->entry_mode = sim->parameters[0];
    else if (sim->opcode == SSD_X_WINDOW)
        ssd->x_window = (struct sim_span){x_address(sim, 0), x_address(sim, 1)};
    else if (sim->opcode == SSD_Y_WINDOW)
        ssd->y_window = (struct sim_span){y_address(sim, 0), y_address(sim, 1)};
    else if (sim->opcode == SSD_X_COUNTER)
        ssd->x = x_address(sim, 0);
    else
        ssd->y = y_address(sim, 0);
    for (size_t i = 0; i < sizeof addressing_commands; i++)
        if (sim->opcode == addressing_commands[i])
            ssd->addressing_set |= (uint8_t)(1U << i);
}

static void execute(struct epd_sim *sim)
{
    struct ssd_registers *ssd = &sim->ssd;
    const uint8_t *parameters = sim->parameters;
    switch (sim->opcode) {
    case SSD_SOFT_RESET:
        reset_registers(sim);
        sim->status.busy_us = SIM_BRIEF_BUSY_US;
        break;
    case SSD_ACTIVATE:
        activate(sim);
        break;
    case SSD_DEEP_SLEEP:
        if (parameters[0] != 0)
            epd_sim_sleep(sim, parameters[0], parameters[0] == SSD_SLEEP_KEEPING_RAM);
        sim->status.busy_us = sim->status.asleep ? EPD_SIM_FOREVER_US : 0;
        break;
    case SSD_DRIVER_OUTPUT:
        ssd->gates = y_address(sim, 0) + 1;
        ssd->gates_backward = parameters[sim->chip->y_address_bytes] & SSD_GATES_BACKWARD;
        break;
    case SSD_UPDATE_STAGES:
        ssd->stages = parameters[0];
        break;
    case SSD_RAM_OPTIONS:
        ssd->ram_options = parameters[0];
        break;
    case SSD_RED_ANALOG_MODE:
        ssd->red_analog = (parameters[0] & RED_ANALOG_BITS) == RED_ANALOG_BITS;
        break;
    case SSD_RED_PASS:
        ssd->red_pass = parameters[1] & RED_PASS_BIT;
        break;
    case SSD_DISPLAY_OPTIONS:
        ssd->ping_pong = parameters[sim->chip->ping_pong_byte - 1] & PING_PONG_BIT;
        break;
    case SSD_WRITE_LUT:
        memcpy(ssd->lut, parameters, sim->chip->lut_bytes);
        ssd->lut_source = SSD_LUT_HOST;
        break;
    default:
        set_addressing(sim);
    }
}

static bool check_axis(struct epd_sim *sim, char axis, struct sim_span window, uint32_t counter,
                       bool counts_up, size_t ram_size)
{
    const uint32_t low = counts_up ? window.start : window.end;
    const uint32_t high = counts_up ? window.end : window.start;
    if (low > high)
        epd_sim_fault(sim, "the %c window runs from %u to %u, but entry mode %u counts %c %s", axis,
                      window.start, window.end, sim->ssd.entry_mode, axis,
                      counts_up ? "up" : "down");
    else if (high >= ram_size)
        epd_sim_fault(sim, "the %c window reaches %u, but the RAM ends at %zu", axis, high,
                      ram_size - 1);
    else if (counter < low || counter > high)
        epd_sim_fault(sim, "the %c counter is at %u, outside the window from %u to %u", axis,
                      counter, window.start, window.end);
    else
        return true;
    return false;
}

static bool check_addressing(struct epd_sim *sim)
{
    struct ssd_registers *ssd = &sim->ssd;
    const uint8_t all_set = (1U << sizeof addressing_commands) - 1;
    if (ssd->addressing_set != all_set)
        epd_sim_warn(sim, "RAM is written without commands 11, 44, 45, 4e and 4f since the reset; "
                          "the datasheets disagree on their defaults");
    ssd->addressing_set = all_set;
    return check_axis(sim, 'X', ssd->x_window, ssd->x, ssd->entry_mode & SSD_ENTRY_X_UP,
                      sim->ram_row_bytes) &&
           check_axis(sim, 'Y', ssd->y_window, ssd->y, ssd->entry_mode & SSD_ENTRY_Y_UP,
                      sim->ram_rows);
}

/* Moves one place towards the window's end, and says whether it wrapped instead. */
static bool step_counter(uint32_t *counter, struct sim_span window)
{
    if (*counter == window.end) {
        *counter = window.start;
        return true;
    }
    *counter = *counter < window.end ? *counter + 1 : *counter - 1;
    return false;
}

static size_t span_length(struct sim_span span)
{
    return (span.start < span.end ? span.end - span.start : span.start - span.end) + 1U;
}

static bool write_ram(struct epd_sim *sim, uint8_t byte)
{
    struct ssd_registers *ssd = &sim->ssd;
    if (sim->count == 0 && !check_addressing(sim))
        return false;
    if (sim->count == span_length(ssd->x_window) * span_length(ssd->y_window)) {
        epd_sim_fault(sim, "RAM overrun: command %02x sends more than the window's %zu bytes",
                      sim->opcode, sim->count);
        return false;
    }

    /* The bits are laid down in the direction in which X counts. */
    unsigned cell = 0;
    for (unsigned sent = 0; sent < 8; sent++)
        if (byte & (0x80U >> sent))
            cell |= ssd->entry_mode & SSD_ENTRY_X_UP ? 0x80U >> sent : 1U << sent;
    sim->ram[sim->opcode == SSD_WRITE_RED_RAM][ssd->y * sim->ram_row_bytes + ssd->x] =
        (uint16_t)cell;

    if (ssd->entry_mode & SSD_ENTRY_Y_FIRST) {
        if (step_counter(&ssd->y, ssd->y_window))
            step_counter(&ssd->x, ssd->x_window);
    } else if (step_counter(&ssd->x, ssd->x_window)) {
        step_counter(&ssd->y, ssd->y_window);
    }
    return true;
}

static int reply(const struct epd_sim *sim)
{
    switch (sim->opcode) {
    case SSD_READ_STATUS:
        return STATUS_CHIP_ID | (sim->status.busy_us ? STATUS_BUSY : 0);
    case SSD_READ_TEMPERATURE:
        return sim->count == 0 ? ROOM_TEMPERATURE_C : 0;
    case SSD_READ_OTP_REGISTERS:
        return 0; /* what a factory puts there is not known */
    default:
        return SIM_NO_REPLY;
    }
}

const struct sim_model epd_sim_ssd16xx = {reset_registers, parameter_count, execute, write_ram,
                                          reply};
