/* SPDX-License-Identifier: MIT */
/* Options that would change nothing in a run. */
#ifndef EPD_JOB_UNUSED_H
#define EPD_JOB_UNUSED_H

#include "converters/job/run.h"

/* Fails on the first, or warns of each if the job asks for that. */
bool epd_run_check_unused(const struct epd_run *run, struct epd_error *error);

#endif
