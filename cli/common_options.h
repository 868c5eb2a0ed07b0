/* SPDX-License-Identifier: MIT */
/* The options that both programs have. */
#ifndef CLI_COMMON_OPTIONS_H
#define CLI_COMMON_OPTIONS_H

#include "cli/arguments.h"

extern const struct cli_option cli_panel_option[];
extern const struct cli_option cli_picture_options[];
extern const struct cli_option cli_tone_options[];
extern const struct cli_option cli_drive_options[];
extern const struct cli_option cli_query_options[];

#endif
