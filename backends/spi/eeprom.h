/* SPDX-License-Identifier: MIT */
/* The EEPROM in which a Pimoroni Inky says what it is. */
#ifndef EPD_EEPROM_H
#define EPD_EEPROM_H

#include "lib/base/error.h"

/* The built-in panel that it names, for the caller to free. */
struct epd_panel *epd_eeprom_find_panel(struct epd_error *error);

#endif
