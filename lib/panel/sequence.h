/* SPDX-License-Identifier: MIT */
/* The sequences of a panel file: finding one, and walking it. */
#ifndef EPD_PANEL_SEQUENCE_H
#define EPD_PANEL_SEQUENCE_H

#include "lib/waveform/waveform.h"

struct epd_place {
    const char *file_name;
    uint32_t line;
};

enum epd_action_kind {
    EPD_ACTION_STEP,    /* a script step, as it stands */
    EPD_ACTION_RUN,     /* another sequence */
    EPD_ACTION_WINDOW,  /* the RAM window, and on an SSD16xx the entry mode */
    EPD_ACTION_WRITE,   /* counters, then a plane */
    EPD_ACTION_FILL,    /* counters, then one byte throughout */
    EPD_ACTION_LOAD,    /* a waveform and its voltages */
    EPD_ACTION_REFRESH, /* the wait for a refresh, with the mode's timeout */
};

/* One line of a sequence. */
struct epd_action {
    enum epd_action_kind kind;
    struct epd_place place;
    size_t step_index;        /* STEP: in the steps */
    char name[EPD_NAME_SIZE]; /* RUN: the sequence. WRITE: the plane */
    uint8_t opcode;           /* WRITE, FILL */
    uint8_t fill_byte;
    bool has_last_byte; /* WINDOW: of the command, after the coordinates */
    uint8_t last_byte;
    bool inverted;      /* WRITE */
    bool with_old;      /* WRITE: the high bit of each code is the picture before's */
    enum epd_role role; /* LOAD */
};

struct epd_sequence {
    char name[EPD_NAME_SIZE];
    struct epd_place place;
    size_t first_action, action_count;
};

/* Start from {0}. */
struct epd_sequences {
    struct epd_buffer list;    /* struct epd_sequence */
    struct epd_buffer actions; /* struct epd_action */
    struct epd_script steps;
};

size_t epd_sequence_count(const struct epd_sequences *sequences);
struct epd_sequence *epd_sequence_at(const struct epd_sequences *sequences, size_t index);
size_t epd_action_count(const struct epd_sequences *sequences);
const struct epd_action *epd_action_at(const struct epd_sequences *sequences, size_t index);

/* The last of that name, since a panel's own sequence hides its family's; or NULL. */
const struct epd_sequence *epd_sequence_find(const struct epd_sequences *sequences,
                                             const char *name);

typedef bool epd_action_visitor(void *context, const struct epd_action *action,
                                struct epd_error *error);

/* Visits a sequence's actions in order, going into each `run`. A missing sequence is empty. */
bool epd_sequence_walk(const struct epd_sequences *sequences, const char *name,
                       epd_action_visitor *visit, void *context, struct epd_error *error);
void epd_sequences_release(struct epd_sequences *sequences);

#endif
