/* SPDX-License-Identifier: MIT */
/* The `keyword value` lines of a panel file. */
#include "lib/panel/properties.h"

#include <string.h>
#include <strings.h>

#include "lib/base/value.h"
#include "lib/panel/sequence.h"

enum { MAX_INK_CODE = 15 };

static const char *next_word(struct epd_panel_parser *parser)
{
    return epd_reader_word(parser->reader);
}

static bool parse_name(struct epd_panel_parser *parser, struct epd_error *error)
{
    return epd_reader_name(parser->reader, parser->panel->name, error);
}

static bool parse_alias(struct epd_panel_parser *parser, struct epd_error *error)
{
    struct epd_panel *panel = parser->panel;
    if (panel->alias_count == EPD_MAX_ALIASES)
        return epd_fail(error, EPD_ERROR_DATA, "more than %d aliases", EPD_MAX_ALIASES);
    return epd_reader_name(parser->reader, panel->aliases[panel->alias_count++], error);
}

static bool add_line(struct epd_panel_parser *parser, struct epd_buffer *lines,
                     struct epd_error *error)
{
    epd_buffer_printf(lines, "%s\n", epd_reader_rest(parser->reader));
    return epd_buffer_check(lines, error);
}

static bool parse_origin(struct epd_panel_parser *parser, struct epd_error *error)
{
    return add_line(parser, &parser->panel->origin, error);
}

static bool parse_verified(struct epd_panel_parser *parser, struct epd_error *error)
{
    return add_line(parser, &parser->panel->verified, error);
}

static bool parse_note(struct epd_panel_parser *parser, struct epd_error *error)
{
    return add_line(parser, &parser->panel->modes[parser->mode].notes, error);
}

static bool parse_controller(struct epd_panel_parser *parser, struct epd_error *error)
{
    parser->panel->controller = epd_controller_find(next_word(parser), error);
    return parser->panel->controller != NULL;
}

static bool parse_size(struct epd_panel_parser *parser, struct epd_error *error)
{
    parser->size = epd_parser_place(parser);
    return epd_parse_size(next_word(parser), EPD_MAX_FRAME_SIDE, &parser->panel->width,
                          &parser->panel->height, error);
}

static bool parse_ram_width(struct epd_panel_parser *parser, struct epd_error *error)
{
    parser->ram_width_place = epd_parser_place(parser);
    return epd_parse_uint(next_word(parser), 1, EPD_MAX_FRAME_SIDE, &parser->ram_width, error);
}

static bool parse_either(struct epd_panel_parser *parser, const char *no, const char *yes,
                         bool *value, struct epd_error *error)
{
    const char *const names[] = {no, yes};
    size_t index;
    if (!epd_parse_choice(next_word(parser), names, EPD_COUNT(names), &index, error))
        return false;
    *value = index == 1;
    return true;
}

static bool parse_busy(struct epd_panel_parser *parser, struct epd_error *error)
{
    parser->busy = epd_parser_place(parser);
    return parse_either(parser, "low", "high", &parser->panel->busy_high, error);
}

static bool parse_gate_scan(struct epd_panel_parser *parser, struct epd_error *error)
{
    parser->order = epd_parser_place(parser);
    return parse_either(parser, "forward", "backward", &parser->panel->order.gates_backward, error);
}

static bool parse_entry_mode(struct epd_panel_parser *parser, struct epd_error *error)
{
    parser->order = epd_parser_place(parser);
    uint32_t mode;
    if (!epd_parse_uint(next_word(parser), 0, SSD_LAST_ENTRY_MODE, &mode, error))
        return false;
    parser->panel->order.entry_mode = (uint8_t)mode;
    return true;
}

static bool parse_clock(struct epd_panel_parser *parser, struct epd_error *error)
{
    return epd_parse_frequency(next_word(parser), &parser->panel->max_clock_hz, error);
}

static bool parse_full_every(struct epd_panel_parser *parser, struct epd_error *error)
{
    return epd_panel_set(parser->panel, "full-every", next_word(parser), error);
}

static bool parse_time(struct epd_panel_parser *parser, struct epd_error *error)
{
    parser->modes[parser->mode].time = epd_parser_place(parser);
    return epd_parse_duration(next_word(parser), &parser->panel->modes[parser->mode].typical_us,
                              error);
}

static bool parse_timeout(struct epd_panel_parser *parser, struct epd_error *error)
{
    parser->modes[parser->mode].timeout = epd_parser_place(parser);
    return epd_parse_duration(next_word(parser), &parser->panel->modes[parser->mode].timeout_us,
                              error);
}

/* Reads the INK of INK=VALUE and returns the VALUE, or NULL. */
static const char *split_ink(char *word, const char *example, enum epd_ink *ink,
                             struct epd_error *error)
{
    char *equals = strchr(word, '=');
    if (!equals) {
        epd_error_set(error, EPD_ERROR_DATA, "'%.80s' lacks an =; write it like %s", word, example);
        return NULL;
    }
    *equals = '\0';
    return epd_ink_parse(word, ink, error) ? equals + 1 : NULL;
}

static bool parse_inks(struct epd_panel_parser *parser, struct epd_error *error)
{
    struct epd_palette palette = {0};
    for (char *word;
         palette.count < EPD_MAX_PALETTE_INKS && *(word = epd_reader_word(parser->reader));
         palette.count++) {
        const char *colour = split_ink(word, "black=2c2c2c", &palette.inks[palette.count], error);
        if (!colour)
            return false;
        if (!*colour)
            return epd_fail(error, EPD_ERROR_DATA,
                            "no colour after '%s='; write RRGGBB without #, which starts a comment",
                            word);
        if (!epd_rgb_parse(colour, &palette.real[palette.count], error))
            return false;
    }
    parser->modes[parser->mode].inks = epd_parser_place(parser);
    palette.dot_gain = epd_palette_usual_dot_gain(&palette);
    parser->panel->modes[parser->mode].palette = palette;
    return palette.dot_gain > 0 ||
           epd_fail(error, EPD_ERROR_DATA,
                    "the inks must be black and white, followed by one of: nothing; red; "
                    "yellow; yellow red; yellow red blue green; yellow red blue green orange; "
                    "dark-grey light-grey");
}

static bool parse_dot_gain(struct epd_panel_parser *parser, struct epd_error *error)
{
    return epd_parse_real(next_word(parser), 1, EPD_MAX_DOT_GAIN, &parser->dot_gain, error);
}

static bool parse_plane(struct epd_panel_parser *parser, struct epd_error *error)
{
    struct epd_plane_format plane = {0};
    if (!epd_reader_name(parser->reader, plane.name, error))
        return false;
    uint16_t coded_inks = 0;
    for (char *word; *(word = epd_reader_word(parser->reader));) {
        enum epd_ink ink;
        uint32_t code;
        const char *value = split_ink(word, "white=1", &ink, error);
        if (!value || !epd_parse_uint(value, 0, MAX_INK_CODE, &code, error))
            return false;
        plane.codes[ink] = (uint8_t)code;
        coded_inks |= (uint16_t)(1U << ink);
    }

    struct epd_layout *layout = &parser->panel->modes[parser->mode].layout;
    int index = epd_layout_find_plane(layout, plane.name);
    if (index < 0 && layout->plane_count == EPD_MAX_PLANES)
        return epd_fail(error, EPD_ERROR_DATA, "a third plane, after '%s' and '%s'",
                        layout->planes[0].name, layout->planes[1].name);
    if (index < 0)
        index = layout->plane_count++;
    layout->planes[index] = plane;
    parser->modes[parser->mode].planes[index] = epd_parser_place(parser);
    parser->modes[parser->mode].coded_inks[index] = coded_inks;
    return true;
}

static struct epd_waveform *open_waveform(struct epd_panel_parser *parser, struct epd_error *error)
{
    return epd_waveform_open(epd_reader_rest(parser->reader), parser->reader->name, error);
}

static bool parse_waveform(struct epd_panel_parser *parser, struct epd_error *error)
{
    struct epd_waveform *waveform = open_waveform(parser, error);
    if (!waveform)
        return false;
    epd_waveform_free(parser->panel->waveforms[waveform->role]);
    parser->panel->waveforms[waveform->role] = waveform;
    parser->waveforms[waveform->role] = epd_parser_place(parser);
    return true;
}

static bool parse_alternative(struct epd_panel_parser *parser, struct epd_error *error)
{
    struct epd_panel *panel = parser->panel;
    if (panel->alternative_count == EPD_MAX_ALTERNATIVES)
        return epd_fail(error, EPD_ERROR_DATA, "more than %d alternatives", EPD_MAX_ALTERNATIVES);
    struct epd_waveform *waveform = open_waveform(parser, error);
    if (!waveform)
        return false;
    parser->alternatives[panel->alternative_count] = epd_parser_place(parser);
    panel->alternatives[panel->alternative_count++] = waveform;
    return true;
}

static const struct property {
    const char *word;
    enum epd_property_scope scope;
    bool (*parse)(struct epd_panel_parser *parser, struct epd_error *error);
} properties[] = {
    {"name", EPD_PANEL_PROPERTY, parse_name},
    {"alias", EPD_PANEL_PROPERTY, parse_alias},
    {"origin", EPD_PANEL_PROPERTY, parse_origin},
    {"verified", EPD_PANEL_PROPERTY, parse_verified},
    {"controller", EPD_PANEL_PROPERTY, parse_controller},
    {"size", EPD_PANEL_PROPERTY, parse_size},
    {"ram-width", EPD_PANEL_PROPERTY, parse_ram_width},
    {"busy", EPD_PANEL_PROPERTY, parse_busy},
    {"clock", EPD_PANEL_PROPERTY, parse_clock},
    {"entry-mode", EPD_PANEL_PROPERTY, parse_entry_mode},
    {"gate-scan", EPD_PANEL_PROPERTY, parse_gate_scan},
    {"full-every", EPD_PANEL_PROPERTY, parse_full_every},
    {"waveform", EPD_PANEL_PROPERTY, parse_waveform},
    {"alternative", EPD_PANEL_PROPERTY, parse_alternative},
    {"dot-gain", EPD_PANEL_PROPERTY, parse_dot_gain},
    {"inks", EPD_MODE_PROPERTY, parse_inks},
    {"plane", EPD_MODE_PROPERTY, parse_plane},
    {"time", EPD_MODE_PROPERTY, parse_time},
    {"timeout", EPD_MODE_PROPERTY, parse_timeout},
    {"note", EPD_MODE_PROPERTY, parse_note},
};

static const struct property *find_property(const char *word)
{
    for (size_t i = 0; i < EPD_COUNT(properties); i++)
        if (strcasecmp(word, properties[i].word) == 0)
            return &properties[i];
    return NULL;
}

enum epd_property_scope epd_property_scope(const char *word)
{
    const struct property *property = find_property(word);
    return property ? property->scope : EPD_NO_PROPERTY;
}

bool epd_property_parse(struct epd_panel_parser *parser, const char *word, struct epd_error *error)
{
    const struct property *property = find_property(word);
    if (property)
        return property->parse(parser, error);
    epd_error_set(error, EPD_ERROR_DATA,
                  "'%.80s' is not a property, and steps go under a heading such as [init]; the "
                  "properties are family",
                  word);
    for (size_t i = 0; i < EPD_COUNT(properties); i++)
        epd_error_append(error, ", %s", properties[i].word);
    return false;
}
