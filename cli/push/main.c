/* SPDX-License-Identifier: MIT */
/* epd-push: pictures and scripts onto a panel, real or simulated. */
#include <stdio.h>
#include <strings.h>

#include "cli/messages.h"
#include "cli/program.h"
#include "cli/push/options.h"
#include "cli/push/signals.h"
#include "cli/push/watch.h"
#include "lib/base/file.h"

static bool probe(const struct push *push, struct epd_error *error)
{
    const char *output = cli_value(push->arguments, "output");
    return epd_backend_probe(push->backend, push->panel, error) &&
           (!push->simulates || !output ||
            epd_frame_save_png(epd_backend_glass(push->backend), output, error));
}

static bool push_all(struct push *push, struct epd_error *error)
{
    if (!push_add_source(push, error))
        return false;
    if (push->drives_hardware)
        push_catch_signals(push->backend, true);
    const bool probes = push->request.source == PUSH_PROBE;
    sigset_t usual;
    push_hold_job_control(&usual);
    const bool done = probes ? probe(push, error) : epd_sitting_finish(push->sitting, error);
    epd_restore_signals(&usual);
    if (done && push->simulates && !probes && !cli_value(push->arguments, "output"))
        cli_say(push->arguments, "the simulated panel finds no fault; -o FILE.png shows its glass");
    return done;
}

/* Only spi has devices of its own kind; any other -b lists the adapters. */
static bool list_devices(struct push *push, struct epd_error *error)
{
    const bool spi = strcasecmp(push_backend_name(push->arguments), "spi") == 0;
    return push_new_backend(push, spi ? "spi" : "ft232h", error) &&
           cli_print(epd_backend_get(push->backend, "devices", error), error);
}

static bool work(struct push *push, struct epd_error *error)
{
    if (cli_value(push->arguments, "list-devices"))
        return list_devices(push, error);
    return push_set_up(push, error) && push_read_request(push->arguments, &push->request, error) &&
           push_open_panel(push, error) &&
           (push->request.watches ? push_watch : push_all)(push, error);
}

static bool run(const struct cli_arguments *arguments, struct epd_error *error)
{
    struct push push = {.arguments = arguments, .display.arguments = arguments};
    const bool done = work(&push, error);
    push_release_signals();
    push_tear_down(&push);

    /* Dying of the signal, now that the panel is safe, is what stops a shell's loop too. */
    const int number = push_caught_signal();
    if (number && !push.request.watches && (done || error->status == EPD_ERROR_INTERRUPTED)) {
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
