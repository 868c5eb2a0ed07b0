/* SPDX-License-Identifier: MIT */
/* Whether a panel is one that a user may mean. */
#ifndef EPD_PANEL_MATCH_H
#define EPD_PANEL_MATCH_H

#include "lib/panel/panel.h"

/*
 * Every word must fit: inches (2.13, 2.13", 2in13), a resolution either way round (250x122), an
 * ink, a mode, or part of a name, of the controller's or of the maker's.
 */
bool epd_panel_matches(const struct epd_panel *panel, const char *query);

#endif
