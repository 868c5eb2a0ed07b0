/* SPDX-License-Identifier: MIT */
/* How the Raspberry Pi HATs are wired. */
#ifndef EPD_BOARD_H
#define EPD_BOARD_H

#include "lib/base/error.h"

struct epd_board {
    const char *name;
    const char *wiring, *two_select_wiring; /* as --pins takes them */
    bool has_eeprom;                        /* in Pimoroni's layout */
};

/* By name, in any case. */
const struct epd_board *epd_board_find(const char *name, struct epd_error *error);

#endif
