/* SPDX-License-Identifier: MIT */
/* epd-push: pictures and scripts onto a panel, real or simulated. */
#include <signal.h>
#include <stdio.h>

#include "backends/ft232h/adapter.h"
#include "backends/runner.h"
#include "cli/push/push.h"
#include "lib/base/file.h"

static bool list_devices(const struct cli_arguments *arguments, struct epd_error *error)
{
    struct epd_buffer text = {0};
    const bool done = epd_adapter_list(&text, error) && epd_file_write("-", &text, error);
    if (done && text.size == 0)
        cli_say(arguments, "no FT232H, FT2232H or FT4232H is plugged in");
    epd_buffer_release(&text);
    return done;
}

static bool push_all(struct push *push, struct epd_error *error)
{
    struct epd_backend *backend = push->backend;
    struct epd_script *script = push_prepare(push, true, error);
    if (script && backend->ops->drives_hardware)
        push_catch_signals(backend);
    const bool done = script && push_open(push, error) && push_play(push, script, true, error);
    if (done && push->source == PUSH_PROBE && backend->ops->answers_reads)
        push_report_probe(push, script);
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
    const bool done = push_set_up(&push, error) && (watching ? push_watch : push_all)(&push, error);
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
