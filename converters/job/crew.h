/* SPDX-License-Identifier: MIT */
/* Work on numbered items across cores, whose results are taken in order on one thread. */
#ifndef EPD_JOB_CREW_H
#define EPD_JOB_CREW_H

#include <stddef.h>
#include <stdint.h>

struct epd_crew_work {
    void *context;
    size_t count;
    void (*make)(void *context, size_t index); /* on any thread */
    void (*take)(void *context, size_t index); /* on the caller's, once that item is made */
};

/* The caller is one of the threads, and the only one that stop signals reach. */
void epd_crew_run(const struct epd_crew_work *work, uint32_t threads);

#endif
