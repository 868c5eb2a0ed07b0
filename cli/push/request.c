/* SPDX-License-Identifier: MIT */
/* From the arguments to a panel, a backend and something to push. */
#include <string.h>

#include "cli/collisions.h"
#include "cli/push/push.h"
#include "lib/base/value.h"

static const char *const source_options[] = {[PUSH_TEST_PATTERN] = "test-pattern",
                                             [PUSH_CLEAR] = "clear",
                                             [PUSH_SCRIPT] = "script",
                                             [PUSH_RAW] = "raw",
                                             [PUSH_PROBE] = "probe"};

static bool choose_source(struct push *push, struct epd_error *error)
{
    const struct cli_arguments *arguments = push->arguments;
    size_t chosen = arguments->operand_count > 0;
    push->path = chosen ? arguments->operands[0] : NULL;
    for (enum push_source source = PUSH_TEST_PATTERN; source <= PUSH_PROBE; source++) {
        const char *value = cli_value(arguments, source_options[source]);
        if (!value)
            continue;
        chosen++;
        push->source = source;
        push->path = source == PUSH_SCRIPT || source == PUSH_RAW ? value : NULL;
    }
    return chosen == 1 ||
           epd_fail(error, EPD_ERROR_USAGE,
                    "%s: give images, or one of --test-pattern, --clear, --script, --raw and "
                    "--probe; see epd-push --help",
                    chosen ? "too much to push" : "nothing to push");
}

/* Someone comparing waveforms with --script would be misled if --lut were passed over. */
static bool check_all_options_apply(const struct push *push, struct epd_error *error)
{
    const bool converts = push->source == PUSH_IMAGES || push->source == PUSH_TEST_PATTERN;
    const bool plans = push->source != PUSH_SCRIPT && push->source != PUSH_PROBE;
    for (size_t i = 0; i < push->arguments->setting_count; i++) {
        const struct cli_option *option = push->arguments->settings[i].option;
        if ((option->route == CLI_CONVERTER && !converts) || (option->route == CLI_PANEL && !plans))
            return epd_fail(error, EPD_ERROR_USAGE, "--%s has no effect on --%s; leave it out",
                            option->name, source_options[push->source]);
    }
    return true;
}

static bool check_operands(const struct cli_arguments *arguments, struct epd_error *error)
{
    for (size_t i = 0; i < arguments->operand_count; i++) {
        const char *path = arguments->operands[i];
        const char *extension = strrchr(path, '.');
        if (extension && strcmp(extension, ".epd") == 0)
            return epd_fail(error, EPD_ERROR_USAGE, "%s: a script is given with --script", path);
    }
    return true;
}

static bool check_combinations(const struct push *push, struct epd_error *error)
{
    const struct cli_arguments *arguments = push->arguments;
    const char *output = push->backend->bench.output;
    const char *preview = cli_value(arguments, "preview");
    if (cli_value(arguments, "watch") &&
        (!push->path || arguments->operand_count > 1 || strcmp(push->path, "-") == 0))
        return epd_fail(error, EPD_ERROR_USAGE, "--watch needs exactly one file to watch");
    if (preview && push->source >= PUSH_SCRIPT)
        return epd_fail(error, EPD_ERROR_USAGE,
                        "--preview needs a picture; -b sim -o glass.png shows what this does");
    if (output && push->backend->ops->drives_hardware)
        return epd_fail(error, EPD_ERROR_USAGE, "-o needs -b sim, -b hex or -b vcd");
    return (!preview || cli_check_binary_output(preview, error)) &&
           (!output || !push->backend->ops->glass || cli_check_binary_output(output, error));
}

static bool make_backend(struct push *push, struct epd_error *error)
{
    const struct cli_arguments *arguments = push->arguments;
    const char *name = cli_value(arguments, "backend");
    push->backend = epd_backend_new(name                            ? name
                                    : cli_value(arguments, "board") ? "spi"
                                                                    : "ft232h",
                                    error);
    if (!push->backend)
        return cli_fail_option(error, "backend");
    push->backend->bench.observer = push_observer(push);
    for (size_t i = 0; i < arguments->setting_count; i++) {
        const struct cli_setting *setting = &arguments->settings[i];
        if (setting->option->route == CLI_BACKEND &&
            !epd_backend_set(push->backend, setting->option->name, setting->value, error))
            return cli_fail_option(error, setting->option->name);
    }
    return true;
}

static bool open_panel(struct push *push, struct epd_error *error)
{
    const char *named_by_script = NULL;
    if (push->source == PUSH_SCRIPT) {
        push->loaded_script = epd_script_load(push->path, error);
        if (!push->loaded_script)
            return false;
        named_by_script = push->loaded_script->panel[0] ? push->loaded_script->panel : NULL;
    }
    push->panel = cli_open_panel(push->arguments, named_by_script, error);
    push->planner.panel = push->panel;
    return push->panel != NULL;
}

static bool check_collisions(const struct push *push, struct epd_error *error)
{
    const struct epd_backend *backend = push->backend;
    const bool dumps = !backend->ops->drives_hardware && !backend->ops->glass;
    const char *output = backend->bench.output;
    struct cli_survey survey = {0};
    cli_survey_output(&survey, !output && dumps ? "-" : output, "the output");
    cli_survey_output(&survey, cli_value(push->arguments, "preview"), "the preview");
    cli_survey_input(&survey, push->path);
    for (size_t i = 1; i < push->arguments->operand_count; i++)
        cli_survey_input(&survey, push->arguments->operands[i]);
    return cli_survey_finish(&survey, push->panel, error);
}

bool push_set_up(struct push *push, struct epd_error *error)
{
    const char *interval = cli_value(push->arguments, "interval");
    if (interval && !epd_parse_seconds(interval, &push->interval_us, error))
        return cli_fail_option(error, "interval");
    push->converter = cli_new_converter(push->arguments, error);
    if (!push->converter || !choose_source(push, error) || !make_backend(push, error) ||
        !check_combinations(push, error) || !check_all_options_apply(push, error) ||
        !check_operands(push->arguments, error) || !open_panel(push, error) ||
        !check_collisions(push, error))
        return false;
    cli_say(push->arguments, epd_buffer_text(&epd_panel_mode(push->panel)->notes));
    return true;
}
