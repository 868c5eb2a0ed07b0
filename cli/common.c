/* SPDX-License-Identifier: MIT */
#include "cli/common.h"

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "lib/base/file.h"
#include "lib/base/value.h"
#include "lib/panel/info.h"
#include "lib/panel/panel.h"

void cli_say(const struct cli_arguments *arguments, const char *text)
{
    while (*text) {
        const size_t length = strcspn(text, "\n");
        fprintf(stderr, "%s: %.*s\n", arguments->program->name, (int)length, text);
        text += length + (text[length] == '\n');
    }
}

/* The mode goes first, wherever it stood: it decides which inks and waveforms there are. */
static bool configure_panel(const struct cli_arguments *arguments, struct epd_panel *panel,
                            struct epd_error *error)
{
    const char *mode = cli_value(arguments, "mode");
    if (mode && !epd_panel_set(panel, "mode", mode, error))
        return cli_fail_option(error, "mode");
    for (size_t i = 0; i < arguments->setting_count; i++) {
        const struct cli_setting *setting = &arguments->settings[i];
        const char *name = setting->option->name;
        if (setting->option->route == CLI_PANEL && strcmp(name, "mode") != 0 &&
            !epd_panel_set(panel, name, setting->value, error))
            return cli_fail_option(error, name);
    }
    return true;
}

struct epd_panel *cli_open_panel(const struct cli_arguments *arguments, const char *fallback,
                                 struct epd_error *error)
{
    const char *name = cli_value(arguments, "panel");
    if (!name)
        name = getenv("EPD_PANEL");
    if (!name || !*name)
        name = fallback;
    if (!name) {
        epd_error_set(error, EPD_ERROR_USAGE,
                      "no panel named; give -p NAME or set EPD_PANEL, and see --list-panels");
        return NULL;
    }
    struct epd_panel *panel = epd_panel_open(name, error);
    if (panel && !configure_panel(arguments, panel, error)) {
        epd_panel_free(panel);
        return NULL;
    }
    return panel;
}

struct epd_converter *cli_new_converter(const struct cli_arguments *arguments,
                                        struct epd_error *error)
{
    struct epd_converter *converter = epd_converter_new(error);
    for (size_t i = 0; converter && i < arguments->setting_count; i++) {
        const struct cli_setting *setting = &arguments->settings[i];
        if (setting->option->route == CLI_CONVERTER &&
            !epd_converter_set(converter, setting->option->name, setting->value, error)) {
            epd_error_prefix(error, "--%s", setting->option->name);
            epd_converter_free(converter);
            return NULL;
        }
    }
    return converter;
}

bool cli_check_binary_output(const char *path, struct epd_error *error)
{
    return !epd_is_standard_output(path) || !isatty(STDOUT_FILENO) ||
           epd_fail(error, EPD_ERROR_USAGE,
                    "binary output would garble the terminal; name a file, or use a pipe");
}

static bool list_panels(const char *style_name, struct epd_buffer *text, struct epd_error *error)
{
    static const char *const styles[] = {[EPD_LIST_TABLE] = "table", [EPD_LIST_TSV] = "tsv"};
    size_t style = EPD_LIST_TABLE;
    if (*style_name && !epd_parse_choice(style_name, styles, EPD_COUNT(styles), &style, error))
        return cli_fail_option(error, "list-panels");
    return epd_panel_list((enum epd_list_style)style, text, error);
}

static bool show_panel(const struct cli_arguments *arguments, struct epd_buffer *text,
                       struct epd_error *error)
{
    struct epd_panel *panel = cli_open_panel(arguments, NULL, error);
    if (!panel)
        return false;
    if (cli_value(arguments, "print-panel"))
        epd_panel_print(panel, text);
    else
        epd_panel_describe(panel, text);
    epd_panel_free(panel);
    return true;
}

static bool write_answer(const struct cli_arguments *arguments, struct epd_buffer *text,
                         struct epd_error *error)
{
    const char *list_style = cli_value(arguments, "list-panels");
    if (cli_value(arguments, "help"))
        cli_write_help(arguments->program, text);
    else if (cli_value(arguments, "version"))
        epd_buffer_printf(text, "%s (epd-tools) %s\n", arguments->program->name, EPD_VERSION);
    else
        return list_style ? list_panels(list_style, text, error)
                          : show_panel(arguments, text, error);
    return true;
}

static bool answer_query(const struct cli_arguments *arguments, struct epd_error *error)
{
    struct epd_buffer text = {0};
    const bool done = write_answer(arguments, &text, error) && epd_file_write("-", &text, error);
    epd_buffer_release(&text);
    return done;
}

static bool is_query(const struct cli_arguments *arguments)
{
    for (const struct cli_option *option = cli_query_options; option->name; option++)
        if (cli_value(arguments, option->name))
            return true;
    return false;
}

static enum cli_exit exit_status(enum epd_status status)
{
    if (status == EPD_ERROR_USAGE)
        return CLI_EXIT_BAD_USAGE;
    return status == EPD_ERROR_DEVICE ? CLI_EXIT_DEVICE_FAULT : CLI_EXIT_BAD_DATA;
}

int cli_main(const struct cli_program *program, cli_job *job, int argc, char **argv)
{
    signal(SIGXFSZ, SIG_IGN); /* a file size limit is then reported like a full disk */
    struct cli_arguments arguments;
    struct epd_error error = {0};
    const bool done = cli_parse(&arguments, program, argc, argv, &error) &&
                      (is_query(&arguments) ? answer_query : job)(&arguments, &error);
    if (!done)
        cli_say(&arguments, error.message);
    cli_release(&arguments);
    return (int)(done ? CLI_EXIT_DONE : exit_status(error.status));
}
