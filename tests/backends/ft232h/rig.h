/* SPDX-License-Identifier: MIT */
/* Running the shipped epd-push against the virtual FT232H. */
#ifndef TESTS_BACKENDS_RIG_H
#define TESTS_BACKENDS_RIG_H

#include "tests/backends/report.h"

/* Asserts that no timing, contention or protocol rule was broken. */
struct outcome push_virtual(const char *panel, const char *settings, const char *options);

/* Also asserts success, no complaint from the panel, and a clean end. */
struct outcome push_virtual_ok(const char *panel, const char *settings, const char *options);

/* The panel is asleep, the pins are let go, and the kernel has its serial port back. */
void assert_left_safe(void);

#endif
