/* SPDX-License-Identifier: MIT */
/*
 * A virtual FT232H with a simulated panel behind it, for unmodified programs under umockdev:
 *
 *     usbfs.c (ioctls) -> chip.c (FTDI requests, MPSSE) -> bus.c (pin edges, SPI) -> simulator
 *
 * It shares no code with the ft232h backend. It is a reading of FTDI's documents, so it shows how
 * libftdi, libusb and our program behave, not how silicon does.
 */
#ifndef TESTS_RIG_H
#define TESTS_RIG_H

#include <stdio.h>
#include <sys/types.h>
#include <umockdev.h>

#include "backends/sim/sim.h"

/* Each is set by a name=number argument; main.c has the names. */
struct settings {
    int chip;     /* 232, 2232 or 4232 */
    int adapters; /* all lead to the one panel */
    int no_serial, no_permission, in_use;
    int port;                   /* 1 for A, 2 for B */
    int cs, dc, busy, res, pwr; /* 0-7 for D0-D7, 8-15 for C0-C7, -1 for not wired */
    int three_wire, sda_unjoined;
    int pin_write_ns;  /* FTDI gives no figure; 50 is the least that three opcode bytes can take */
    int busy_level;    /* 0 or 1 to hold the BUSY wire there */
    int refresh_polls; /* how many polls a refresh lasts */
    int short_reads, stale_input, deaf_writes;
    int unplug_at, glitch_at, stall_at; /* USB transfers, counted from 1 */
    int stall_for_good;
    int signal, signal_again_at; /* sent at the second poll of a refresh, and at that one */
};

/* The datasheet's minimum of each interval, in nanoseconds. */
struct timing {
    const char *controller;
    int cycle, high, low, cs_setup, cs_hold, cs_high, data_setup, data_hold, dc_setup, dc_hold;
};

struct bus {
    const struct timing *timing;
    uint64_t now_ps;
    uint16_t levels, outputs; /* of the adapter's pins; an input rests at its pull */
    uint64_t rise_ps, fall_ps, select_ps, deselect_ps, sda_ps, dc_ps, reset_ps;
    int reset_transfer;

    /* Since CS# fell */
    size_t bits;
    unsigned word;
    bool answering, command_asks;
    uint8_t answer;
    size_t answer_bits;
    uint64_t first_setup_ps, gap_ps, shortest_cycle_ps;

    uint64_t fastest_write_ps, reset_low_ps;
    size_t spi_bytes;
    int polls;

    FILE *log;
};

struct chip {
    bool mpsse, stalled, divide_by_5;
    uint16_t divisor, values, directions;
    uint8_t command[3];
    size_t command_size, payload_left;
    bool sampled;
    struct epd_buffer replies;
    size_t stalled_bytes;
    int reads, writes_ignored;
};

struct rig {
    struct settings settings;
    struct epd_panel *panel;
    struct epd_sim *sim;
    struct bus bus;
    struct chip chip;
    GMutex lock; /* ioctls are served on a thread of their own */
    pid_t child;

    int transfers, poll_transfers, out_bytes;
    bool polling;
    int claimed_adapter;
    bool serial_driver_bound;
    int violations, faults, signals_sent;
    UMockdevIoctlData *urb, *urb_buffer; /* libftdi and pyftdi keep one in flight */
    bool urb_complete;
};

/* Something that a real chip or panel would not have taken well. */
void violation(struct rig *rig, const char *format, ...) EPD_PRINTF(2, 3);

void usbfs_add_adapter(struct rig *rig, UMockdevTestbed *testbed, int index);

/* A vendor request; returns 0, or -1 to stall. */
int chip_control(struct rig *rig, uint8_t request, uint16_t value, uint16_t index);

/* False if the chip's FIFO cannot take it. */
bool chip_write(struct rig *rig, const uint8_t *bytes, size_t size);
size_t chip_read(struct rig *rig, uint8_t *packet, size_t capacity);

void bus_init(struct rig *rig);
void bus_drive(struct rig *rig, uint16_t values, uint16_t outputs);

/* The adapter lets go of all pins, whatever was under way. */
void bus_release(struct rig *rig);
uint16_t bus_sense(struct rig *rig);

/* The panel's time passes in polls, not seconds, so that a run's transfers are always the same. */
void bus_polled(struct rig *rig);

#endif
