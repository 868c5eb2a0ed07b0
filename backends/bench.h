/* SPDX-License-Identifier: MIT */
/* What a backend implements, and what it is given. */
#ifndef EPD_BENCH_H
#define EPD_BENCH_H

#include <stdatomic.h>

#include "backends/pins.h"
#include "lib/panel/panel.h"

/* How news reaches the user, since the library does not print. Any of these may be NULL. */
struct epd_observer {
    void *context;
    void (*notice)(void *context, const char *text);
    void (*reply)(void *context, const char *text);
    void (*progress)(void *context, uint32_t elapsed_us, uint32_t typical_us, bool finished);
};

struct epd_bench {
    const struct epd_panel *panel;
    char *output; /* NULL for standard output */
    char *device;
    struct epd_pins pins;
    uint32_t speed_hz;        /* 0 for the panel's limit */
    uint32_t busy_timeout_us; /* 0 for each wait's own */
    bool three_wire;
    bool allow_otp;
    struct epd_observer observer;
    atomic_bool interrupted;
};

void epd_bench_notice(const struct epd_bench *bench, const char *format, ...) EPD_PRINTF(2, 3);

/* One step, with all that a backend needs to play it. */
struct epd_cue {
    struct epd_step step; /* `line` is always set: for a planned script, as -b hex would write it */
    const uint8_t *data;
    const char *file_name; /* NULL for a planned script */
    uint8_t *reply;        /* READ: step.size bytes to fill, which start as FF */
    bool during_refresh;
};

struct epd_backend_ops {
    const char *name;
    bool drives_hardware;
    bool answers_reads;

    /* Returns the state that the others take. */
    void *(*open)(const struct epd_bench *bench, struct epd_error *error);
    bool (*play)(void *state, const struct epd_cue *cue, struct epd_error *error);

    /* After a script: makes all of it take effect. `last` says that no other follows. */
    bool (*flush)(void *state, bool last, struct epd_error *error);

    /* Hardware only: gets the adapter working again after a fault. */
    bool (*recover)(void *state, struct epd_error *error);

    /* The simulator only. */
    const struct epd_frame *(*glass)(const void *state);
    void (*close)(void *state);
};

extern const struct epd_backend_ops epd_ft232h_backend;
extern const struct epd_backend_ops epd_hex_backend;
extern const struct epd_backend_ops epd_sim_backend;
extern const struct epd_backend_ops epd_vcd_backend;

#endif
