/* SPDX-License-Identifier: MIT */
/* The name of every asset and output of a run. */
#ifndef EPD_JOB_NAMING_H
#define EPD_JOB_NAMING_H

#include "converters/job/run.h"

/* Makes the run's assets and items. */
bool epd_run_name_files(struct epd_run *run, struct epd_error *error);

/* The output that holds `count` images from `first` on. */
struct epd_document epd_run_document(const struct epd_run *run, size_t first, size_t count);

/* Fails if two outputs of these items are one file, or one is an input that is known so far. */
bool epd_run_check_collisions(const struct epd_run *run, size_t first, size_t count,
                              struct epd_error *error);

#endif
