/* SPDX-License-Identifier: MIT */
#include "cli/messages.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "lib/base/escape.h"
#include "lib/base/file.h"

void cli_say(const struct cli_arguments *arguments, const char *text)
{
    while (*text) {
        const size_t length = strcspn(text, "\n");
        struct epd_error line;
        epd_error_set(&line, EPD_OK, "%.*s", (int)length, text); /* which escapes it */
        fprintf(stderr, "%s: %s\n", arguments->program->name, line.message);
        text += length + (text[length] == '\n');
    }
}

bool cli_print(char *text, struct epd_error *error)
{
    struct epd_buffer shown = {0};
    for (const char *rest = text; rest && *rest;) {
        char piece[EPD_MESSAGE_SIZE];
        rest = epd_escape(rest, "\n\t", piece, sizeof piece);
        epd_buffer_append_text(&shown, piece);
    }
    const bool done = text && epd_file_write("-", &shown, error);
    epd_buffer_release(&shown);
    free(text);
    return done;
}
