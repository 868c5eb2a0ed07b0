/* SPDX-License-Identifier: MIT */
/* The UC81xx, and the multi-colour controllers that share its commands. */
#include "backends/sim/model.h"

enum panel_setting_bit {
    SETTING_HOST_LUT = 0x20,    /* UC81xx */
    SETTING_BLACK_WHITE = 0x10, /* UC81xx; else black, white and red */
    SETTING_GATES_UP = 0x08,
    SETTING_SOURCES_RIGHT = 0x04,
    SETTING_AT_RESET = 0x0f,
};

enum {
    POLARITY_WHITE_IS_1 = 0x1, /* DDX[0]; on the colour chips, codes not complemented */
    POLARITY_RED_IS_0 = 0x2,   /* DDX[1]; in black and white, no old picture is needed */
    UC_WRITE_VCOM_LUT = 0x20,
    NO_INK = -1,
    ROOM_TEMPERATURE_C = 25,
};

static bool is_colour(const struct epd_sim *sim)
{
    return sim->chip->commands == EPD_COMMANDS_COLOUR;
}

static void reset_registers(struct epd_sim *sim)
{
    sim->uc = (struct uc_registers){.panel_setting = SETTING_AT_RESET,
                                    .polarity = sim->chip->polarity_at_reset,
                                    .sources = sim->chip->max_sources,
                                    .gates = sim->chip->max_gates};
}

static int parameter_count(const struct epd_sim *sim)
{
    switch (sim->opcode) {
    case UC_POWER_ON:
    case UC_READ_TEMPERATURE:
    case UC_READ_LOW_POWER:
        return 0;
    case UC_POWER_OFF:
    case UC_REFRESH:
        return is_colour(sim) ? 1 : 0;
    case UC_DEEP_SLEEP:
    case UC_AUTO_SEQUENCE:
        return 1;
    case UC_RESOLUTION:
        return sim->chip->resolution_bytes;
    case UC_WRITE_RAM_1:
        return SIM_RAM_DATA;
    case UC_WRITE_RAM_2:
        return is_colour(sim) ? SIM_ANY_LENGTH : SIM_RAM_DATA;
    /* These vary in length from chip to chip, and only their first byte matters here. */
    case UC_PANEL_SETTING:
    case UC_DATA_INTERVAL:
    case UC_WRITE_VCOM_LUT:
        return (int)EPD_MAX(sim->count, 1);
    default:
        return SIM_ANY_LENGTH;
    }
}

static int colour_ink(const struct epd_sim *sim, size_t source, size_t row)
{
    static const int inks[16] = {EPD_INK_BLACK, EPD_INK_WHITE, EPD_INK_YELLOW, EPD_INK_RED,
                                 NO_INK,        EPD_INK_BLUE,  EPD_INK_GREEN,  NO_INK,
                                 NO_INK,        NO_INK,        NO_INK,         NO_INK,
                                 NO_INK,        NO_INK,        NO_INK,         NO_INK};
    const unsigned code = epd_sim_pixel(sim, 0, source, row);
    const bool complemented =
        sim->chip->bits_per_pixel == 2 && !(sim->uc.polarity & POLARITY_WHITE_IS_1);
    return inks[complemented ? 3 - code : code];
}

/* In black and white, the first RAM is the old picture; with red, the second RAM is the red. */
static int mono_ink(const struct epd_sim *sim, size_t source, size_t row)
{
    const uint8_t polarity = sim->uc.polarity;
    const bool with_red = !(sim->uc.panel_setting & SETTING_BLACK_WHITE);
    const bool second = epd_sim_pixel(sim, 1, source, row);
    if (with_red && second != (bool)(polarity & POLARITY_RED_IS_0))
        return epd_sim_has_red(sim) ? EPD_INK_RED : NO_INK;
    const bool bit = with_red ? epd_sim_pixel(sim, 0, source, row) : second;
    return bit == (bool)(polarity & POLARITY_WHITE_IS_1) ? EPD_INK_WHITE : EPD_INK_BLACK;
}

static void drive_glass(struct epd_sim *sim)
{
    struct epd_frame *glass = sim->glass;
    const struct uc_registers *uc = &sim->uc;
    size_t without_ink = 0;
    for (size_t y = 0; y < glass->height; y++) {
        const size_t row = uc->panel_setting & SETTING_GATES_UP ? y : glass->height - 1 - y;
        for (size_t x = 0; x < glass->width; x++) {
            const size_t source =
                uc->panel_setting & SETTING_SOURCES_RIGHT ? x : uc->sources - 1 - x;
            const int ink =
                is_colour(sim) ? colour_ink(sim, source, row) : mono_ink(sim, source, row);
            if (ink != NO_INK)
                glass->inks[y * glass->width + x] = (uint8_t)ink;
            without_ink += ink == NO_INK;
        }
    }
    if (without_ink)
        epd_sim_fault(sim, "%zu pixels have a code for which this glass has no ink", without_ink);
}

static bool check_resolution(struct epd_sim *sim)
{
    const struct uc_registers *uc = &sim->uc;
    const struct epd_frame *glass = sim->glass;
    const bool fits = uc->sources >= glass->width && uc->sources <= sim->chip->max_sources &&
                      uc->sources * sim->chip->bits_per_pixel % 8 == 0 &&
                      uc->gates == glass->height;
    if (!fits)
        epd_sim_fault(sim,
                      "the resolution is %ux%u, but the glass is %ux%u; set it with command 61",
                      uc->sources, uc->gates, glass->width, glass->height);
    return fits;
}

static bool check_ram(struct epd_sim *sim)
{
    const bool skips_old_picture = !is_colour(sim) &&
                                   (sim->uc.panel_setting & SETTING_BLACK_WHITE) &&
                                   (sim->uc.polarity & POLARITY_RED_IS_0);
    return (skips_old_picture || epd_sim_check_written(sim, 0, UC_WRITE_RAM_1)) &&
           (is_colour(sim) || epd_sim_check_written(sim, 1, UC_WRITE_RAM_2));
}

static void refresh(struct epd_sim *sim)
{
    if (!sim->status.high_voltage) {
        epd_sim_fault(sim, "refresh without power; send command 04 and wait first");
        return;
    }
    epd_sim_start_refresh(sim, sim->panel->modes[EPD_MODE_FULL].typical_us);
    if (!is_colour(sim) && (sim->uc.panel_setting & SETTING_HOST_LUT) && !sim->uc.has_host_lut)
        epd_sim_fault(sim, "refresh without a waveform: command 00 asks for the host's (20), and "
                           "none was sent");
    else if (check_resolution(sim) && check_ram(sim))
        drive_glass(sim);
}

static void run_auto_sequence(struct epd_sim *sim, uint8_t code)
{
    if (code != UC_AUTO_REFRESH && code != UC_AUTO_REFRESH_AND_SLEEP)
        return;
    sim->status.high_voltage = true;
    refresh(sim);
    sim->status.high_voltage = false;
    if (code == UC_AUTO_REFRESH_AND_SLEEP)
        epd_sim_sleep(sim, UC_SLEEP_CHECK_CODE, false);
}

static void execute(struct epd_sim *sim)
{
    struct uc_registers *uc = &sim->uc;
    const uint8_t *parameters = sim->parameters;
    switch (sim->opcode) {
    case UC_POWER_ON:
    case UC_POWER_OFF:
        if (sim->status.high_voltage != (sim->opcode == UC_POWER_ON))
            sim->status.busy_us = SIM_POWER_SWITCH_US;
        sim->status.high_voltage = sim->opcode == UC_POWER_ON;
        break;
    case UC_REFRESH:
        refresh(sim);
        break;
    case UC_AUTO_SEQUENCE:
        run_auto_sequence(sim, parameters[0]);
        break;
    case UC_DEEP_SLEEP:
        epd_sim_sleep(sim, parameters[0], false);
        break;
    case UC_PANEL_SETTING:
        uc->panel_setting = parameters[0];
        break;
    case UC_DATA_INTERVAL:
        uc->polarity = parameters[0] >> sim->chip->polarity_shift & 3;
        break;
    case UC_RESOLUTION:
        uc->sources = sim->count == 3 ? parameters[0] : parameters[0] * 256U + parameters[1];
        uc->gates = parameters[sim->count - 2] * 256U + parameters[sim->count - 1];
        break;
    case UC_WRITE_VCOM_LUT:
        uc->has_host_lut = true;
        break;
    default: /* a measurement */
        sim->status.busy_us = SIM_BRIEF_BUSY_US;
    }
}

static bool write_ram(struct epd_sim *sim, uint8_t byte)
{
    if (sim->count == 0 && !check_resolution(sim))
        return false;
    const size_t row_bytes = sim->uc.sources * sim->chip->bits_per_pixel / 8;
    if (sim->count == row_bytes * sim->uc.gates) {
        epd_sim_fault(sim, "RAM overrun: command %02x sends more than the picture's %zu bytes",
                      sim->opcode, sim->count);
        return false;
    }
    const size_t cell = sim->count / row_bytes * sim->ram_row_bytes + sim->count % row_bytes;
    sim->ram[sim->opcode == UC_WRITE_RAM_2][cell] = byte;
    return true;
}

/* The values are the GDEY133F91 datasheet's. */
static int reply(const struct epd_sim *sim)
{
    switch (sim->opcode) {
    case UC_READ_TEMPERATURE:
        return sim->count == 0 ? ROOM_TEMPERATURE_C : 0;
    case UC_READ_LOW_POWER:
        return 0x01;
    case UC_READ_REVISION:
        return sim->count == 0 ? 0x07 : 0x01;
    default:
        return SIM_NO_REPLY;
    }
}

const struct sim_model epd_sim_uc81xx = {reset_registers, parameter_count, execute, write_ram,
                                         reply};
