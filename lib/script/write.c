/* SPDX-License-Identifier: MIT */
#include "lib/script/write.h"

#include <ctype.h>
#include <stdio.h>

#include "lib/controller/commands.h"

enum { MAX_BYTES_BESIDE_COMMAND = 10, BYTES_PER_DATA_LINE = 32, COMMENT_COLUMN = 26 };

const char *epd_duration_text(uint32_t microseconds, char text[EPD_DURATION_TEXT_SIZE])
{
    if (microseconds % 1000000 == 0)
        snprintf(text, EPD_DURATION_TEXT_SIZE, "%us", microseconds / 1000000);
    else if (microseconds % 1000 == 0)
        snprintf(text, EPD_DURATION_TEXT_SIZE, "%ums", microseconds / 1000);
    else
        snprintf(text, EPD_DURATION_TEXT_SIZE, "%uus", microseconds);
    return text;
}

static void write_bytes(const uint8_t *bytes, size_t size, struct epd_buffer *text)
{
    static const uint8_t digits[] = "0123456789abcdef";
    uint8_t *out = epd_buffer_extend(text, size * 3);
    for (size_t i = 0; out && i < size; i++) {
        *out++ = ' ';
        *out++ = digits[bytes[i] >> 4];
        *out++ = digits[bytes[i] & 0xf];
    }
}

static size_t bytes_on_data_lines(const struct epd_step *step)
{
    const bool overflows = step->kind == EPD_STEP_COMMAND && step->size > MAX_BYTES_BESIDE_COMMAND;
    return overflows || step->kind == EPD_STEP_DATA ? step->size : 0;
}

uint32_t epd_step_line_count(const struct epd_step *step)
{
    return (step->kind != EPD_STEP_DATA) +
           (uint32_t)EPD_DIV_ROUND_UP(bytes_on_data_lines(step), BYTES_PER_DATA_LINE);
}

static void write_command_line(const struct epd_step *step, const uint8_t *data,
                               const struct epd_controller *controller, struct epd_buffer *text)
{
    const size_t start = text->size;
    const size_t bytes_below = bytes_on_data_lines(step);
    if (step->kind == EPD_STEP_READ) {
        epd_buffer_printf(text, "read %02x %zu", step->opcode, step->size);
    } else {
        epd_buffer_printf(text, "cmd %02x", step->opcode);
        write_bytes(data, step->size - bytes_below, text);
    }
    const int padding = EPD_MAX(1, COMMENT_COLUMN - (int)(text->size - start));
    epd_buffer_printf(text, "%*s# %s", padding, "", epd_command_name(controller, step->opcode));
    if (bytes_below)
        epd_buffer_printf(text, ", %zu bytes", bytes_below);
    epd_buffer_append_byte(text, '\n');
}

void epd_script_write_step(const struct epd_step *step, const uint8_t *data,
                           const struct epd_controller *controller, struct epd_buffer *text)
{
    char time[EPD_DURATION_TEXT_SIZE];
    switch (step->kind) {
    case EPD_STEP_RESET:
        epd_buffer_printf(text, "reset%s%s\n", step->time_us ? " " : "",
                          step->time_us ? epd_duration_text(step->time_us, time) : "");
        break;
    case EPD_STEP_SELECT:
        epd_buffer_printf(text, "select %s\n", epd_chips_name(step->chips));
        break;
    case EPD_STEP_DELAY:
        epd_buffer_printf(text, "delay %s\n", epd_duration_text(step->time_us, time));
        break;
    case EPD_STEP_WAIT:
        epd_buffer_printf(text, "wait %s%s\n", epd_duration_text(step->time_us, time),
                          step->refresh ? " refresh" : "");
        break;
    case EPD_STEP_COMMAND:
    case EPD_STEP_READ:
        write_command_line(step, data, controller, text);
        break;
    case EPD_STEP_DATA:
        break;
    }
    const size_t size = bytes_on_data_lines(step);
    for (size_t done = 0; done < size; done += BYTES_PER_DATA_LINE) {
        epd_buffer_append_text(text, "data");
        write_bytes(data + done, EPD_MIN(size - done, BYTES_PER_DATA_LINE), text);
        epd_buffer_append_byte(text, '\n');
    }
}

void epd_script_write_header_for(const char *panel_name, uint32_t version, struct epd_buffer *text)
{
    epd_buffer_printf(text, "epd-script %u\npanel ", version);
    for (const char *c = panel_name; *c; c++)
        epd_buffer_append_byte(text, (uint8_t)tolower((uint8_t)*c));
    epd_buffer_append_byte(text, '\n');
}

void epd_script_write(const struct epd_script *script, const struct epd_controller *controller,
                      struct epd_buffer *text)
{
    epd_script_write_header_for(script->panel, epd_script_version(script), text);
    for (size_t i = 0; i < epd_script_length(script); i++) {
        const struct epd_step *step = epd_script_step(script, i);
        epd_script_write_step(step, epd_script_data(script, step), controller, text);
    }
}
