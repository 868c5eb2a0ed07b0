/* SPDX-License-Identifier: MIT */
/* What goes into each of a run's files. Both functions add to `outputs`. */
#ifndef EPD_JOB_CONTENTS_H
#define EPD_JOB_CONTENTS_H

#include "converters/job/run.h"

/* The previews and the document of `count` items from `first` on, which have their frames. */
bool epd_run_make_files(const struct epd_run *run, size_t first, size_t count,
                        struct epd_outputs *outputs, struct epd_error *error);

/* Nothing, unless the job asks for one. */
bool epd_run_make_depfile(const struct epd_run *run, struct epd_outputs *outputs,
                          struct epd_error *error);

#endif
