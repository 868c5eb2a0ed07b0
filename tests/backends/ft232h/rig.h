/* SPDX-License-Identifier: MIT */
/* Running the shipped epd-push against the virtual FT232H of tests/virtual. */
#ifndef TESTS_BACKENDS_RIG_H
#define TESTS_BACKENDS_RIG_H

#include "tests/support/panels.h"

/* Asserts that no timing, contention or protocol rule was broken. */
struct outcome push_virtual(const char *panel, const char *settings, const char *options);

/* Also asserts success, no complaint from the panel, and a clean end. */
struct outcome push_virtual_ok(const char *panel, const char *settings, const char *options);

/* A figure from the last run's report. */
long reported(const char *name);

/* The panel is asleep, the pins are let go, and the kernel has its serial port back. */
void assert_left_safe(void);

/* Asserts that the last run's wire bytes are those of a script file. */
void assert_wire_is(const char *script_path);

#endif
