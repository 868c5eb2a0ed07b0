/* SPDX-License-Identifier: MIT */
/* What the user sees while a script plays. */
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "cli/push/push.h"
#include "lib/base/file.h"
#include "lib/controller/commands.h"

#define ERASE_LINE "\r\033[K"

enum { BAR_CELLS = 30, BAR_DELAY_US = 300000 };

static void erase_bar(struct push *push)
{
    if (push->bar_shown)
        fputs(ERASE_LINE, stderr);
    push->bar_shown = false;
}

static void show_notice(void *context, const char *text)
{
    struct push *push = context;
    erase_bar(push);
    cli_say(push->arguments, text);
}

static FILE *reply_stream(const struct push *push)
{
    const char *output = push->backend->bench.output;
    return output && epd_is_standard_output(output) ? stderr : stdout;
}

static void show_reply(void *context, const char *text)
{
    struct push *push = context;
    if (strstr(text, EPD_UNREADABLE_REPLY))
        push->unreadable_replies++;
    else
        push->readable_replies++;
    fprintf(reply_stream(push), "%s\n", text);
    fflush(reply_stream(push));
}

static void show_progress(void *context, uint32_t elapsed_us, uint32_t typical_us, bool finished)
{
    struct push *push = context;
    if (finished || elapsed_us < BAR_DELAY_US) {
        erase_bar(push);
        return;
    }
    /* Never full: only BUSY knows when it is over. */
    const size_t filled = EPD_MIN((uint64_t)elapsed_us * BAR_CELLS / typical_us, BAR_CELLS - 1);
    char bar[BAR_CELLS + 1] = {0};
    memset(bar, '.', BAR_CELLS);
    memset(bar, '#', filled);
    fprintf(stderr, "\rrefreshing [%s] %.1f s of about %.1f s\033[K", bar, elapsed_us / 1e6,
            typical_us / 1e6);
    push->bar_shown = true;
}

struct epd_observer push_observer(struct push *push)
{
    return (struct epd_observer){push, show_notice, show_reply,
                                 isatty(STDERR_FILENO) ? show_progress : NULL};
}

void push_report_probe(const struct push *push, const struct epd_script *script)
{
    bool provoked = false;
    for (size_t i = 0; i < epd_script_length(script); i++)
        provoked = provoked || epd_script_step(script, i)->refresh;
    const bool busy_high = push->panel->busy_high;
    fprintf(reply_stream(push), "BUSY: %s after reset, as it should be%s\n",
            busy_high ? "low" : "high",
            provoked    ? ", and it answers a command"
            : busy_high ? ""
                        : ", but an open pin reads the same");
    if (!provoked && !busy_high && push->readable_replies == 0)
        cli_say(push->arguments, "nothing so far shows that a panel is there; --test-pattern will");
    if (push->unreadable_replies > 0)
        cli_say(push->arguments, "pictures need no reads; for reads, join D2 to D1, with no level "
                                 "shifter between them and the panel");
}
