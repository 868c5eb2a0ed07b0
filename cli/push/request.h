/* SPDX-License-Identifier: MIT */
/* What is to be pushed, and whether the options suit it. */
#ifndef CLI_PUSH_REQUEST_H
#define CLI_PUSH_REQUEST_H

#include "cli/arguments.h"

enum push_source { PUSH_IMAGES, PUSH_TEST_PATTERN, PUSH_CLEAR, PUSH_SCRIPT, PUSH_RAW, PUSH_PROBE };

struct push_request {
    enum push_source source;
    const char *path; /* of the script, the raw file or the first image */
    bool watches;
};

/* Refuses options that do not go together, and remarks on those that will change nothing. */
bool push_read_request(const struct cli_arguments *arguments, struct push_request *request,
                       struct epd_error *error);

#endif
