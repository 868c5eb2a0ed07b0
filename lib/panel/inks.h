/* SPDX-License-Identifier: MIT */
/* A panel file's inks, and their codes in each plane. */
#ifndef EPD_PANEL_INKS_H
#define EPD_PANEL_INKS_H

#include "lib/panel/parser.h"

bool epd_parse_inks(struct epd_panel_parser *parser, struct epd_error *error);
bool epd_parse_plane(struct epd_panel_parser *parser, struct epd_error *error);

/* Fails unless every ink has a code of its own that fits the pixels. */
bool epd_check_ink_codes(const struct epd_mode *mode, const struct epd_mode_places *places,
                         struct epd_error *error);

#endif
