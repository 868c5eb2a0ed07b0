/* SPDX-License-Identifier: MIT */
/* Steps as pin changes and clocked bits: the framing that the adapter and the trace share. */
#ifndef EPD_WIRE_H
#define EPD_WIRE_H

#include "backends/bench.h"

enum {
    EPD_BASE_CLOCK_HZ = 30000000, /* SCK is this over (divisor + 1) */
    EPD_MIN_CLOCK_HZ = 10000,
    EPD_PIN_WRITE_NS = 50, /* the least that one MPSSE pin write can take; FTDI gives no figure */
};

struct epd_lines {
    unsigned chips;    /* those whose CS# is low */
    bool data;         /* D/C# high */
    bool in_reset;     /* RES# low */
    bool sda_released; /* for the panel to drive */
    bool sda_high;
};

struct epd_wire_sink {
    /* Sets the lines, and holds them for `writes` times EPD_PIN_WRITE_NS. */
    void (*set_lines)(void *context, struct epd_lines lines, uint32_t writes);
    void (*set_divisor)(void *context, uint16_t divisor);
    void (*write_bits)(void *context, const uint8_t *bytes, size_t bit_count);
    void (*read_bytes)(void *context, size_t count);
    void (*clock_one_bit)(void *context);

    /* Timed by the adapter, so that the host cannot stretch it. Only while deselected. */
    void (*pause)(void *context, uint32_t microseconds);
};

struct epd_wire {
    const struct epd_bench *bench;
    const struct epd_wire_sink *sink;
    void *context;
    struct epd_pins pins;
    uint16_t write_divisor, read_divisor;
};

/* Settles the wiring, and rounds the clock down to what the panel and the adapter can do. */
bool epd_wire_init(struct epd_wire *wire, const struct epd_bench *bench,
                   const struct epd_wire_sink *sink, void *context, struct epd_error *error);

/* Sets the write clock and the idle levels. */
void epd_wire_idle(const struct epd_wire *wire);
void epd_wire_reset(const struct epd_wire *wire, const struct epd_step *step);

/* A COMMAND or DATA step. */
void epd_wire_write(const struct epd_wire *wire, const struct epd_cue *cue);

/* A READ step in two halves, since some commands go busy before they answer. */
void epd_wire_ask(const struct epd_wire *wire, const struct epd_cue *cue);
void epd_wire_take_reply(const struct epd_wire *wire, const struct epd_cue *cue);

#endif
