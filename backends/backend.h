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

/* ---- script_check.c ---- */

/* Refuses a script for another panel, or one that could harm this one. */
bool epd_backend_check(const struct epd_backend *backend, const struct epd_panel *panel,
                       const struct epd_script *script, struct epd_error *error);

/* ---- runner.c: epd_backend_play() in parts, for several scripts in one sitting ---- */

/* The panel must outlive the sitting. */
bool epd_backend_open(struct epd_backend *backend, const struct epd_panel *panel,
                      struct epd_error *error);

/* Plays a checked script. After the `last` one, or a failure, all that is left is to close. */
bool epd_backend_run(struct epd_backend *backend, const struct epd_script *script, bool last,
                     struct epd_error *error);

/* Harmless if it is not open. */
void epd_backend_close(struct epd_backend *backend);

#endif
