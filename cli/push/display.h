/* SPDX-License-Identifier: MIT */
/* What the user sees while a script plays: notes, replies and the progress bar. */
#ifndef CLI_PUSH_DISPLAY_H
#define CLI_PUSH_DISPLAY_H

#include "cli/arguments.h"

struct push_display {
    const struct cli_arguments *arguments;
    bool output_is_taken; /* standard output carries a file, so replies go to standard error */
    bool bar_shown;
};

void push_show_event(struct push_display *display, const struct epd_event *event);

#endif
