/* SPDX-License-Identifier: MIT */
#include "backends/script_check.h"

#include "lib/controller/commands.h"

static bool check_step(const struct epd_backend *backend, const struct epd_panel *panel,
                       const struct epd_step *step, struct epd_error *error)
{
    const struct epd_controller *controller = panel->controller;
    if (step->kind == EPD_STEP_SELECT && epd_panel_chip_selects(panel) == 1)
        return epd_fail(
            error, EPD_ERROR_DATA,
            "the %s has one chip select, so there is nothing to select; nothing was sent",
            panel->name);
    if (step->kind != EPD_STEP_COMMAND && step->kind != EPD_STEP_READ)
        return true;
    if (epd_command_programs_otp(controller, step->opcode) && !backend->bench.allow_otp)
        return epd_fail(error, EPD_ERROR_DATA,
                        "command %02x programs the %s's OTP, which cannot be undone; nothing was "
                        "sent. Pass --allow-otp if you mean it",
                        step->opcode, controller->name);
    /* The other backends are there to show such a mistake. */
    if (backend->ops->drives_hardware && controller->lut_bytes && step->opcode == SSD_WRITE_LUT &&
        (step->size != controller->lut_bytes || step->kind == EPD_STEP_READ))
        return epd_fail(error, EPD_ERROR_DATA,
                        "a waveform of %zu bytes, but the %s takes %u; nothing was sent",
                        step->size, controller->name, controller->lut_bytes);
    return true;
}

bool epd_backend_check(const struct epd_backend *backend, const struct epd_panel *panel,
                       const struct epd_script *script, struct epd_error *error)
{
    const char *name = script->file_name ? script->file_name : panel->file_name;
    if (script->panel[0] && !epd_panel_answers_to(panel, script->panel))
        return epd_fail(error, EPD_ERROR_DATA,
                        "%s: the script is for the panel %s, not the %s; choose that panel, or "
                        "convert the picture again",
                        name, script->panel, panel->name);
    for (size_t i = 0; i < epd_script_length(script); i++) {
        const struct epd_step *step = epd_script_step(script, i);
        if (check_step(backend, panel, step, error))
            continue;
        if (step->line)
            epd_error_locate(error, name, step->line);
        else
            epd_error_prefix(error, "%s", name);
        return false;
    }
    return true;
}
