/* SPDX-License-Identifier: MIT */
#include "backends/sim/ssd16xx.h"

#include <string.h>

#include "backends/sim/glass.h"
#include "backends/sim/ssd16xx_display.h"
#include "backends/sim/ssd16xx_ram.h"
#include "lib/controller/reply.h"

enum { FIRST_GATE = 0x0f, NEWER_NO_OPERATION = 0x7f };

enum { STAGE_CLOCK_ON = 0x80, STAGE_MEASURE = 0x20, STAGE_CLOCK_OFF = 0x01 };

enum {
    SLEEP_MODE_BITS = 0x03,

    PING_PONG_BIT = 0x40,
    RED_PASS_BIT = 0x80,
    RED_ANALOG_BITS = 0xc0,
    TEMPERATURE_AT_RESET = 0x7f,
    NARROW_GATE_LINE = 0x04,
};

/* The datasheets disagree on the window after a reset, so it is taken to be the glass. */
static void reset_registers(struct sim_chip *chip)
{
    const struct sim_ssd_geometry geometry = {
        .x.end = (epd_sim_source_end(chip) - 1) / 8,
        .y.end = chip->panel->height - 1,
        .entry_mode = SSD_ENTRY_X_UP | SSD_ENTRY_Y_UP,
        .gates = chip->controller->max_gates,
    };
    chip->ssd = (struct sim_ssd_registers){
        .geometry = geometry, .stages = SSD_STAGES_AT_RESET, .temperature = {TEMPERATURE_AT_RESET}};
    chip->status.high_voltage = false;
    memset(chip->sent, 0, sizeof chip->sent);
}

static void reset(struct sim_chip *chip)
{
    const struct sim_ssd_geometry before = chip->ssd.geometry;
    reset_registers(chip);
    if (chip->module->touched && !chip->status.asleep)
        chip->ssd.geometry = before;
}

static void reset_by_command(struct sim_chip *chip)
{
    reset_registers(chip);
    epd_sim_go_busy(chip, SIM_BRIEF_BUSY_US);
}

/* Only two bits of the code count. Drivers send 01 to chips that list only 03, and 11 to any. */
static void sleep_deeply(struct sim_chip *chip)
{
    const struct epd_controller *controller = chip->controller;
    const uint8_t code = chip->parameters[0];
    const unsigned mode = code & SLEEP_MODE_BITS;
    if (code == 0)
        return;
    if (mode != SSD_SLEEP_KEEPING_RAM && mode != SSD_SLEEP_LOSING_RAM) {
        epd_sim_fault(chip, "the %s has no deep sleep with the code %02x", controller->name, code);
        return;
    }
    const bool keeps_ram = mode == SSD_SLEEP_KEEPING_RAM && controller->sleeps_keeping_ram;
    if (code != mode ||
        !(keeps_ram || (mode == SSD_SLEEP_LOSING_RAM && controller->sleeps_losing_ram)))
        epd_sim_warn(chip, "the %s's datasheet has no sleep code %02x; it is taken to sleep",
                     controller->name, code);
    epd_sim_sleep(chip, keeps_ram);
    epd_sim_go_busy(chip, EPD_SIM_FOREVER_US);
}

static void run_stages(struct sim_chip *chip)
{
    struct sim_ssd_registers *ssd = &chip->ssd;
    if (ssd->stages & SSD_STAGE_ANALOG_ON)
        chip->status.high_voltage = true;
    if (ssd->stages & STAGE_MEASURE) {
        ssd->temperature[0] = SIM_ROOM_TEMPERATURE_C;
        ssd->temperature[1] = 0;
        ssd->temperature_forced = false;
    }
    if (ssd->stages & SSD_STAGE_LOAD_OTP_LUT) {
        ssd->lut_source = chip->controller->needs_host_lut ? SIM_LUT_NONE : SIM_LUT_OTP;
        ssd->lut_temperature = ssd->temperature_forced ? ssd->temperature[0] : SIM_MEASURED;
    }
    if (ssd->stages & SSD_STAGE_DISPLAY)
        epd_sim_ssd16xx_display(chip);
    if (ssd->stages & SSD_STAGE_ANALOG_OFF)
        chip->status.high_voltage = false;
}

static void activate(struct sim_chip *chip)
{
    struct sim_ssd_registers *ssd = &chip->ssd;
    const bool switches_power = ssd->stages & (SSD_STAGE_ANALOG_ON | SSD_STAGE_ANALOG_OFF);
    epd_sim_go_busy(chip, switches_power ? SIM_POWER_SWITCH_US : SIM_BRIEF_BUSY_US);
    if (ssd->clock || (ssd->stages & STAGE_CLOCK_ON)) {
        run_stages(chip);
        ssd->clock = !(ssd->stages & STAGE_CLOCK_OFF);
    } else if (ssd->stages & SSD_STAGE_DISPLAY) {
        epd_sim_fault(chip, "refresh without a clock: stages %02x never turn it on (80)",
                      ssd->stages);
    } else {
        epd_sim_warn(chip, "stages %02x do nothing while the clock is off; add stage 80",
                     ssd->stages);
    }
}

static void set_stages(struct sim_chip *chip)
{
    chip->ssd.stages = chip->parameters[0];
}

static void set_ram_options(struct sim_chip *chip)
{
    chip->ssd.geometry.ram_options = chip->parameters[0];
}

static void take_source_range(struct sim_chip *chip, uint8_t byte)
{
    chip->ssd.geometry.source_range = byte;
}

static void set_red_analog(struct sim_chip *chip)
{
    chip->ssd.red_analog = (chip->parameters[0] & RED_ANALOG_BITS) == RED_ANALOG_BITS;
}

static void set_red_pass(struct sim_chip *chip)
{
    chip->ssd.red_pass = chip->parameters[1] & RED_PASS_BIT;
}

static void set_ping_pong(struct sim_chip *chip)
{
    chip->ssd.ping_pong = chip->parameters[chip->count - 1] & PING_PONG_BIT;
}

/* A panel's datasheet gives 100 Hz for a width of 04, and 50 Hz for 0b. */
static void set_gate_line_width(struct sim_chip *chip)
{
    chip->ssd.narrow_gate_lines = chip->parameters[0] <= NARROW_GATE_LINE;
}

static void set_lut(struct sim_chip *chip)
{
    memcpy(chip->ssd.lut, chip->parameters, sizeof chip->ssd.lut);
    chip->ssd.lut_source = SIM_LUT_HOST;
}

static void take_temperature(struct sim_chip *chip, uint8_t byte)
{
    chip->ssd.temperature[chip->count] = byte;
    chip->ssd.temperature_forced = true;
}

static void detect(struct sim_chip *chip)
{
    const bool of_supply = chip->opcode == SSD_DETECT_SUPPLY;
    const uint8_t bit = of_supply ? SSD_STATUS_LOW_SUPPLY : SSD_STATUS_NO_HIGH_VOLTAGE;
    chip->ssd.detected &= (uint8_t)~bit;
    if (chip->module->defects & (of_supply ? EPD_SIM_LOW_SUPPLY : EPD_SIM_DEAD_BOOSTER))
        chip->ssd.detected |= bit;
    epd_sim_go_busy(chip, SIM_BRIEF_BUSY_US);
    if (!chip->ssd.clock || !chip->status.high_voltage)
        epd_sim_fault(chip,
                      "command %02x needs the clock and the analog supply; run stages c0 first",
                      chip->opcode);
}

static uint8_t reply_status(struct sim_chip *chip)
{
    return (uint8_t)(chip->controller->id[0] | chip->ssd.detected |
                     (chip->status.busy_us ? SSD_STATUS_BUSY : 0));
}

static uint8_t reply_temperature(struct sim_chip *chip)
{
    return chip->replies < sizeof chip->ssd.temperature ? chip->ssd.temperature[chip->replies] : 0;
}

/* What a factory puts there is not known. */
static uint8_t reply_otp(struct sim_chip *chip)
{
    (void)chip;
    return 0;
}

static struct sim_command find_command(const struct sim_chip *chip)
{
    static const uint8_t inert[] = {
        SSD_GATE_VOLTAGE, SSD_SOURCE_VOLTAGE,    SSD_SOFT_START, SSD_TEMPERATURE_SENSOR,
        SSD_VCOM,         SSD_DUMMY_LINE_PERIOD, SSD_BORDER,     SSD_LUT_END_OPTION,
        SSD_ANALOG_BLOCK, SSD_DIGITAL_BLOCK};
    const struct epd_controller *controller = chip->controller;
    const unsigned x = controller->x_address_bytes, y = controller->y_address_bytes;
    const unsigned lut = controller->lut_bytes, ping_pong = controller->ping_pong_byte;
    const unsigned newer = epd_sim_only_if(controller->self_tests);
    const unsigned counter = SIM_SENT_EARLY | (x > 1 ? SIM_SENT_SHORT : 0);
    const struct sim_command commands[] = {
        {SSD_DRIVER_OUTPUT, y + 1, y + 1, .execute = epd_sim_ssd16xx_set_gates},
        {SSD_RED_ANALOG_MODE, 1, SIM_ENDLESS, .execute = set_red_analog},
        {FIRST_GATE, 0, 2, .take = epd_sim_take_wiring},
        {SSD_DEEP_SLEEP, 1, 1, .execute = sleep_deeply, .flags = SIM_SENT_EARLY},
        {SSD_ENTRY_MODE, 1, 1, .execute = epd_sim_ssd16xx_set_address},
        {SSD_SOFT_RESET, 0, 0, .execute = reset_by_command},
        {SSD_DETECT_HIGH_VOLTAGE, 0, 1, .execute = detect, .flags = newer},
        {SSD_DETECT_SUPPLY, 0, 1, .execute = detect, .flags = newer},
        {SSD_WRITE_TEMPERATURE, 0, 2, .take = take_temperature},
        {SSD_READ_TEMPERATURE, .reply = reply_temperature},
        {SSD_ACTIVATE, 0, 0, .execute = activate},
        {SSD_RAM_OPTIONS, 1, 2, .execute = set_ram_options, .take = take_source_range,
         .flags = newer},
        {SSD_UPDATE_STAGES, 1, 1, .execute = set_stages},
        {SSD_WRITE_BW_RAM, 0, SIM_ENDLESS, .take = epd_sim_ssd16xx_write},
        {SSD_WRITE_RED_RAM, 0, SIM_ENDLESS, .take = epd_sim_ssd16xx_write,
         .flags = epd_sim_only_if(!controller->hides_old_ram)},
        {SSD_READ_RAM, .reply = epd_sim_ssd16xx_read, .flags = newer},
        {SSD_READ_OTP_REGISTERS, .reply = reply_otp},
        {SSD_READ_STATUS, .reply = reply_status, .flags = SIM_ANY_TIME},
        {SSD_WRITE_LUT, lut, lut, .execute = set_lut},
        {SSD_DISPLAY_OPTIONS, ping_pong, SIM_ENDLESS, .execute = set_ping_pong,
         .flags = epd_sim_only_if(ping_pong)},
        {SSD_GATE_LINE_WIDTH, 1, 1, .execute = set_gate_line_width},
        {SSD_READ_RAM_OPTION, 1, 1, .execute = epd_sim_ssd16xx_set_address, .flags = newer},
        {SSD_X_WINDOW, 2 * x, 2 * x, .execute = epd_sim_ssd16xx_set_address},
        {SSD_Y_WINDOW, 2 * y, 2 * y, .execute = epd_sim_ssd16xx_set_address},
        {SIM_FILL_RED_RAM, 1, 1, .execute = epd_sim_ssd16xx_fill, .flags = newer},
        {SIM_FILL_BW_RAM, 1, 1, .execute = epd_sim_ssd16xx_fill, .flags = newer},
        {SSD_X_COUNTER, x, x, .execute = epd_sim_ssd16xx_set_address, .flags = counter},
        {SSD_Y_COUNTER, y, y, .execute = epd_sim_ssd16xx_set_address, .flags = SIM_SENT_EARLY},
        {SSD_RED_PASS, 2, SIM_ENDLESS, .execute = set_red_pass},
        {NEWER_NO_OPERATION, .flags = SIM_ANY_TIME},
        {SSD_NO_OPERATION, .flags = SIM_ANY_TIME},
    };
    return epd_sim_find_command(chip, commands, EPD_COUNT(commands), inert, sizeof inert);
}

const struct sim_family epd_sim_ssd16xx = {reset, find_command};

bool epd_sim_ssd16xx_addresses_ram(uint8_t opcode)
{
    static const uint8_t opcodes[] = {SSD_ENTRY_MODE, SSD_WRITE_BW_RAM,    SSD_WRITE_RED_RAM,
                                      SSD_READ_RAM,   SSD_READ_RAM_OPTION, SSD_X_WINDOW,
                                      SSD_Y_WINDOW,   SIM_FILL_RED_RAM,    SIM_FILL_BW_RAM,
                                      SSD_X_COUNTER,  SSD_Y_COUNTER};
    return memchr(opcodes, opcode, sizeof opcodes) != NULL;
}
