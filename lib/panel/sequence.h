/* SPDX-License-Identifier: MIT */
/* Finding and walking a panel's sequences. */
#ifndef EPD_PANEL_SEQUENCE_H
#define EPD_PANEL_SEQUENCE_H

#include "lib/panel/panel.h"

/* NULL if the panel has none of that name. */
const struct epd_sequence *epd_panel_sequence(const struct epd_panel *panel, const char *name);

typedef bool epd_action_visitor(void *context, const struct epd_action *action,
                                struct epd_error *error);

/* Visits a sequence's actions in order, going into each `run`. A missing sequence is empty. */
bool epd_panel_walk(const struct epd_panel *panel, const char *name, epd_action_visitor *visit,
                    void *context, struct epd_error *error);

/* Walks all that one picture can take in that mode, from reset to just before sleep. */
bool epd_panel_walk_mode(const struct epd_panel *panel, enum epd_mode_id mode,
                         epd_action_visitor *visit, void *context, struct epd_error *error);

/* The plane's index, or -1. */
int epd_layout_find_plane(const struct epd_layout *layout, const char *name);

#endif
