/* SPDX-License-Identifier: MIT */
/* All that the programs print goes through here, so that nothing can upset a terminal. */
#ifndef CLI_MESSAGES_H
#define CLI_MESSAGES_H

#include "cli/arguments.h"

/* Each line of `text` to standard error, after the program's name. */
void cli_say(const struct cli_arguments *arguments, const char *text);

/* An answer, to standard output. Frees `text`, and fails if that is NULL. */
bool cli_print(char *text, struct epd_error *error);

#endif
