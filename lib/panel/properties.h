/* SPDX-License-Identifier: MIT */
/* The lines of a panel file that are not steps. */
#ifndef EPD_PANEL_PROPERTIES_H
#define EPD_PANEL_PROPERTIES_H

#include "lib/panel/parser.h"

enum epd_property_scope { EPD_NO_PROPERTY, EPD_PANEL_PROPERTY, EPD_MODE_PROPERTY };

enum epd_property_scope epd_property_scope(const char *word);
bool epd_property_parse(struct epd_panel_parser *parser, const char *word, struct epd_error *error);

#endif
