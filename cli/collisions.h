/* SPDX-License-Identifier: MIT */
/* Making sure that no two outputs are one file, and that no output is an input. */
#ifndef CLI_COLLISIONS_H
#define CLI_COLLISIONS_H

#include <sys/stat.h>

#include "lib/panel/panel.h"

/* Start from {0}, and add all outputs before any input. A NULL path is passed over. */
struct cli_survey {
    struct epd_buffer places;
    struct epd_buffer folder; /* the last one looked up, since most outputs share one */
    struct stat folder_status;
    bool folder_exists;
    bool some_output_exists;
};

void cli_survey_output(struct cli_survey *survey, const char *path, const char *purpose);
void cli_survey_input(struct cli_survey *survey, const char *path);

/* Adds the panel's own files as inputs, fails on a collision, and releases the survey. */
bool cli_survey_finish(struct cli_survey *survey, const struct epd_panel *panel,
                       struct epd_error *error);

#endif
