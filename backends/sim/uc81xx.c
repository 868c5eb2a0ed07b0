/* SPDX-License-Identifier: MIT */
#include "backends/sim/uc81xx.h"

#include <string.h>

#include "backends/sim/glass.h"
#include "backends/sim/uc81xx_display.h"
#include "backends/sim/uc81xx_ram.h"

enum {
    TABLE_OPTIONS = 0x2a,
    SETTING_NO_RESET = 0x01,
    SETTING_BOOSTER = 0x02,
    SETTING_AT_RESET = 0x0f,
    COPY_NEW_TO_OLD = 0x08, /* N2OCP, on the chips that have DDX in the lowest bits */
    TEMPERATURE_IS_FORCED = 0x02,
    BOX_BYTES = 8,
    BOX_SKIPS_UNCHANGED = 0x80,
    SUPPLY_NORMAL = 0x01,
};

/* Until command 61 comes, the resolution is taken to be the glass's. */
static void reset_registers(struct sim_chip *chip)
{
    const struct epd_panel *panel = chip->panel;
    const uint32_t pixels_in_byte = 8U / chip->controller->bits_per_pixel;
    chip->uc = (struct sim_uc_registers){
        .panel_setting = SETTING_AT_RESET,
        .polarity = panel->otp.polarity,
        .copies_new_to_old = chip->controller->copies_new_to_old,
        .sources = EPD_DIV_ROUND_UP(epd_sim_source_end(chip), pixels_in_byte) * pixels_in_byte,
        .gates = panel->height,
    };
    chip->status.high_voltage = false;
    memset(chip->sent, 0, sizeof chip->sent);
}

static void set_panel(struct sim_chip *chip)
{
    chip->uc.panel_setting = chip->parameters[0];
    if (!(chip->parameters[0] & SETTING_BOOSTER))
        chip->status.high_voltage = false;
    if (!(chip->parameters[0] & SETTING_NO_RESET))
        reset_registers(chip);
}

static void switch_power(struct sim_chip *chip)
{
    const bool on = chip->opcode == UC_POWER_ON;
    if (on && (chip->module->defects & EPD_SIM_DEAD_BOOSTER))
        epd_sim_go_busy(chip, EPD_SIM_FOREVER_US);
    else if (chip->status.high_voltage != on)
        epd_sim_go_busy(chip, SIM_POWER_SWITCH_US);
    chip->status.high_voltage = on && (chip->uc.panel_setting & SETTING_BOOSTER);
}

static void sleep_deeply(struct sim_chip *chip)
{
    if (chip->parameters[0] == UC_SLEEP_CHECK_CODE)
        epd_sim_sleep(chip, false);
    else
        epd_sim_fault(chip, "the %s has no deep sleep with the code %02x", chip->controller->name,
                      chip->parameters[0]);
}

static void refresh(struct sim_chip *chip)
{
    epd_sim_uc81xx_display(chip, epd_sim_uc81xx_area(chip));
}

/* With only its first byte, which drivers send as a setting, the command refreshes nothing. */
static void take_box_to_refresh(struct sim_chip *chip, uint8_t byte)
{
    (void)byte;
    if (chip->count + 1 < BOX_BYTES)
        return;
    if (chip->parameters[0] & BOX_SKIPS_UNCHANGED)
        epd_sim_warn(chip, "DFV_EN of command 16 is not modelled; unchanged pixels are driven too");
    epd_sim_uc81xx_display(chip, epd_sim_uc81xx_box(chip));
}

static void run_auto_sequence(struct sim_chip *chip)
{
    const uint8_t code = chip->parameters[0];
    if (code != UC_AUTO_REFRESH && code != UC_AUTO_REFRESH_AND_SLEEP)
        return;
    chip->status.high_voltage = true;
    refresh(chip);
    chip->status.high_voltage = false;
    if (code == UC_AUTO_REFRESH_AND_SLEEP)
        epd_sim_sleep(chip, false);
}

static void set_polarity(struct sim_chip *chip)
{
    chip->uc.polarity = chip->parameters[0] >> chip->controller->polarity_shift & 3;
    if (chip->controller->polarity_shift == 0)
        chip->uc.copies_new_to_old = chip->parameters[0] & COPY_NEW_TO_OLD;
}

static void set_partial(struct sim_chip *chip)
{
    chip->uc.partial = chip->opcode == UC_ENTER_WINDOW;
}

static void set_temperature_source(struct sim_chip *chip)
{
    chip->uc.temperature_forced = chip->parameters[0] & TEMPERATURE_IS_FORCED;
}

static void set_temperature(struct sim_chip *chip)
{
    chip->uc.temperature = chip->parameters[0];
}

static void take_table(struct sim_chip *chip, uint8_t byte)
{
    chip->uc.tables[chip->opcode - UC_FIRST_TABLE][chip->count] = byte;
}

static void take_first_lines(struct sim_chip *chip, uint8_t byte)
{
    chip->uc.first_lines[chip->count] = byte;
}

static void doubt_table(struct sim_chip *chip)
{
    epd_sim_warn(chip, "the %s's host waveform is not modelled; it is taken to act as OTP's does",
                 chip->controller->name);
}

static void measure(struct sim_chip *chip)
{
    epd_sim_go_busy(chip, SIM_BRIEF_BUSY_US);
}

static uint8_t reply_temperature(struct sim_chip *chip)
{
    return chip->replies == 0 ? SIM_ROOM_TEMPERATURE_C : 0;
}

static uint8_t reply_supply(struct sim_chip *chip)
{
    return chip->module->defects & EPD_SIM_LOW_SUPPLY ? 0 : SUPPLY_NORMAL;
}

/* Zeros where no datasheet gives it. */
static uint8_t reply_revision(struct sim_chip *chip)
{
    return chip->replies < chip->controller->id_size ? chip->controller->id[chip->replies] : 0;
}

static struct sim_command table_command(const struct epd_controller *controller)
{
    if (controller->lut_group_bytes)
        return (struct sim_command){.most = SIM_TABLE_BYTES, .take = take_table};
    return (struct sim_command){.most = SIM_ENDLESS, .execute = doubt_table};
}

static struct sim_command find_command(const struct sim_chip *chip)
{
    static const uint8_t inert[] = {
        UC_POWER_SETTING,      UC_POWER_OFF_SEQUENCE, UC_SOFT_START, TABLE_OPTIONS,  UC_FRAME_RATE,
        UC_TEMPERATURE_SENSOR, UC_GATE_TIMING,        UC_VCOM,       UC_POWER_SAVING};
    const struct epd_controller *controller = chip->controller;
    if (chip->opcode >= UC_FIRST_TABLE && chip->opcode < UC_FIRST_TABLE + SIM_TABLE_COUNT)
        return table_command(controller);

    /* The four-colour chips want a byte after 02 and 12. Drivers of the others differ. */
    const bool colour = controller->commands == EPD_COMMANDS_COLOUR;
    const unsigned wanted = colour && controller->bits_per_pixel == 2, allowed = colour;
    const unsigned resolution = controller->resolution_bytes, window = 2 * resolution + 1;
    const unsigned boxes = epd_sim_only_if(controller->window_command == UC_REFRESH_WINDOW);
    const unsigned windows = epd_sim_only_if(controller->window_command == UC_WINDOW);
    const struct sim_command commands[] = {
        {UC_PANEL_SETTING, 1, SIM_ENDLESS, .execute = set_panel},
        {UC_POWER_OFF, wanted, allowed, .execute = switch_power, .flags = SIM_SENT_SHORT},
        {UC_POWER_ON, 0, 0, .execute = switch_power},
        {UC_DEEP_SLEEP, 1, 1, .execute = sleep_deeply, .flags = SIM_SENT_EARLY},
        {UC_WRITE_RAM_1, 0, SIM_ENDLESS, .take = epd_sim_uc81xx_write},
        {UC_REFRESH, wanted, allowed, .execute = refresh, .flags = SIM_SENT_TWICE},
        {UC_WRITE_RAM_2, 0, SIM_ENDLESS, .take = epd_sim_uc81xx_write,
         .flags = epd_sim_only_if(!colour)},
        {UC_WRITE_WINDOW_1, BOX_BYTES, SIM_ENDLESS, .take = epd_sim_uc81xx_write, .flags = boxes},
        {UC_WRITE_WINDOW_2, BOX_BYTES, SIM_ENDLESS, .take = epd_sim_uc81xx_write, .flags = boxes},
        {UC_DUAL_SPI, 0, 1, .take = epd_sim_take_wiring},
        {UC_REFRESH_WINDOW, 1, BOX_BYTES, .take = take_box_to_refresh, .flags = boxes},
        {UC_AUTO_SEQUENCE, 1, 1, .execute = run_auto_sequence},
        {UC_READ_TEMPERATURE, 0, 1, .execute = measure, .reply = reply_temperature},
        {UC_DATA_INTERVAL, 1, SIM_ENDLESS, .execute = set_polarity, .flags = SIM_SENT_EARLY},
        {UC_READ_LOW_POWER, 0, 0, .execute = measure, .reply = reply_supply},
        {UC_RESOLUTION, resolution, resolution, .execute = epd_sim_uc81xx_set_resolution},
        {UC_FIRST_LINES, 0, sizeof chip->uc.first_lines, .take = take_first_lines},
        {UC_READ_REVISION, .reply = reply_revision},
        {UC_READ_STATUS, .flags = SIM_ANY_TIME},
        {UC_COLOUR_WINDOW, window, window, .execute = epd_sim_uc81xx_set_window,
         .flags = epd_sim_only_if(controller->window_command == UC_COLOUR_WINDOW)},
        {UC_WINDOW, window, window, .execute = epd_sim_uc81xx_set_window, .flags = windows},
        {UC_ENTER_WINDOW, 0, 0, .execute = set_partial, .flags = windows},
        {UC_LEAVE_WINDOW, 0, 0, .execute = set_partial, .flags = windows},
        {UC_CASCADE, 1, 1, .execute = set_temperature_source},
        {wanted ? UC_COLOUR_FORCE_TEMPERATURE : UC_FORCE_TEMPERATURE, 1, 1,
         .execute = set_temperature},
    };
    return epd_sim_find_command(chip, commands, EPD_COUNT(commands), inert, sizeof inert);
}

const struct sim_family epd_sim_uc81xx = {reset_registers, find_command};
