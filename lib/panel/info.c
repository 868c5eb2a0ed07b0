/* SPDX-License-Identifier: MIT */
/* Panels in words: --panel-info, --print-panel and --list-panels. */
#include "lib/panel/info.h"

#include <string.h>

#include "lib/base/builtin.h"
#include "lib/panel/parse.h"
#include "lib/waveform/info.h"

#define LABEL "%-12s"

static void describe_lines(const char *label, const struct epd_buffer *lines,
                           struct epd_buffer *text)
{
    for (const char *line = epd_buffer_text(lines); *line; label = "") {
        const size_t length = strcspn(line, "\n") + 1;
        epd_buffer_printf(text, LABEL "%.*s", label, (int)length, line);
        line += length;
    }
}

static void describe_inks(const struct epd_panel *panel, struct epd_buffer *text)
{
    const struct epd_mode *mode = epd_panel_mode(panel);
    const struct epd_palette *palette = &mode->palette;
    epd_buffer_printf(text, LABEL, "inks");
    for (size_t i = 0; i < palette->count; i++)
        epd_buffer_printf(text, "%s%s %02x%02x%02x", i ? ", " : "", epd_ink_name(palette->inks[i]),
                          palette->real[i].r, palette->real[i].g, palette->real[i].b);
    epd_buffer_printf(text, "\n" LABEL "%g", "dot gain", palette->dot_gain);

    const size_t row_bytes = epd_layout_row_bytes(&mode->layout, panel->width);
    for (size_t plane = 0; plane < mode->layout.plane_count; plane++) {
        const struct epd_plane_format *format = &mode->layout.planes[plane];
        epd_buffer_printf(text, "\n" LABEL "%s: %zu bytes, %zu a row;", "plane", format->name,
                          row_bytes * panel->height, row_bytes);
        for (size_t i = 0; i < palette->count; i++)
            epd_buffer_printf(text, " %s=%u", epd_ink_name(palette->inks[i]),
                              format->codes[palette->inks[i]]);
    }
    epd_buffer_append_byte(text, '\n');
}

static void describe_modes(const struct epd_panel *panel, struct epd_buffer *text)
{
    for (size_t i = 0; i < EPD_MODE_COUNT; i++) {
        const enum epd_mode_id id = (enum epd_mode_id)i;
        if (!epd_panel_offers(panel, id))
            continue;
        const struct epd_mode *mode = &panel->modes[id];
        epd_buffer_printf(text, LABEL "%s: about %g s, timeout %g s", "mode", epd_mode_name(id),
                          mode->typical_us / 1e6, mode->timeout_us / 1e6);
        if (id == EPD_MODE_PARTIAL && panel->full_every)
            epd_buffer_printf(text, ", a full refresh after every %u", panel->full_every);
        epd_buffer_append_byte(text, '\n');
        describe_lines("", &mode->notes, text);
    }
}

static void describe_waveform(const struct epd_waveform *waveform, const char *use,
                              struct epd_buffer *text)
{
    const size_t suffix_length = waveform->built_in ? strlen(EPD_WAVEFORM_SUFFIX) : 0;
    epd_buffer_printf(text, "\n" LABEL "%.*s (%s%s)\n", "waveform",
                      (int)(strlen(waveform->file_name) - suffix_length), waveform->file_name,
                      epd_role_name(waveform->role), use);
    epd_waveform_describe(waveform, text);
}

void epd_panel_describe(const struct epd_panel *panel, struct epd_buffer *text)
{
    epd_buffer_printf(text, LABEL "%s\n", "name", panel->name);
    for (size_t i = 0; i < panel->aliases.count; i++)
        epd_buffer_printf(text, LABEL "%s\n", "alias", panel->aliases.at[i]);
    epd_buffer_printf(text, LABEL "%s\n", "controller", panel->controller->name);
    epd_buffer_printf(text, LABEL "%ux%u (sources x gates)\n", "size", panel->width, panel->height);
    describe_inks(panel, text);
    if (panel->controller->commands == EPD_COMMANDS_SSD16XX)
        epd_buffer_printf(text, LABEL "entry mode %u, gates scanned %s\n", "order",
                          panel->order.entry_mode, panel->gates_backward ? "backward" : "forward");
    epd_buffer_printf(text, LABEL "BUSY %s while busy, clock up to %g MHz\n", "bus",
                      panel->busy_high ? "high" : "low", panel->max_clock_hz / 1e6);
    describe_modes(panel, text);
    describe_lines("origin", &panel->origin, text);
    describe_lines("verified", &panel->verified, text);
    for (size_t i = 0; i < EPD_ROLE_COUNT; i++)
        if (panel->waveforms[i])
            describe_waveform(panel->waveforms[i], "", text);
    for (size_t i = 0; i < panel->alternative_count; i++)
        describe_waveform(panel->alternatives[i], ", with --lut", text);
}

void epd_panel_print(const struct epd_panel *panel, struct epd_buffer *text)
{
    epd_buffer_append(text, panel->text.data, panel->text.size);
    if (!panel->built_in || panel->inherited_text.size == 0)
        return;
    epd_buffer_append_text(text, "\n# ---- Inherited from the family. To change a line or a "
                                 "[sequence], write your own above. ----\n");
    for (const char *line = epd_buffer_text(&panel->inherited_text); *line;) {
        const size_t length = strcspn(line, "\n");
        epd_buffer_printf(text, "#%s%.*s\n", length ? " " : "", (int)length, line);
        line += length + (line[length] == '\n');
    }
}

/* Closes the column that began at `start`, and returns where the next one begins. */
static size_t end_column(enum epd_list_style style, size_t start, int width,
                         struct epd_buffer *text)
{
    if (style == EPD_LIST_TSV)
        epd_buffer_append_byte(text, '\t');
    else
        epd_buffer_printf(text, "%*s", EPD_MAX(1, width - (int)(text->size - start)), "");
    return text->size;
}

static void list_inks(const struct epd_palette *palette, enum epd_list_style style,
                      struct epd_buffer *text)
{
    static const char *const summaries[] = {
        [2] = "BW", [3] = "BW+", [4] = "4-colour", [6] = "6-colour", [7] = "7-colour"};
    if (style == EPD_LIST_TABLE)
        epd_buffer_printf(text, "%s%s", summaries[palette->count],
                          palette->count == 3 ? epd_ink_name(palette->inks[2]) : "");
    for (size_t i = 0; style == EPD_LIST_TSV && i < palette->count; i++)
        epd_buffer_printf(text, "%s%s", i ? "," : "", epd_ink_name(palette->inks[i]));
}

static void list_panel(const struct epd_panel *panel, enum epd_list_style style,
                       struct epd_buffer *text)
{
    enum { NAME = 14, SIZE = 9, INKS = 10, CONTROLLER = 10, MODES = 20 };
    size_t start = text->size;
    epd_buffer_append_text(text, panel->name);
    start = end_column(style, start, NAME, text);
    epd_buffer_printf(text, "%u%c%u", panel->width, style == EPD_LIST_TSV ? '\t' : 'x',
                      panel->height);
    start = end_column(style, start, SIZE, text);
    list_inks(&panel->modes[EPD_MODE_FULL].palette, style, text);
    start = end_column(style, start, INKS, text);
    epd_buffer_append_text(text, panel->controller->name);
    start = end_column(style, start, CONTROLLER, text);
    for (size_t i = 0; i < EPD_MODE_COUNT; i++)
        if (epd_panel_offers(panel, (enum epd_mode_id)i))
            epd_buffer_printf(text, "%s%s", i ? "," : "", epd_mode_name((enum epd_mode_id)i));
    if (panel->aliases.count || style == EPD_LIST_TSV)
        end_column(style, start, MODES, text);
    for (size_t i = 0; i < panel->aliases.count; i++)
        epd_buffer_printf(text, "%s%s", i ? "," : "", panel->aliases.at[i]);
    epd_buffer_append_byte(text, '\n');
}

bool epd_panel_list(enum epd_list_style style, struct epd_buffer *text, struct epd_error *error)
{
    for (const struct epd_source *file = NULL; (file = epd_builtin_next(file, EPD_PANEL_SUFFIX));) {
        struct epd_panel *panel = epd_panel_parse(file, error);
        if (!panel)
            return false;
        list_panel(panel, style, text);
        epd_panel_free(panel);
    }
    return true;
}
