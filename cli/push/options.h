/* SPDX-License-Identifier: MIT */
/* The options and help of epd-push. */
#ifndef CLI_PUSH_OPTIONS_H
#define CLI_PUSH_OPTIONS_H

#include "cli/arguments.h"

extern const struct cli_program push_program;

#endif
