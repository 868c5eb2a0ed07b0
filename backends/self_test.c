/* SPDX-License-Identifier: MIT */
/* Every value is from the command tables of the SSD1681, SSD1677 and IL3897 datasheets. */
#include "backends/self_test.h"

#include "lib/panel/plan.h"
#include "lib/script/power.h"

enum {
    READ_BW_RAM = 0x00,
    STAGES_POWER_ON = 0xc0,
    STAGES_MEASURE_TEMPERATURE = 0xb1,
    SEVEN_TRIES_80_MS_APART = 0x77,
    SUPPLY_LEVEL_2300_MV = 0x04,
    INTERNAL_SENSOR = 0x80,
    TEMPERATURE_BYTES = 2,
    TIMEOUT_US = 2000000,
};

/* Each reads the same backwards, since the entry mode may turn a byte round. */
const uint8_t epd_ram_pattern[EPD_RAM_PATTERN_BYTES] = {0xa5, 0x5a, 0x3c, 0xc3,
                                                        0x81, 0x7e, 0x99, 0x66};

static void add_setting(struct epd_script *script, uint8_t opcode, uint8_t value)
{
    epd_script_add_command(script, opcode, &value, 1);
}

static void add_wait(struct epd_script *script)
{
    epd_script_add(script, (struct epd_step){.kind = EPD_STEP_WAIT, .time_us = TIMEOUT_US}, NULL);
}

static void add_read(struct epd_script *script, uint8_t opcode, size_t size)
{
    epd_script_add(script, (struct epd_step){.kind = EPD_STEP_READ, .opcode = opcode, .size = size},
                   NULL);
}

static void add_stages(struct epd_script *script, uint8_t stages)
{
    add_setting(script, SSD_UPDATE_STAGES, stages);
    epd_script_add_command(script, SSD_ACTIVATE, NULL, 0);
    add_wait(script);
}

static bool is_either_command(const struct epd_step *step, uint8_t one, uint8_t other)
{
    return step->kind == EPD_STEP_COMMAND && (step->opcode == one || step->opcode == other);
}

/* How many steps come before the first that writes RAM or refreshes. */
static size_t count_set_up(const struct epd_panel *panel, const struct epd_script *picture)
{
    struct epd_power power = {0};
    size_t count = 0;
    for (; count < epd_script_length(picture); count++) {
        const struct epd_step *step = epd_script_step(picture, count);
        epd_power_follow(&power, panel->controller, step, epd_script_data(picture, step));
        if (power.refreshing || is_either_command(step, SSD_WRITE_BW_RAM, SSD_WRITE_RED_RAM))
            break;
    }
    return count;
}

/* A picture's own set-up has the window, the counters and the booster's settings for this glass. */
bool epd_plan_ram_test(const struct epd_panel *panel, struct epd_script *script,
                       struct epd_error *error)
{
    struct epd_frame *white = epd_frame_new(panel->width, panel->height, error);
    const struct epd_frame *const frames[] = {white};
    struct epd_script *picture = white ? epd_script_plan(panel, frames, 1, error) : NULL;
    epd_frame_free(white);
    if (!picture)
        return false;
    const size_t set_up = count_set_up(panel, picture);
    epd_script_add_steps(script, picture, 0, set_up);
    epd_script_add_command(script, SSD_WRITE_BW_RAM, epd_ram_pattern, sizeof epd_ram_pattern);
    for (size_t i = 0; i < set_up; i++)
        if (is_either_command(epd_script_step(picture, i), SSD_X_COUNTER, SSD_Y_COUNTER))
            epd_script_add_steps(script, picture, i, 1);
    epd_script_free(picture);
    add_setting(script, SSD_READ_RAM_OPTION, READ_BW_RAM);
    add_read(script, SSD_READ_RAM, 1 + sizeof epd_ram_pattern);
    return epd_plan_sequence(panel, EPD_SEQUENCE_POWER_OFF, script, error);
}

bool epd_plan_power_test(const struct epd_panel *panel, struct epd_script *script,
                         struct epd_error *error)
{
    add_stages(script, STAGES_POWER_ON);
    add_setting(script, SSD_DETECT_HIGH_VOLTAGE, SEVEN_TRIES_80_MS_APART);
    add_wait(script);
    add_setting(script, SSD_DETECT_SUPPLY, SUPPLY_LEVEL_2300_MV);
    add_wait(script);
    add_read(script, SSD_READ_STATUS, 1);
    if (!epd_plan_sequence(panel, EPD_SEQUENCE_POWER_OFF, script, error))
        return false;

    /* Last, since these stages also load voltages from an OTP that may never have been written. */
    add_setting(script, SSD_TEMPERATURE_SENSOR, INTERNAL_SENSOR);
    add_stages(script, STAGES_MEASURE_TEMPERATURE);
    add_read(script, SSD_READ_TEMPERATURE, TEMPERATURE_BYTES);
    return epd_script_check(script, error);
}
