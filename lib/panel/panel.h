/* SPDX-License-Identifier: MIT */
/* A panel, as its file describes it (docs/formats.md), and how it is to be driven. */
#ifndef EPD_PANEL_H
#define EPD_PANEL_H

#include "lib/controller/order.h"
#include "lib/frame/pack.h"
#include "lib/waveform/waveform.h"

enum epd_mode_id { EPD_MODE_FULL, EPD_MODE_FAST, EPD_MODE_PARTIAL, EPD_MODE_GRAY4 };

enum { EPD_MODE_COUNT = EPD_MODE_GRAY4 + 1, EPD_MAX_ALIASES = 8, EPD_MAX_ALTERNATIVES = 8 };

/* Sequences that the planner asks for, besides the one named after each mode. */
#define EPD_SEQUENCE_PARTIAL_BASE "partial-base"
#define EPD_SEQUENCE_PARTIAL_START "partial-start"
#define EPD_SEQUENCE_PARTIAL_STOP "partial-stop"
#define EPD_SEQUENCE_POWER_OFF "power-off"
#define EPD_SEQUENCE_SLEEP "sleep"
#define EPD_SEQUENCE_PROBE "probe"

struct epd_place {
    const char *file_name;
    uint32_t line;
};

struct epd_mode {
    struct epd_palette palette;
    struct epd_layout layout;
    uint32_t typical_us;
    uint32_t timeout_us;
    struct epd_buffer notes; /* lines */
};

enum epd_action_kind {
    EPD_ACTION_STEP,    /* a script step, as it stands */
    EPD_ACTION_RUN,     /* another sequence */
    EPD_ACTION_WINDOW,  /* entry mode and RAM window */
    EPD_ACTION_WRITE,   /* counters, then a plane */
    EPD_ACTION_FILL,    /* counters, then one byte throughout */
    EPD_ACTION_LOAD,    /* a waveform and its voltages */
    EPD_ACTION_REFRESH, /* the wait for a refresh, with the mode's timeout */
};

/* One line of a sequence. */
struct epd_action {
    enum epd_action_kind kind;
    struct epd_place place;
    size_t step_index;        /* STEP: in the panel's steps */
    char name[EPD_NAME_SIZE]; /* RUN: the sequence. WRITE: the plane */
    uint8_t opcode;           /* WRITE, FILL */
    uint8_t fill_byte;
    bool inverted;      /* WRITE */
    enum epd_role role; /* LOAD */
};

struct epd_sequence {
    char name[EPD_NAME_SIZE];
    struct epd_place place;
    size_t first_action, action_count;
};

struct epd_panel {
    char *file_name;
    bool built_in;
    struct epd_buffer text; /* the file itself */
    struct epd_buffer inherited_text;

    char name[EPD_NAME_SIZE];
    char aliases[EPD_MAX_ALIASES][EPD_NAME_SIZE];
    size_t alias_count;
    struct epd_buffer origin, verified; /* lines */
    const struct epd_controller *controller;
    uint32_t width, height;
    bool busy_high;
    uint32_t max_clock_hz;
    struct epd_mode modes[EPD_MODE_COUNT];
    struct epd_waveform *alternatives[EPD_MAX_ALTERNATIVES];
    size_t alternative_count;

    struct epd_buffer sequences; /* struct epd_sequence */
    struct epd_buffer actions;   /* struct epd_action */
    struct epd_script steps;

    /* What epd_panel_set() can change, along with the real colours of the mode's inks. */
    enum epd_mode_id mode;
    struct epd_order order;
    uint32_t full_every; /* partial updates between two full refreshes; 0 for no limit */
    struct epd_waveform *waveforms[EPD_ROLE_COUNT];
};

const char *epd_mode_name(enum epd_mode_id mode);

/* The chosen mode's inks, planes and times. */
const struct epd_mode *epd_panel_mode(const struct epd_panel *panel);
bool epd_panel_offers(const struct epd_panel *panel, enum epd_mode_id mode);
bool epd_panel_answers_to(const struct epd_panel *panel, const char *name);

enum { EPD_MAX_PANEL_FILES = 1 + EPD_ROLE_COUNT + EPD_MAX_ALTERNATIVES };

/* The user's files that the panel was read from, waveforms included. Returns how many. */
size_t epd_panel_files(const struct epd_panel *panel, const char *paths[EPD_MAX_PANEL_FILES]);

/* Fails unless the frame has the panel's size, and only its inks. */
bool epd_panel_check_frame(const struct epd_panel *panel, const struct epd_frame *frame,
                           struct epd_error *error);

#endif
