/* SPDX-License-Identifier: MIT */
#include "lib/panel/list.h"

#include "lib/base/builtin.h"
#include "lib/panel/match.h"
#include "lib/panel/parse.h"

enum { NAME = 30, INCHES = 7, SIZE = 10, INKS = 10, CONTROLLER = 14, MODES = 24 };

/* Closes the column that began at `start`, and returns where the next one begins. */
static size_t end_column(bool tabs, size_t start, int width, struct epd_buffer *text)
{
    if (tabs)
        epd_buffer_append_byte(text, '\t');
    else
        epd_buffer_printf(text, "%*s", EPD_MAX(1, width - (int)(text->size - start)), "");
    return text->size;
}

static void list_inks(const struct epd_palette *palette, bool tabs, struct epd_buffer *text)
{
    if (tabs)
        for (size_t i = 0; i < palette->count; i++)
            epd_buffer_printf(text, "%s%s", i ? "," : "", epd_ink_name(palette->inks[i]));
    else if (palette->count == 3)
        epd_buffer_printf(text, "BW+%s", epd_ink_name(palette->inks[2]));
    else if (palette->count > 3)
        epd_buffer_printf(text, "%u-colour", palette->count);
    else
        epd_buffer_append_text(text, "BW");
}

static void list_row(const struct epd_panel *panel, bool tabs, bool aliases,
                     struct epd_buffer *text)
{
    size_t start = text->size;
    epd_buffer_append_text(text, panel->name);
    start = end_column(tabs, start, NAME, text);
    if (!tabs) {
        epd_buffer_printf(text, "%g", panel->diagonal_inches);
        start = end_column(tabs, start, INCHES, text);
    }
    epd_buffer_printf(text, "%u%c%u", panel->width, tabs ? '\t' : 'x', panel->height);
    start = end_column(tabs, start, SIZE, text);
    list_inks(&panel->modes[EPD_MODE_FULL].palette, tabs, text);
    start = end_column(tabs, start, INKS, text);
    epd_buffer_append_text(text, panel->controller->name);
    start = end_column(tabs, start, CONTROLLER, text);
    for (size_t i = 0; i < EPD_MODE_COUNT; i++)
        if (epd_panel_offers(panel, (enum epd_mode_id)i))
            epd_buffer_printf(text, "%s%s", i ? "," : "", epd_mode_name((enum epd_mode_id)i));
    const size_t alias_count = aliases || tabs ? panel->aliases.count : 0;
    if (alias_count || tabs)
        end_column(tabs, start, MODES, text);
    for (size_t i = 0; i < alias_count; i++)
        epd_buffer_printf(text, "%s%s", i ? "," : "", panel->aliases.at[i]);
    epd_buffer_append_byte(text, '\n');
}

static void list_heading(bool aliases, struct epd_buffer *text)
{
    epd_buffer_printf(text, "%-*s%-*s%-*s%-*s%-*s%-*s%s\n", NAME, "NAME", INCHES, "INCHES", SIZE,
                      "SIZE", INKS, "INKS", CONTROLLER, "CONTROLLER", aliases ? MODES : 0, "MODES",
                      aliases ? "OTHER NAMES" : "");
}

static void list_names(const struct epd_panel *panel, struct epd_buffer *text)
{
    epd_buffer_printf(text, "%s\n", panel->name);
    for (size_t i = 0; i < panel->aliases.count; i++)
        epd_buffer_printf(text, "%s\n", panel->aliases.at[i]);
}

bool epd_panel_list_matches(const char *query, enum epd_list_style style, struct epd_buffer *text,
                            struct epd_error *error)
{
    const size_t start = text->size;
    for (const struct epd_source *file = NULL; (file = epd_builtin_next(file, EPD_PANEL_SUFFIX));) {
        struct epd_panel *panel = epd_panel_parse(file, error);
        if (!panel)
            return false;
        if (!query || epd_panel_matches(panel, query)) {
            if (style == EPD_LIST_HEADED && text->size == start)
                list_heading(!query, text);
            if (style == EPD_LIST_NAMES)
                list_names(panel, text);
            else
                list_row(panel, style == EPD_LIST_TSV, !query, text);
        }
        epd_panel_free(panel);
    }
    return epd_buffer_check(text, error);
}
