/* SPDX-License-Identifier: MIT */
/* The options and help of epd-convert. */
#ifndef CLI_CONVERT_OPTIONS_H
#define CLI_CONVERT_OPTIONS_H

#include "cli/arguments.h"

extern const struct cli_program convert_program;

#endif
