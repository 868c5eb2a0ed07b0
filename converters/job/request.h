/* SPDX-License-Identifier: MIT */
/* A job's options, checked against each other and turned into a recipe. */
#ifndef EPD_JOB_REQUEST_H
#define EPD_JOB_REQUEST_H

#include "converters/job/run.h"

bool epd_run_read_request(struct epd_run *run, struct epd_error *error);

#endif
