/* SPDX-License-Identifier: MIT */
/* The panel's side of the pins: timing checks on every edge, and SPI words for the simulator. */
#ifndef TESTS_BUS_H
#define TESTS_BUS_H

#include "tests/virtual/rig.h"

/* Masks of pins are numbered as the settings are. */
enum { BUS_SCK = 1 << 0, BUS_SDA_OUT = 1 << 1, BUS_SDA_IN = 1 << 2 };

/* `whole_bytes` says that the host cannot send less, so that 9-bit words may leave bits over. */
void bus_init(uint16_t levels, bool whole_bytes);

/* `levels` are those of all pins, driven or not. */
void bus_drive(uint16_t levels, uint16_t outputs);
uint16_t bus_sense(void);

/* Clocks out the top `bits` of the byte in SPI mode 0. */
void bus_shift_out(uint8_t byte, unsigned bits, uint64_t half_clock_ps);

/* Clocks with SDA as it is, and returns the last eight bits seen on `pin`. */
uint8_t bus_shift_in(size_t bits, uint64_t half_clock_ps, uint16_t pin);

/* Time on the wire, which the panel's waveform does not count; and time asleep, which it does. */
void bus_hold(uint64_t picoseconds);
void bus_sleep(uint32_t microseconds);

/* Any time may have passed, so a reset pulse that is under way has no known length. */
void bus_lose_time(void);

/* The host has lost its place, whatever was under way. */
void bus_abandon_word(void);

/* A refresh also ends after a number of these, which keeps runs short. */
void bus_polled(void);

/* Whether BUSY has gone active since the last call. */
bool bus_take_busy_edge(void);
void bus_report(void);

#endif
