/* SPDX-License-Identifier: MIT */
/* What a backend implements, and what it is given. */
#ifndef EPD_BENCH_H
#define EPD_BENCH_H

#include <stdatomic.h>

#include "backends/board.h"
#include "backends/pins.h"
#include "lib/base/listener.h"
#include "lib/controller/reply.h"
#include "lib/panel/panel.h"
#include "lib/script/power.h"

/* The strictest figure among the datasheets, for each. */
enum {
    EPD_READ_CLOCK_HZ = 2500000,
    EPD_POWER_UP_US = 10000,
    EPD_RESET_RECOVERY_US = 10000,
};

struct epd_bench {
    const struct epd_panel *panel;
    char *output; /* NULL for standard output */
    char *device;
    const struct epd_board *board;
    struct epd_pins pin_changes;
    uint32_t speed_hz;        /* 0 for the default */
    uint32_t busy_timeout_us; /* 0 for each wait's own */
    bool three_wire;
    bool allow_otp;
    struct epd_audience audience;
    atomic_bool interrupted;
};

/* One step, with all that a backend needs to play it. */
struct epd_cue {
    struct epd_step step; /* `line` is always set: for a planned script, as -b hex would write it */
    const uint8_t *data;
    const char *file_name;         /* NULL for a planned script */
    uint8_t *reply;                /* READ: step.size bytes to fill, which start as FF */
    const struct epd_power *power; /* before the step */
    unsigned chips;                /* whose CS# to lower for its bytes */
    uint32_t version;              /* of the text form that its script needs */
};

struct epd_backend_ops {
    const char *name;
    bool drives_hardware;
    bool answers_reads;
    const char *reads_need; /* hardware only: what to do if a read gets no answer */
    enum epd_pin_style pin_style;

    /* Returns the state that the others take. */
    void *(*open)(const struct epd_bench *bench, struct epd_error *error);
    bool (*play)(void *state, const struct epd_cue *cue, struct epd_error *error);

    /* After a script: makes all of it take effect. `last` says that no other follows. */
    bool (*flush)(void *state, bool last, struct epd_error *error);
    void (*close)(void *state);

    /* Hardware only: gets the adapter working again after a fault. */
    bool (*recover)(void *state, struct epd_error *error);

    /* Hardware only: appends a line for each device that it could use. */
    bool (*list)(const struct epd_bench *bench, struct epd_buffer *text, struct epd_error *error);

    /* Only for a board that has an EEPROM. */
    struct epd_panel *(*find_panel)(struct epd_error *error);

    /* The simulator only. */
    const struct epd_frame *(*glass)(const void *state);
    void (*assume_glass)(void *state, const struct epd_frame *glass);
};

extern const struct epd_backend_ops epd_ft232h_backend;
extern const struct epd_backend_ops epd_hex_backend;
extern const struct epd_backend_ops epd_sim_backend;
extern const struct epd_backend_ops epd_spi_backend;
extern const struct epd_backend_ops epd_vcd_backend;

/* Whether CS# must stay low from a command to the end of its data. Else it rises in between. */
bool epd_bench_holds_select(const struct epd_bench *bench);

/* The `usual` wiring with the user's changes. Fails if it lacks a signal that the panel needs. */
bool epd_bench_pins(const struct epd_bench *bench, const char *usual, enum epd_pin_style style,
                    struct epd_pins *pins, struct epd_error *error);

/* The fastest clock to write at. Says so if that is less than was asked for. */
uint32_t epd_bench_clock_hz(const struct epd_bench *bench);

/* Unless `driven`, the audience hears that the register cannot be read. */
bool epd_bench_tell_reply(const struct epd_bench *bench, struct epd_reply reply, bool driven,
                          struct epd_error *error);

/* Plays a DELAY step in real time. */
void epd_bench_delay(const struct epd_bench *bench, const struct epd_cue *cue);

#endif
