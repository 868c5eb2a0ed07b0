/* SPDX-License-Identifier: MIT */
/* The parts of epd-push. */
#ifndef CLI_PUSH_H
#define CLI_PUSH_H

#include "backends/backend.h"
#include "backends/runner.h"
#include "cli/common.h"
#include "converters/pipeline/convert.h"
#include "lib/panel/plan.h"

enum push_source { PUSH_IMAGES, PUSH_TEST_PATTERN, PUSH_CLEAR, PUSH_SCRIPT, PUSH_RAW, PUSH_PROBE };

struct push {
    const struct cli_arguments *arguments;
    enum push_source source;
    const char *path; /* of the script, the raw file or the first image */
    uint32_t interval_us;

    struct epd_panel *panel;
    struct epd_converter *converter;
    struct epd_backend *backend;
    struct epd_planner planner;
    struct epd_script *loaded_script; /* read early for its panel's name, until it is taken */
    struct epd_conversion last_picture;

    bool bar_shown;
    size_t readable_replies, unreadable_replies;
};

/* ---- options.c ---- */

extern const struct cli_program push_program;

/* ---- request.c ---- */

/* Fills in `push` from its arguments, and refuses those that do not go together. */
bool push_set_up(struct push *push, struct epd_error *error);

/* ---- source.c ---- */

/* Reads the source as it is now, and returns its checked script. A `last` one ends in sleep. */
struct epd_script *push_prepare(struct push *push, bool last, struct epd_error *error);

/* Plays a script, then writes the simulated glass and the preview if they were asked for. */
bool push_play(struct push *push, const struct epd_script *script, bool last,
               struct epd_error *error);

/* ---- display.c ---- */

/* Notices, register values and the progress bar. */
struct epd_observer push_observer(struct push *push);

/* What a probe that went through has shown about BUSY. */
void push_report_probe(const struct push *push, const struct epd_script *script);

/* ---- signals.c ---- */

/* While caught, Ctrl-C and SIGTERM interrupt the backend instead of ending the program. */
void push_catch_signals(struct epd_backend *backend);
void push_release_signals(void);

/* epd_backend_open(), such that the thread that libusb starts takes no signals. */
bool push_open(struct push *push, struct epd_error *error);

/* epd_backend_run(), with Ctrl-Z held back until the high voltage is off. */
bool push_run(struct epd_backend *backend, const struct epd_script *script, bool last,
              struct epd_error *error);

/* The signal that was caught, or 0. */
int push_caught_signal(void);

/* Returns once `fd` is readable, a signal is caught, or `timeout_ms` (-1: never) has passed. */
bool push_await_input(int fd, int timeout_ms);

/* ---- watch.c ---- */

bool push_watch(struct push *push, struct epd_error *error);

#endif
