/* SPDX-License-Identifier: MIT */
#include "lib/script/script.h"

#include <stdlib.h>

/* Over the datasheets' 200 us, yet too short to cut a Waveshare HAT's supply. */
enum { USUAL_RESET_US = 2000 };

uint32_t epd_step_reset_us(const struct epd_step *step)
{
    return step->time_us ? step->time_us : USUAL_RESET_US;
}

/* The oldest version of the text form that can hold the step. */
static uint32_t step_version(const struct epd_step *step)
{
    const bool is_new =
        step->kind == EPD_STEP_SELECT || (step->kind == EPD_STEP_RESET && step->time_us);
    return is_new ? EPD_FORMAT_VERSION : EPD_FIRST_FORMAT_VERSION;
}

size_t epd_script_length(const struct epd_script *script)
{
    return script->steps.size / sizeof(struct epd_step);
}

const struct epd_step *epd_script_step(const struct epd_script *script, size_t index)
{
    return (const struct epd_step *)script->steps.data + index;
}

const uint8_t *epd_script_data(const struct epd_script *script, const struct epd_step *step)
{
    return (const uint8_t *)epd_buffer_text(&script->bytes) + step->offset;
}

uint32_t epd_script_version(const struct epd_script *script)
{
    uint32_t version = EPD_FIRST_FORMAT_VERSION;
    for (size_t i = 0; i < epd_script_length(script); i++)
        version = EPD_MAX(version, step_version(epd_script_step(script, i)));
    return version;
}

const char *epd_chips_name(uint8_t chips)
{
    return chips == EPD_CHIP_BOTH ? "both" : chips == EPD_CHIP_FIRST ? "first" : "second";
}

static bool carries_data(const struct epd_step *step)
{
    return step->kind == EPD_STEP_COMMAND || step->kind == EPD_STEP_DATA;
}

void epd_script_add(struct epd_script *script, struct epd_step step, const uint8_t *data)
{
    step.offset = script->bytes.size;
    if (carries_data(&step))
        epd_buffer_append(&script->bytes, data, step.size);
    if (script->bytes.failed)
        return;

    const size_t length = epd_script_length(script);
    struct epd_step *last = length ? (struct epd_step *)script->steps.data + length - 1 : NULL;
    if (step.kind == EPD_STEP_DATA && last && carries_data(last))
        last->size += step.size;
    else
        epd_buffer_append(&script->steps, &step, sizeof step);
}

void epd_script_add_command(struct epd_script *script, uint8_t opcode, const uint8_t *data,
                            size_t size)
{
    const struct epd_step step = {.kind = EPD_STEP_COMMAND, .opcode = opcode, .size = size};
    epd_script_add(script, step, data);
}

void epd_script_add_steps(struct epd_script *script, const struct epd_script *from, size_t first,
                          size_t count)
{
    for (size_t i = first; i < first + count; i++) {
        struct epd_step step = *epd_script_step(from, i);
        step.line = 0;
        epd_script_add(script, step, epd_script_data(from, &step));
    }
}

bool epd_script_check(const struct epd_script *script, struct epd_error *error)
{
    return epd_buffer_check(&script->steps, error) && epd_buffer_check(&script->bytes, error);
}

void epd_script_release(struct epd_script *script)
{
    free(script->file_name);
    epd_buffer_release(&script->steps);
    epd_buffer_release(&script->bytes);
    *script = (struct epd_script){0};
}

void epd_script_free(struct epd_script *script)
{
    if (script)
        epd_script_release(script);
    free(script);
}
