/* SPDX-License-Identifier: MIT */
/* Running the shipped epd-push against the virtual board. */
#ifndef TESTS_BACKENDS_HAT_H
#define TESTS_BACKENDS_HAT_H

#include "tests/backends/report.h"

#define WAVESHARE "--board waveshare "

/* Asserts that no timing, contention or protocol rule was broken. */
struct outcome push_on_board(const char *panel, const char *settings, const char *options);

/* Also asserts success, no complaint from the panel, and a clean end. */
struct outcome push_on_board_ok(const char *panel, const char *settings, const char *options);

/* With the lines let go, the panel is asleep and deselected; and spidev is in its plain mode. */
void assert_board_left_safe(void);

#endif
