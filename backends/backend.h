/* SPDX-License-Identifier: MIT */
/* Playing scripts on a backend, and leaving a real panel safe whatever happens. */
#ifndef EPD_BACKEND_H
#define EPD_BACKEND_H

#include "backends/bench.h"
#include "lib/script/power.h"

struct epd_backend {
    const struct epd_backend_ops *ops;
    struct epd_bench bench;
    struct epd_frame *glass; /* the simulator's, after its last script */

    /* While open */
    void *state;
    struct epd_power power;
    bool recovering; /* --busy-timeout may then shorten a wait, but not lengthen it */
    uint32_t next_line;
    uint32_t passes_run;        /* refreshes since the last reset */
    struct epd_script shutdown; /* planned beforehand, so that it needs no memory in a crisis */
};

#endif
