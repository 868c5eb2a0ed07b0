/* SPDX-License-Identifier: MIT */
/* Waiting on a real panel's BUSY line, always under a deadline. */
#ifndef EPD_BUSY_H
#define EPD_BUSY_H

#include "backends/bench.h"

#define EPD_BOOSTER_PARTS                                                                      \
    "the ribbon cable, the supply, and the driver board's current-sense switch, inductor and " \
    "transistor"

struct epd_busy_sample {
    bool busy;
    bool was_busy; /* at any time since the last command, as far as could be seen */
};

struct epd_busy_line {
    const struct epd_bench *bench;
    const struct epd_pins *pins;
    const char *fixed_pins; /* for messages: where SCK and SDA are */

    /* Updates `sample`. `first` calls for a close look, since a pulse may be brief. */
    bool (*sample)(void *context, bool first, struct epd_busy_sample *sample,
                   struct epd_error *error);
    void *context;
};

/* Plays a WAIT step. */
bool epd_busy_wait(const struct epd_busy_line *line, const struct epd_cue *cue,
                   struct epd_error *error);

/* Between the command of a READ step and its reply. Most commands need no wait, and get none. */
bool epd_busy_await_reply(const struct epd_busy_line *line, const struct epd_cue *cue,
                          struct epd_error *error);

/* How long to leave a refresh alone when BUSY cannot say that it is over. */
uint32_t epd_busy_blind_us(const struct epd_step *wait);

#endif
