/* SPDX-License-Identifier: MIT */
#include "converters/job/job.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "lib/base/path.h"
#include "lib/base/value.h"

struct epd_job *epd_job_new(struct epd_error *error)
{
    struct epd_job *job = epd_alloc(1, sizeof *job, error);
    if (job && (job->converter = epd_converter_new(error)))
        return job;
    free(job);
    return NULL;
}

const struct epd_setting *epd_job_setting(const struct epd_job *job, size_t index)
{
    const struct epd_setting *settings = (const struct epd_setting *)job->settings.data;
    return index < job->settings.size / sizeof *settings ? &settings[index] : NULL;
}

const struct epd_job_input *epd_job_input(const struct epd_job *job, size_t index)
{
    const struct epd_job_input *inputs = (const struct epd_job_input *)job->inputs.data;
    return index < job->inputs.size / sizeof *inputs ? &inputs[index] : NULL;
}

void epd_job_free(struct epd_job *job)
{
    if (!job)
        return;
    for (size_t i = 0; epd_job_setting(job, i); i++)
        free(epd_job_setting(job, i)->value);
    for (size_t i = 0; epd_job_input(job, i); i++) {
        free(epd_job_input(job, i)->path);
        epd_frame_free(epd_job_input(job, i)->frame);
    }
    epd_buffer_release(&job->settings);
    epd_buffer_release(&job->inputs);
    epd_converter_free(job->converter);
    epd_panel_free(job->panel);
    free(job);
}

void epd_job_listen(struct epd_job *job, epd_listener *listener, void *context)
{
    job->audience = (struct epd_audience){listener, context};
}

bool epd_job_add_file(struct epd_job *job, const char *path, struct epd_error *error)
{
    const struct epd_job_input input = {epd_strdup(path, error), NULL};
    if (!input.path)
        return false;
    epd_buffer_append(&job->inputs, &input, sizeof input);
    if (epd_buffer_check(&job->inputs, error))
        return true;
    free(input.path);
    return false;
}

bool epd_job_add_frame(struct epd_job *job, const char *name, const struct epd_frame *frame,
                       struct epd_error *error)
{
    struct epd_frame *copy = epd_frame_copy(frame, error);
    if (!copy || !epd_job_add_file(job, name, error)) {
        epd_frame_free(copy);
        return false;
    }
    ((struct epd_job_input *)(job->inputs.data + job->inputs.size))[-1].frame = copy;
    return true;
}

static bool set_panel(struct epd_job *job, const char *value, struct epd_error *error)
{
    struct epd_panel *panel = epd_panel_open(value, error);
    if (!panel)
        return false;
    epd_panel_free(job->panel);
    job->panel = panel;
    return true;
}

static bool set_path(struct epd_job *job, const char *value, struct epd_error *error)
{
    (void)job;
    return *value || epd_fail(error, EPD_ERROR_USAGE, "the name is empty");
}

static bool set_format(struct epd_job *job, const char *value, struct epd_error *error)
{
    return epd_file_format_parse(value, &job->format, error);
}

static bool set_target(struct epd_job *job, const char *value, struct epd_error *error)
{
    return epd_target_parse(value, &job->target, error);
}

static bool set_rows(struct epd_job *job, const char *value, struct epd_error *error)
{
    return epd_variant_set(&job->variant, "rows", value, error);
}

static bool set_codes(struct epd_job *job, const char *value, struct epd_error *error)
{
    return epd_variant_set(&job->variant, "codes", value, error);
}

static bool set_player(struct epd_job *job, const char *value, struct epd_error *error)
{
    return epd_parse_yes_no(value, &job->player, error);
}

static bool set_compress(struct epd_job *job, const char *value, struct epd_error *error)
{
    return epd_parse_yes_no(value, &job->compress, error);
}

static bool set_address(struct epd_job *job, const char *value, struct epd_error *error)
{
    return epd_parse_uint(value, 0, UINT32_MAX, &job->address, error);
}

static bool set_from(struct epd_job *job, const char *value, struct epd_error *error)
{
    return epd_input_kind_parse(value, &job->from, error);
}

static bool set_keep_unchanged(struct epd_job *job, const char *value, struct epd_error *error)
{
    return epd_parse_yes_no(value, &job->keep_unchanged, error);
}

static bool set_unused(struct epd_job *job, const char *value, struct epd_error *error)
{
    return epd_parse_fail_or_warn(value, &job->warns_of_unused, error);
}

/* How an option stands in a header's comment. */
enum record { RECORD_VALUE, RECORD_FLAG, RECORD_NOTHING };

struct option {
    const char *name;
    enum epd_option_owner owner;
    enum record record;
    /* NULL if only a run can judge the value. */
    bool (*set)(struct epd_job *job, const char *value, struct epd_error *error);
};

/* Any other name is the converter's. */
static const struct option options[] = {
    {"panel", EPD_FOR_JOB, RECORD_NOTHING, set_panel},
    {"output", EPD_FOR_JOB, RECORD_NOTHING, set_path},
    {"preview", EPD_FOR_JOB, RECORD_NOTHING, set_path},
    {"depfile", EPD_FOR_JOB, RECORD_NOTHING, set_path},
    {"format", EPD_FOR_JOB, RECORD_NOTHING, set_format},
    {"from", EPD_FOR_JOB, RECORD_NOTHING, set_from},
    {"keep-unchanged", EPD_FOR_JOB, RECORD_NOTHING, set_keep_unchanged},
    {"unused", EPD_FOR_JOB, RECORD_NOTHING, set_unused},
    {"target", EPD_FOR_JOB, RECORD_VALUE, set_target},
    {"name", EPD_FOR_JOB, RECORD_VALUE, NULL},
    {"rows", EPD_FOR_JOB, RECORD_VALUE, set_rows},
    {"codes", EPD_FOR_JOB, RECORD_VALUE, set_codes},
    {"address", EPD_FOR_JOB, RECORD_VALUE, set_address},
    {"player", EPD_FOR_JOB, RECORD_FLAG, set_player},
    {"compress", EPD_FOR_JOB, RECORD_FLAG, set_compress},
    {"mode", EPD_FOR_PANEL, RECORD_VALUE, NULL},
    {"entry-mode", EPD_FOR_PANEL, RECORD_VALUE, NULL},
    {"inks", EPD_FOR_PANEL, RECORD_VALUE, NULL},
    {"dot-gain", EPD_FOR_PANEL, RECORD_VALUE, NULL},
    {"lut", EPD_FOR_PANEL, RECORD_VALUE, NULL},
    {"full-every", EPD_FOR_PANEL, RECORD_VALUE, NULL},
    {"border", EPD_FOR_PANEL, RECORD_VALUE, NULL},
    {"invert", EPD_FOR_CONVERTER, RECORD_FLAG, NULL},
    {"jobs", EPD_FOR_CONVERTER, RECORD_NOTHING, NULL},
};

static struct option option_named(const char *name)
{
    for (size_t i = 0; i < EPD_COUNT(options); i++)
        if (strcasecmp(name, options[i].name) == 0)
            return options[i];
    return (struct option){name, EPD_FOR_CONVERTER, RECORD_VALUE, NULL};
}

bool epd_job_set(struct epd_job *job, const char *option, const char *value,
                 struct epd_error *error)
{
    const struct option row = option_named(option);
    struct epd_setting setting = {.value = epd_strdup(value, error), .owner = row.owner};
    if (!setting.value)
        return false;
    snprintf(setting.name, sizeof setting.name, "%s", row.name);
    const size_t before = job->settings.size;
    epd_buffer_append(&job->settings, &setting, sizeof setting);
    if (epd_buffer_check(&job->settings, error) &&
        (row.owner == EPD_FOR_CONVERTER ? epd_converter_set(job->converter, option, value, error)
                                        : !row.set || row.set(job, value, error)))
        return true;
    if (row.name == option && strstr(error->message, option) == error->message + 1)
        epd_error_append(error, "; or any other option of epd-convert, without its dashes");
    epd_buffer_truncate(&job->settings, before);
    free(setting.value);
    return false;
}

const char *epd_job_option(const struct epd_job *job, const char *name)
{
    const char *value = NULL;
    const struct epd_setting *setting;
    for (size_t i = 0; (setting = epd_job_setting(job, i)); i++)
        if (strcasecmp(setting->name, name) == 0)
            value = setting->value;
    return value;
}

bool epd_job_configure(const struct epd_job *job, struct epd_panel *panel, struct epd_error *error)
{
    /* The mode goes first, wherever it stood: it decides which inks and waveforms there are. */
    const char *mode = epd_job_option(job, "mode");
    if (mode && !epd_panel_set(panel, "mode", mode, error))
        return epd_fail_option(error, "mode");
    const struct epd_setting *setting;
    for (size_t i = 0; (setting = epd_job_setting(job, i)); i++)
        if (setting->owner == EPD_FOR_PANEL && strcmp(setting->name, "mode") != 0 &&
            !epd_panel_set(panel, setting->name, setting->value, error))
            return epd_fail_option(error, setting->name);
    return true;
}

/* Without a backslash, which a comment cannot hold. */
static void add_shell_word(const char *word, struct epd_buffer *text)
{
    const char *quote = strpbrk(word, " !\"#$&'()*;<>?[\\`{|~") ? "'" : "";
    epd_buffer_printf(text, " %s", quote);
    for (; *word; word++) {
        if (*word == '\'')
            epd_buffer_append_text(text, "'\"'\"'");
        else
            epd_buffer_append_byte(text, (uint8_t)*word);
    }
    epd_buffer_append_text(text, quote);
}

static void record_setting(const struct epd_job *job, const struct epd_setting *setting,
                           struct epd_buffer *text)
{
    const enum record record = option_named(setting->name).record;
    if (record == RECORD_NOTHING ||
        (record == RECORD_FLAG && strcasecmp(epd_job_option(job, setting->name), "no") == 0))
        return;
    epd_buffer_printf(text, " --%s", setting->name);
    if (record == RECORD_FLAG)
        return;
    /* A layer's ink stands before its path. */
    const char *value = setting->value, *base_name = epd_path_basename(value);
    const size_t kept = strcspn(value, "=/");
    struct epd_buffer word = {0};
    epd_buffer_printf(&word, "%.*s%s", base_name != value && value[kept] == '=' ? (int)kept + 1 : 0,
                      value, base_name);
    add_shell_word(epd_buffer_text(&word), text);
    text->failed = text->failed || word.failed;
    epd_buffer_release(&word);
}

void epd_job_record(const struct epd_job *job, struct epd_buffer *text)
{
    const struct epd_panel *panel = job->panel;
    epd_buffer_append_text(text, "-p");
    add_shell_word(panel->built_in ? panel->name : epd_path_basename(panel->file_name), text);
    for (size_t i = 0; epd_job_setting(job, i); i++)
        record_setting(job, epd_job_setting(job, i), text);
}
