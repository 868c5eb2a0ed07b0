/* SPDX-License-Identifier: MIT */
/* epd-push: pictures and scripts onto a panel, real or simulated. */
#include <signal.h>
#include <stdio.h>
#include <string.h>

#include "backends/ft232h/adapter.h"
#include "cli/push/push.h"
#include "lib/file.h"
#include "lib/value.h"

static bool list_devices(const struct cli_arguments *arguments, struct epd_error *error)
{
    struct epd_buffer text = {0};
    const bool done = epd_adapter_list(&text, error) && epd_file_write("-", &text, error);
    if (done && text.size == 0)
        cli_say(arguments, "no FT232H, FT2232H or FT4232H is plugged in");
    epd_buffer_release(&text);
    return done;
}

static bool choose_source(struct push *push, struct epd_error *error)
{
    static const char *const options[] = {[PUSH_TEST_PATTERN] = "test-pattern",
                                          [PUSH_CLEAR] = "clear",
                                          [PUSH_SCRIPT] = "script",
                                          [PUSH_RAW] = "raw",
                                          [PUSH_PROBE] = "probe"};
    const struct cli_arguments *arguments = push->arguments;
    size_t chosen = arguments->operand_count > 0;
    push->path = chosen ? arguments->operands[0] : NULL;
    for (enum push_source source = PUSH_TEST_PATTERN; source <= PUSH_PROBE; source++) {
        const char *value = cli_value(arguments, options[source]);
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
    push->backend = epd_backend_new(name ? name : "ft232h", error);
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

static bool set_up(struct push *push, struct epd_error *error)
{
    const char *interval = cli_value(push->arguments, "interval");
    if (interval && !epd_parse_seconds(interval, &push->interval_us, error))
        return cli_fail_option(error, "interval");
    push->converter = cli_new_converter(push->arguments, error);
    if (!push->converter || !choose_source(push, error) || !make_backend(push, error) ||
        !check_combinations(push, error) || !open_panel(push, error))
        return false;
    cli_say(push->arguments, epd_buffer_text(&epd_panel_mode(push->panel)->notes));
    return true;
}

static void report_probe(const struct push *push, const struct epd_script *script)
{
    bool provoked = false;
    for (size_t i = 0; i < epd_script_length(script); i++)
        provoked = provoked || epd_script_step(script, i)->refresh;
    printf("BUSY: %s after reset, as it should be%s\n", push->panel->busy_high ? "low" : "high",
           provoked ? ", and it answers a command" : "; only a refresh would make it move");
    if (push->unreadable_reply)
        cli_say(push->arguments, "pictures need no reads; for reads, join D2 to D1, with no level "
                                 "shifter between them and the panel");
}

static bool push_all(struct push *push, struct epd_error *error)
{
    struct epd_backend *backend = push->backend;
    struct epd_script *script = push_prepare(push, true, error);
    if (script && backend->ops->drives_hardware)
        push_catch_signals(backend);
    const bool done = script && epd_backend_open(backend, push->panel, error) &&
                      push_play(push, script, true, error);
    if (done && push->source == PUSH_PROBE && backend->ops->answers_reads)
        report_probe(push, script);
    else if (done && backend->glass && !backend->bench.output)
        cli_say(push->arguments,
                "the simulated panel has no complaint; -o FILE.png shows its glass");
    epd_script_free(script);
    return done;
}

static void tear_down(struct push *push)
{
    if (push->backend)
        epd_backend_close(push->backend);
    push_release_signals();
    epd_backend_free(push->backend);
    epd_planner_release(&push->planner);
    epd_frame_free(push->last_picture.frame);
    epd_script_free(push->loaded_script);
    epd_converter_free(push->converter);
    epd_panel_free(push->panel);
}

static bool run(const struct cli_arguments *arguments, struct epd_error *error)
{
    if (cli_value(arguments, "list-devices"))
        return list_devices(arguments, error);
    const bool watching = cli_value(arguments, "watch");
    struct push push = {.arguments = arguments};
    const bool done = set_up(&push, error) && (watching ? push_watch : push_all)(&push, error);
    tear_down(&push);

    /* Dying of the signal, now that the panel is safe, is what stops a shell's loop too. */
    const int number = push_caught_signal();
    if (number && !watching && (done || error->status == EPD_ERROR_INTERRUPTED)) {
        cli_say(arguments, done ? "" : error->message);
        fflush(stdout);
        signal(number, SIG_DFL);
        raise(number);
    }
    return done && ((fflush(stdout) == 0 && !ferror(stdout)) ||
                    epd_fail(error, EPD_ERROR_DATA, "standard output: cannot write the replies"));
}

int main(int argc, char **argv)
{
    return cli_main(&push_program, run, argc, argv);
}
