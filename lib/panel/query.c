/* SPDX-License-Identifier: MIT */
/* The public header's questions about panels. */
#include "lib/base/builtin.h"
#include "lib/base/path.h"
#include "lib/base/value.h"
#include "lib/panel/info.h"
#include "lib/panel/list.h"

static void write_name(const struct epd_panel *panel, struct epd_buffer *text)
{
    epd_buffer_append_text(text, panel->name);
}

static void write_controller(const struct epd_panel *panel, struct epd_buffer *text)
{
    epd_buffer_append_text(text, panel->controller->name);
}

static void write_mode(const struct epd_panel *panel, struct epd_buffer *text)
{
    epd_buffer_append_text(text, epd_mode_name(panel->mode));
}

static void write_modes(const struct epd_panel *panel, struct epd_buffer *text)
{
    for (size_t mode = 0; mode < EPD_MODE_COUNT; mode++)
        if (epd_panel_offers(panel, (enum epd_mode_id)mode))
            epd_buffer_printf(text, "%s%s", text->size ? "," : "",
                              epd_mode_name((enum epd_mode_id)mode));
}

static void write_inks(const struct epd_panel *panel, struct epd_buffer *text)
{
    const struct epd_palette *palette = &epd_panel_mode(panel)->palette;
    for (size_t i = 0; i < palette->count; i++)
        epd_buffer_printf(text, "%s%s", i ? "," : "", epd_ink_name(palette->inks[i]));
}

static void write_notes(const struct epd_panel *panel, struct epd_buffer *text)
{
    epd_buffer_append_text(text, epd_buffer_text(&epd_panel_mode(panel)->notes));
}

static void write_files(const struct epd_panel *panel, struct epd_buffer *text)
{
    const char *paths[EPD_MAX_PANEL_FILES];
    for (size_t i = 0, count = epd_panel_files(panel, paths); i < count; i++)
        epd_buffer_printf(text, "%s\n", paths[i]);
}

static const struct {
    const char *name;
    void (*write)(const struct epd_panel *panel, struct epd_buffer *text);
} properties[] = {
    {"name", write_name},        {"controller", write_controller},
    {"mode", write_mode},        {"modes", write_modes},
    {"inks", write_inks},        {"notes", write_notes},
    {"files", write_files},      {"info", epd_panel_describe},
    {"source", epd_panel_print},
};

char *epd_panel_get(const struct epd_panel *panel, const char *property, struct epd_error *error)
{
    const char *names[EPD_COUNT(properties)];
    for (size_t i = 0; i < EPD_COUNT(properties); i++)
        names[i] = properties[i].name;
    size_t index;
    if (!epd_parse_choice(property, names, EPD_COUNT(names), &index, error))
        return NULL;
    struct epd_buffer text = {0};
    properties[index].write(panel, &text);
    return epd_buffer_take(&text, error);
}

static void list_waveforms(struct epd_buffer *text)
{
    for (const struct epd_source *file = NULL;
         (file = epd_builtin_next(file, EPD_WAVEFORM_SUFFIX));)
        epd_buffer_printf(text, "%.*s\n", (int)(epd_extension_of(file->name) - file->name),
                          file->name);
}

char *epd_find_panels(const char *query, const char *style, struct epd_error *error)
{
    enum { WAVEFORMS = EPD_LIST_NAMES + 1 };
    static const char *const styles[] = {[EPD_LIST_TABLE] = "table",
                                         [EPD_LIST_TSV] = "tsv",
                                         [EPD_LIST_HEADED] = "headed",
                                         [EPD_LIST_NAMES] = "names",
                                         [WAVEFORMS] = "waveforms"};
    size_t index;
    if (!epd_parse_choice(style, styles, EPD_COUNT(styles) - (query != NULL), &index, error))
        return NULL;
    struct epd_buffer text = {0};
    if (index == WAVEFORMS)
        list_waveforms(&text);
    if (index == WAVEFORMS ||
        epd_panel_list_matches(query, (enum epd_list_style)index, &text, error))
        return epd_buffer_take(&text, error);
    epd_buffer_release(&text);
    return NULL;
}

const char *epd_script_panel(const struct epd_script *script)
{
    return script->panel[0] ? script->panel : NULL;
}
