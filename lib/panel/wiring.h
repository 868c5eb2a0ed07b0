/* SPDX-License-Identifier: MIT */
/* The lines of a panel file that say where each pixel is in the controller's RAM. */
#ifndef EPD_PANEL_WIRING_H
#define EPD_PANEL_WIRING_H

#include "lib/panel/parser.h"

bool epd_parse_glass_size(struct epd_panel_parser *parser, struct epd_error *error);
bool epd_parse_ram_width(struct epd_panel_parser *parser, struct epd_error *error);
bool epd_parse_entry_mode(struct epd_panel_parser *parser, struct epd_error *error);
bool epd_parse_gate_scan(struct epd_panel_parser *parser, struct epd_error *error);
bool epd_parse_gates(struct epd_panel_parser *parser, struct epd_error *error);
bool epd_parse_source_offset(struct epd_panel_parser *parser, struct epd_error *error);
bool epd_parse_mirror(struct epd_panel_parser *parser, struct epd_error *error);
bool epd_parse_interleave(struct epd_panel_parser *parser, struct epd_error *error);
bool epd_parse_pair(struct epd_panel_parser *parser, struct epd_error *error);

/* Checks those lines against the controller, and works out the order of the RAM bytes. */
bool epd_wiring_complete(struct epd_panel_parser *parser, struct epd_error *error);

/* Fails (USAGE) unless the panel can be sent its pictures in that entry mode. */
bool epd_wiring_check_entry_mode(const struct epd_panel *panel, uint32_t mode,
                                 struct epd_error *error);

#endif
