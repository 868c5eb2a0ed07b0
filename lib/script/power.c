/* SPDX-License-Identifier: MIT */
#include "lib/script/power.h"

bool epd_is_sleep_code(const struct epd_controller *controller, uint8_t code)
{
    if (controller->commands != EPD_COMMANDS_SSD16XX)
        return code == UC_SLEEP_CHECK_CODE;
    return (code == SSD_SLEEP_KEEPING_RAM && controller->sleeps_keeping_ram) ||
           (code == SSD_SLEEP_LOSING_RAM && controller->sleeps_losing_ram);
}

static void wake(struct epd_power *power)
{
    *power = (struct epd_power){.awake = true, .update_stages = SSD_STAGES_AT_RESET};
}

static void follow_ssd(struct epd_power *power, uint8_t opcode, uint8_t parameter)
{
    if (opcode == SSD_SOFT_RESET) {
        power->update_stages = SSD_STAGES_AT_RESET;
    } else if (opcode == SSD_UPDATE_STAGES) {
        power->update_stages = parameter;
    } else if (opcode == SSD_ACTIVATE) {
        const uint8_t stages = power->update_stages;
        power->refreshing = stages & SSD_STAGE_DISPLAY;
        power->high_voltage = (power->high_voltage || (stages & SSD_STAGE_ANALOG_ON)) &&
                              !(stages & SSD_STAGE_ANALOG_OFF);
    }
}

static void follow_uc(struct epd_power *power, uint8_t opcode, uint8_t parameter)
{
    if (opcode == UC_POWER_ON || opcode == UC_POWER_OFF) {
        power->high_voltage = opcode == UC_POWER_ON;
    } else if (opcode == UC_REFRESH) {
        power->refreshing = true;
    } else if (opcode == UC_AUTO_SEQUENCE &&
               (parameter == UC_AUTO_REFRESH || parameter == UC_AUTO_REFRESH_AND_SLEEP)) {
        power->refreshing = true;
        power->high_voltage = false;
        power->asleep = parameter == UC_AUTO_REFRESH_AND_SLEEP;
    }
}

static void follow_command(struct epd_power *power, const struct epd_controller *controller,
                           uint8_t opcode, uint8_t parameter)
{
    const bool ssd = controller->commands == EPD_COMMANDS_SSD16XX;
    if (!power->awake)
        wake(power);
    if (opcode == (ssd ? SSD_DEEP_SLEEP : UC_DEEP_SLEEP))
        power->asleep = epd_is_sleep_code(controller, parameter);
    else if (ssd)
        follow_ssd(power, opcode, parameter);
    else
        follow_uc(power, opcode, parameter);
    power->awake = !power->asleep;
}

/* A read sends its command like any other, and a parameter may follow after a pause. */
static void follow_bytes(struct epd_power *power, const struct epd_controller *controller,
                         const struct epd_step *step, const uint8_t *data)
{
    if (step->kind == EPD_STEP_DATA && !power->awaits_parameter)
        return;
    const uint8_t opcode = step->kind == EPD_STEP_DATA ? power->opcode : step->opcode;
    power->in_doubt = power->in_doubt || (power->refreshing && step->kind == EPD_STEP_COMMAND);
    const bool has_parameter = step->kind != EPD_STEP_READ && step->size > 0;
    follow_command(power, controller, opcode, has_parameter ? data[0] : 0);
    power->opcode = opcode;
    power->awaits_parameter = !has_parameter;
}

void epd_power_follow(struct epd_power *power, const struct epd_controller *controller,
                      const struct epd_step *step, const uint8_t *data)
{
    if (step->kind == EPD_STEP_RESET)
        wake(power);
    else if (step->kind == EPD_STEP_WAIT)
        power->refreshing = false;
    else if (!power->asleep && step->kind != EPD_STEP_DELAY)
        follow_bytes(power, controller, step, data);
}
