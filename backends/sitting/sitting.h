/* SPDX-License-Identifier: MIT */
/* An open panel: what is waiting to be sent, and what the glass will then show. */
#ifndef EPD_SITTING_SITTING_H
#define EPD_SITTING_SITTING_H

#include "backends/backend.h"
#include "backends/sitting/state.h"
#include "lib/base/outputs.h"
#include "lib/panel/plan.h"

struct epd_sitting {
    struct epd_backend *backend;
    const struct epd_panel *panel;
    uint32_t interval_us;
    char *preview;
    struct epd_state_file state_file; /* without a path if none is kept */
    enum { EPD_TAKES_EITHER, EPD_TAKES_PICTURES, EPD_TAKES_SCRIPTS } takes;

    /* For the next play */
    struct epd_script planned;
    const struct epd_script *lent; /* in its place */
    struct epd_buffer ends;        /* size_t: how many steps it takes to show each picture */

    struct epd_planner planner;
    struct epd_state coming;    /* the glass, once all that was added has been played */
    struct epd_frame *recalled; /* the glass before this run, until the backend is opened */
    bool is_open;
    bool glass_changed; /* since the state file was read */

    size_t pictures_ended; /* of this play */
    struct epd_outputs outputs;
};

/* Drops what was added, and all that is known of the panel, after putting a real one to sleep. */
void epd_sitting_start_over(struct epd_sitting *sitting);

/* Only what was added. */
void epd_sitting_drop_queue(struct epd_sitting *sitting);

#endif
