/* SPDX-License-Identifier: MIT */
/* Making sure that no two outputs are one file, and that no output is an input. */
#ifndef EPD_SURVEY_H
#define EPD_SURVEY_H

#include <sys/stat.h>

#include "lib/base/buffer.h"

/* Start from {0}, and add all outputs before any input. A NULL path is passed over. */
struct epd_survey {
    struct epd_buffer places;
    struct epd_buffer folder; /* the last one looked up, since most outputs share one */
    struct stat folder_status;
    bool folder_exists;
    bool some_output_exists;
};

void epd_survey_output(struct epd_survey *survey, const char *path, const char *purpose);
void epd_survey_input(struct epd_survey *survey, const char *path);

/* Fails on a collision, and releases the survey. */
bool epd_survey_finish(struct epd_survey *survey, struct epd_error *error);

#endif
