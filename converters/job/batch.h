/* SPDX-License-Identifier: MIT */
/* Converting a run's inputs and delivering its files. No result depends on the threads. */
#ifndef EPD_JOB_BATCH_H
#define EPD_JOB_BATCH_H

#include "converters/job/run.h"

bool epd_run_batch(struct epd_run *run, struct epd_error *error);

#endif
