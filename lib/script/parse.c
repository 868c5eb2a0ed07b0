/* SPDX-License-Identifier: MIT */
#include "lib/script/parse.h"

#include <strings.h>

#include "lib/base/file.h"
#include "lib/base/value.h"

enum { MAX_SCRIPT_FILE_BYTES = 256 << 20, MAX_RESET_US = 1000000 };

static const char *const step_words[] = {
    [EPD_STEP_RESET] = "reset",   [EPD_STEP_COMMAND] = "cmd", [EPD_STEP_DATA] = "data",
    [EPD_STEP_DELAY] = "delay",   [EPD_STEP_WAIT] = "wait",   [EPD_STEP_READ] = "read",
    [EPD_STEP_SELECT] = "select",
};

bool epd_script_is_step_word(const char *word)
{
    for (size_t i = 0; i < EPD_COUNT(step_words); i++)
        if (strcasecmp(word, step_words[i]) == 0)
            return true;
    return false;
}

static bool command_is_open(const struct epd_script *script)
{
    for (size_t i = epd_script_length(script); i-- > 0;) {
        const enum epd_step_kind kind = epd_script_step(script, i)->kind;
        if (kind != EPD_STEP_DELAY && kind != EPD_STEP_WAIT)
            return kind == EPD_STEP_COMMAND || kind == EPD_STEP_DATA;
    }
    return false;
}

static bool parse_data_bytes(struct epd_script *script, struct epd_reader *reader,
                             struct epd_error *error)
{
    const struct epd_step step = {.kind = EPD_STEP_DATA, .line = reader->line, .size = 1};
    for (const char *word; *(word = epd_reader_word(reader));) {
        uint8_t byte;
        if (!epd_parse_byte(word, &byte, error))
            return false;
        epd_script_add(script, step, &byte);
    }
    return true;
}

static bool parse_wait(struct epd_reader *reader, struct epd_step *step, struct epd_error *error)
{
    if (!epd_parse_duration(epd_reader_word(reader), &step->time_us, error))
        return false;
    const char *word = epd_reader_word(reader);
    step->refresh = strcasecmp(word, "refresh") == 0;
    return step->refresh || !*word ||
           epd_fail(error, EPD_ERROR_DATA, "only 'refresh' may follow a wait's time, not '%.80s'",
                    word);
}

static bool parse_read(struct epd_reader *reader, struct epd_step *step, struct epd_error *error)
{
    uint32_t count;
    if (!epd_parse_byte(epd_reader_word(reader), &step->opcode, error) ||
        !epd_parse_uint(epd_reader_word(reader), 1, EPD_MAX_READ_BYTES, &count, error))
        return false;
    step->size = count;
    return true;
}

static bool parse_reset(struct epd_reader *reader, struct epd_step *step, struct epd_error *error)
{
    const char *word = epd_reader_word(reader);
    if (!*word)
        return true;
    return epd_parse_duration(word, &step->time_us, error) &&
           ((step->time_us > 0 && step->time_us <= MAX_RESET_US) ||
            epd_fail(error, EPD_ERROR_DATA, "a reset pulse lasts from 1us to 1s, not %.80s", word));
}

static bool parse_select(struct epd_reader *reader, struct epd_step *step, struct epd_error *error)
{
    const char *const names[] = {epd_chips_name(EPD_CHIP_FIRST), epd_chips_name(EPD_CHIP_SECOND),
                                 epd_chips_name(EPD_CHIP_BOTH)};
    size_t index;
    if (!epd_parse_choice(epd_reader_word(reader), names, EPD_COUNT(names), &index, error))
        return false;
    step->chips = (uint8_t)(EPD_CHIP_FIRST + index);
    return true;
}

/* Everything on the line but data bytes. */
static bool parse_arguments(struct epd_reader *reader, struct epd_step *step,
                            struct epd_error *error)
{
    switch (step->kind) {
    case EPD_STEP_COMMAND:
        return epd_parse_byte(epd_reader_word(reader), &step->opcode, error);
    case EPD_STEP_DELAY:
        return epd_parse_duration(epd_reader_word(reader), &step->time_us, error);
    case EPD_STEP_WAIT:
        return parse_wait(reader, step, error);
    case EPD_STEP_READ:
        return parse_read(reader, step, error);
    case EPD_STEP_RESET:
        return parse_reset(reader, step, error);
    case EPD_STEP_SELECT:
        return parse_select(reader, step, error);
    case EPD_STEP_DATA:
        break;
    }
    return true;
}

bool epd_script_parse_step(struct epd_script *script, struct epd_reader *reader, const char *word,
                           struct epd_error *error)
{
    size_t kind;
    if (!epd_parse_choice(word, step_words, EPD_COUNT(step_words), &kind, error))
        return false;
    struct epd_step step = {.kind = (enum epd_step_kind)kind, .line = reader->line};
    if (!parse_arguments(reader, &step, error))
        return false;

    if (step.kind != EPD_STEP_DATA)
        epd_script_add(script, step, NULL);
    else if (!command_is_open(script))
        return epd_fail(error, EPD_ERROR_DATA, "data with no command; put a cmd line before it");

    const bool has_data = step.kind == EPD_STEP_COMMAND || step.kind == EPD_STEP_DATA;
    return (has_data ? parse_data_bytes(script, reader, error)
                     : epd_reader_end_line(reader, error)) &&
           epd_script_check(script, error);
}

static bool parse_line(struct epd_script *script, struct epd_reader *reader, const char *word,
                       struct epd_error *error)
{
    if (strcasecmp(word, "panel") != 0)
        return epd_script_parse_step(script, reader, word, error);
    if (script->panel[0] || epd_script_length(script) > 0)
        return epd_fail(error, EPD_ERROR_DATA, "'panel' may stand once, before the first step");
    return epd_reader_name(reader, script->panel, error) && epd_reader_end_line(reader, error);
}

static bool parse_lines(struct epd_script *script, struct epd_reader *reader,
                        struct epd_error *error)
{
    for (const char *word; (word = epd_reader_next_line(reader));)
        if (!parse_line(script, reader, word, error))
            return epd_fail_at(error, reader->name, reader->line);
    return true;
}

struct epd_script *epd_script_parse(const struct epd_source *source, struct epd_error *error)
{
    struct epd_script *script = epd_alloc(1, sizeof *script, error);
    if (!script)
        return NULL;
    script->file_name = epd_strdup(source->name, error);
    struct epd_reader reader = {0};
    if (!script->file_name || !epd_reader_open(&reader, source, "epd-script", error) ||
        !parse_lines(script, &reader, error)) {
        epd_script_free(script);
        script = NULL;
    }
    epd_reader_close(&reader);
    return script;
}

struct epd_script *epd_script_load(const char *path, struct epd_error *error)
{
    struct epd_buffer contents = {0};
    struct epd_script *script = NULL;
    if (epd_file_read(path, MAX_SCRIPT_FILE_BYTES, &contents, error)) {
        const struct epd_source source = {epd_input_name(path), contents.data, contents.size};
        script = epd_script_parse(&source, error);
    }
    epd_buffer_release(&contents);
    return script;
}
