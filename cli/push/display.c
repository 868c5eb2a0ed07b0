/* SPDX-License-Identifier: MIT */
#include "cli/push/display.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "cli/messages.h"
#include "lib/base/portable.h"

#define ERASE_TO_END "\033[K"

enum { MAX_BAR_CELLS = 30, MIN_BAR_CELLS = 4, BAR_DELAY_US = 300000 };
enum { USUAL_COLUMNS = 80, PART_SIZE = 64 };

static void erase_bar(struct push_display *display)
{
    if (display->bar_shown)
        fputs("\r" ERASE_TO_END, stderr);
    display->bar_shown = false;
}

/* The last column stays free, since a line that wraps cannot be drawn over. */
static int usable_columns(void)
{
    const int columns = (int)epd_terminal_columns(STDERR_FILENO);
    return (columns ? columns : USUAL_COLUMNS) - 1;
}

static void draw_bar(const struct epd_event *event)
{
    char label[PART_SIZE] = "refreshing ", times[PART_SIZE];
    if (event->pictures > 1)
        snprintf(label, sizeof label, "picture %zu of %zu ", event->picture, event->pictures);
    snprintf(times, sizeof times, "%.1f s of about %.1f s", event->elapsed_us / 1e6,
             event->typical_us / 1e6);
    const int columns = usable_columns();
    const int cells =
        EPD_MIN(MAX_BAR_CELLS, columns - (int)(strlen(label) + strlen("[] ") + strlen(times)));

    char bar[MAX_BAR_CELLS + sizeof "[] "] = "";
    if (cells >= MIN_BAR_CELLS) {
        snprintf(bar, sizeof bar, "[%*s] ", cells, "");
        memset(bar + 1, '.', (size_t)cells);
        /* Never full: only BUSY knows when it is over. */
        const uint64_t due = (uint64_t)event->elapsed_us * (uint64_t)cells / event->typical_us;
        memset(bar + 1, '#', (size_t)EPD_MIN(due, (uint64_t)cells - 1));
    }
    char line[sizeof label + sizeof bar + sizeof times];
    snprintf(line, sizeof line, "%s%s%s", label, bar, times);
    fprintf(stderr, "\r%.*s" ERASE_TO_END, columns, line);
}

void push_show_event(struct push_display *display, const struct epd_event *event)
{
    if (event->kind == EPD_EVENT_PROGRESS && !event->finished && event->typical_us > 0 &&
        event->elapsed_us >= BAR_DELAY_US && isatty(STDERR_FILENO)) {
        draw_bar(event);
        display->bar_shown = true;
        return;
    }
    erase_bar(display);
    if (event->kind == EPD_EVENT_NOTE) {
        cli_say(display->arguments, event->text);
    } else if (event->kind == EPD_EVENT_REPLY) {
        FILE *stream = display->output_is_taken ? stderr : stdout;
        fprintf(stream, "%s\n", event->text);
        fflush(stream);
    }
}
