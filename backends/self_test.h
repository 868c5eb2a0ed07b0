/* SPDX-License-Identifier: MIT */
/* The scripts of the tests that an SSD16xx offers. Each appends, and ends with the power off. */
#ifndef EPD_SELF_TEST_H
#define EPD_SELF_TEST_H

#include "lib/panel/panel.h"

enum { EPD_RAM_PATTERN_BYTES = 8, EPD_SUPPLY_TEST_MV = 2300 };

extern const uint8_t epd_ram_pattern[EPD_RAM_PATTERN_BYTES];

/* Sets the panel up as for a picture, writes the pattern, and reads it after a dummy byte. */
bool epd_plan_ram_test(const struct epd_panel *panel, struct epd_script *script,
                       struct epd_error *error);

/* Follows the RAM test. Reads the status with the high voltage on, and then the temperature. */
bool epd_plan_power_test(const struct epd_panel *panel, struct epd_script *script,
                         struct epd_error *error);

#endif
