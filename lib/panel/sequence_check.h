/* SPDX-License-Identifier: MIT */
/* Checking that a panel's sequences are whole and safe. */
#ifndef EPD_PANEL_SEQUENCE_CHECK_H
#define EPD_PANEL_SEQUENCE_CHECK_H

#include "lib/panel/parser.h"

bool epd_panel_check_sequences(const struct epd_panel *panel, struct epd_error *error);

#endif
