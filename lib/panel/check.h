/* SPDX-License-Identifier: MIT */
/* Checking a panel's properties against each other. */
#ifndef EPD_PANEL_CHECK_H
#define EPD_PANEL_CHECK_H

#include "lib/panel/parser.h"

/* Fills in what the modes take over from `full`, and finds what is missing or contradictory. */
bool epd_panel_complete(struct epd_panel_parser *parser, struct epd_error *error);

#endif
