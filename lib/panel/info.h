/* SPDX-License-Identifier: MIT */
/* Panels described for people. Each function appends lines to `text`. */
#ifndef EPD_PANEL_INFO_H
#define EPD_PANEL_INFO_H

#include "lib/panel/panel.h"

void epd_panel_describe(const struct epd_panel *panel, struct epd_buffer *text);

/* The file, then what it inherits as comments: the starting point for a user's own panel. */
void epd_panel_print(const struct epd_panel *panel, struct epd_buffer *text);

#endif
