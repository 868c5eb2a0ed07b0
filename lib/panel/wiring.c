/* SPDX-License-Identifier: MIT */
#include "lib/panel/wiring.h"

#include "lib/base/value.h"

enum { BYTE_BITS = 8, MAX_GATES = 1024 /* what 10 bits can count */ };

static bool parse_number(struct epd_panel_parser *parser, struct epd_place *place, uint32_t min,
                         uint32_t max, uint32_t *value, struct epd_error *error)
{
    *place = epd_parser_place(parser);
    return epd_parse_uint(epd_parser_word(parser), min, max, value, error);
}

/* The word's place among `names`, or -1. */
static int parse_word(struct epd_panel_parser *parser, struct epd_place *place,
                      const char *const *names, size_t count, struct epd_error *error)
{
    *place = epd_parser_place(parser);
    size_t index;
    return epd_parse_choice(epd_parser_word(parser), names, count, &index, error) ? (int)index : -1;
}

bool epd_parse_glass_size(struct epd_panel_parser *parser, struct epd_error *error)
{
    parser->size = epd_parser_place(parser);
    return epd_parse_size(epd_parser_word(parser), EPD_MAX_FRAME_SIDE, &parser->panel->width,
                          &parser->panel->height, error);
}

bool epd_parse_ram_width(struct epd_panel_parser *parser, struct epd_error *error)
{
    return parse_number(parser, &parser->ram_width_place, 1, EPD_MAX_FRAME_SIDE, &parser->ram_width,
                        error);
}

bool epd_parse_gates(struct epd_panel_parser *parser, struct epd_error *error)
{
    return parse_number(parser, &parser->gates, 1, MAX_GATES, &parser->panel->glass.gates, error);
}

bool epd_parse_source_offset(struct epd_panel_parser *parser, struct epd_error *error)
{
    return parse_number(parser, &parser->source_offset, 0, EPD_MAX_FRAME_SIDE,
                        &parser->panel->glass.source_offset, error);
}

bool epd_parse_entry_mode(struct epd_panel_parser *parser, struct epd_error *error)
{
    uint32_t mode;
    if (!parse_number(parser, &parser->order, 0, SSD_LAST_ENTRY_MODE, &mode, error))
        return false;
    parser->panel->order.entry_mode = (uint8_t)mode;
    return true;
}

bool epd_parse_gate_scan(struct epd_panel_parser *parser, struct epd_error *error)
{
    static const char *const names[] = {"forward", "backward"};
    const int index = parse_word(parser, &parser->order, names, EPD_COUNT(names), error);
    parser->panel->gates_backward = index == 1;
    return index >= 0;
}

bool epd_parse_mirror(struct epd_panel_parser *parser, struct epd_error *error)
{
    enum { NONE, ROWS, COLUMNS, BOTH };
    static const char *const names[] = {"none", "rows", "columns", "both"};
    const int index = parse_word(parser, &parser->mirror, names, EPD_COUNT(names), error);
    parser->panel->glass.mirror_rows = index == ROWS || index == BOTH;
    parser->panel->glass.mirror_columns = index >= COLUMNS;
    return index >= NONE;
}

bool epd_parse_interleave(struct epd_panel_parser *parser, struct epd_error *error)
{
    static const char *const names[] = {"none", "from-top", "from-bottom"};
    const int index = parse_word(parser, &parser->interleave, names, EPD_COUNT(names), error);
    parser->panel->glass.interleave = (enum epd_interleave)EPD_MAX(index, 0);
    return index >= 0;
}

bool epd_parse_pair(struct epd_panel_parser *parser, struct epd_error *error)
{
    static const char *const names[] = {"none", "chip-selects", "cascade", "command-a2"};
    const int index = parse_word(parser, &parser->pair, names, EPD_COUNT(names), error);
    parser->panel->glass.pair = (enum epd_pair)EPD_MAX(index, 0);
    return index >= 0;
}

static bool is_ssd(const struct epd_panel *panel)
{
    return panel->controller->commands == EPD_COMMANDS_SSD16XX;
}

bool epd_wiring_check_entry_mode(const struct epd_panel *panel, uint32_t mode,
                                 struct epd_error *error)
{
    if (!is_ssd(panel))
        return epd_fail(
            error, EPD_ERROR_USAGE,
            "only SSD16xx controllers have entry modes, and the %s has the %s; --rotate "
            "and --flip turn the picture",
            panel->name, panel->controller->name);
    return panel->glass.pair == EPD_PAIR_NONE || (mode | SSD_ENTRY_Y_UP) == EPD_ENTRY_MODE_RASTER ||
           epd_fail(error, EPD_ERROR_USAGE,
                    "the %s shares each row between two controllers, so its entry mode is 1 or 3",
                    panel->name);
}

static bool check_size(const struct epd_panel_parser *parser, struct epd_error *error)
{
    const struct epd_panel *panel = parser->panel;
    const struct epd_controller *controller = panel->controller;
    const struct epd_glass *glass = &panel->glass;
    const uint32_t sources = controller->max_sources * (glass->pair == EPD_PAIR_NONE ? 1U : 2U);
    if (panel->width > sources || panel->height > controller->max_gates)
        return EPD_FAIL_AT_PLACE(
            error, parser->size,
            "%ux%u is more than the %u sources by %u gates of the %s; the size "
            "is sources first, so a landscape product may need it turned",
            panel->width, panel->height, sources, controller->max_gates, controller->name);
    if (parser->ram_width && (parser->ram_width < panel->width || parser->ram_width > sources))
        return EPD_FAIL_AT_PLACE(
            error, parser->ram_width_place,
            "ram-width must be from the panel's width, %u, to the %s's %u sources", panel->width,
            controller->name, sources);
    if (glass->gates < panel->height ||
        (glass->gates - 1) >> BYTE_BITS * controller->y_address_bytes)
        return EPD_FAIL_AT_PLACE(
            error, parser->gates,
            "gates must be from the panel's height, %u, to what the %s can count", panel->height,
            controller->name);
    const uint32_t offset = glass->source_offset;
    if (offset && (!is_ssd(panel) || glass->pair != EPD_PAIR_NONE || offset % BYTE_BITS ||
                   offset + EPD_MAX(panel->width, parser->ram_width) > sources))
        return EPD_FAIL_AT_PLACE(error, parser->source_offset,
                                 "source-offset is for a single SSD16xx, in multiples of 8 that "
                                 "keep the picture within its sources");
    return true;
}

static bool check_pair(const struct epd_panel_parser *parser, struct epd_error *error)
{
    const struct epd_panel *panel = parser->panel;
    const enum epd_pair pair = panel->glass.pair;
    if (pair == EPD_PAIR_NONE)
        return true;
    if ((pair == EPD_PAIR_CASCADE) != is_ssd(panel))
        return EPD_FAIL_AT_PLACE(error, parser->pair,
                                 "two SSD16xx make a 'pair cascade', and no other controllers do");
    /* A cascade's halves meet in the middle of a byte, which goes to both. */
    const uint32_t unit = (is_ssd(panel) ? 1U : 2U) * BYTE_BITS / panel->controller->bits_per_pixel;
    return (panel->width % unit == 0 && parser->ram_width <= panel->width) ||
           EPD_FAIL_AT_PLACE(error, parser->pair,
                             "this pair needs a width that is a multiple of %u, and no ram-width",
                             unit);
}

static bool check_ssd_order(const struct epd_panel_parser *parser, struct epd_error *error)
{
    const struct epd_panel *panel = parser->panel;
    if (panel->glass.interleave != EPD_INTERLEAVE_NONE)
        return EPD_FAIL_AT_PLACE(error, parser->interleave,
                                 "an SSD16xx interleaves its gates by command 01; remove the line");
    if (panel->glass.mirror_columns && panel->glass.pair == EPD_PAIR_NONE)
        return EPD_FAIL_AT_PLACE(
            error, parser->mirror,
            "a single SSD16xx has no mirrored columns; 'mirror rows' gives the "
            "same picture, upside down");
    return epd_wiring_check_entry_mode(panel, panel->order.entry_mode, error) ||
           epd_fail_at(error, parser->order.file_name, parser->order.line);
}

static bool check_uc_order(const struct epd_panel_parser *parser, struct epd_error *error)
{
    const struct epd_panel *panel = parser->panel;
    return (panel->order.entry_mode == EPD_ENTRY_MODE_RASTER && !panel->gates_backward) ||
           EPD_FAIL_AT_PLACE(error, parser->order,
                             "the %s has no entry modes or gate-scan; remove the line",
                             panel->controller->name);
}

bool epd_wiring_complete(struct epd_panel_parser *parser, struct epd_error *error)
{
    struct epd_panel *panel = parser->panel;
    struct epd_glass *glass = &panel->glass;
    if (!glass->gates)
        glass->gates = panel->height;
    /* Other controllers make up for a mirrored glass themselves, by command 00. */
    panel->order.gates_backward = is_ssd(panel) ? panel->gates_backward != glass->mirror_rows
                                                : glass->interleave == EPD_INTERLEAVE_FROM_BOTTOM;
    panel->order.interleaved = glass->interleave != EPD_INTERLEAVE_NONE;
    return check_size(parser, error) && check_pair(parser, error) &&
           (is_ssd(panel) ? check_ssd_order : check_uc_order)(parser, error);
}
