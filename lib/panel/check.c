/* SPDX-License-Identifier: MIT */
/* Whether a panel file's properties are all there and agree with one another. */
#include "lib/panel/check.h"

#include <string.h>

#include "lib/panel/sequence.h"
#include "lib/script/write.h"

#define FAIL_AT(place, ...)                             \
    (epd_error_set(error, EPD_ERROR_DATA, __VA_ARGS__), \
     epd_fail_at(error, (place).file_name, (place).line))

static bool check_presence(const struct epd_panel_parser *parser, struct epd_error *error)
{
    const struct epd_panel *panel = parser->panel;
    const struct epd_mode *full = &panel->modes[EPD_MODE_FULL];
    const struct {
        bool present;
        const char *example;
    } required[] = {
        {panel->name[0] != '\0', "name MY-PANEL"},
        {panel->controller != NULL, "controller SSD1680"},
        {panel->width > 0, "size 128x296"},
        {parser->busy.line > 0, "busy high"},
        {panel->max_clock_hz > 0, "clock 4MHz"},
        {full->palette.count > 0, "inks black=2c2c2c white=a3a3a3"},
        {full->layout.plane_count > 0, "plane bw black=0 white=1"},
        {full->typical_us > 0, "time 3s"},
        {full->timeout_us > 0, "timeout 10s"},
        {epd_panel_offers(panel, EPD_MODE_FULL), "[full]"},
        {epd_panel_sequence(panel, EPD_SEQUENCE_POWER_OFF) != NULL, "[power-off]"},
        {epd_panel_sequence(panel, EPD_SEQUENCE_SLEEP) != NULL, "[sleep]"},
        {!epd_panel_offers(panel, EPD_MODE_PARTIAL) ||
             epd_panel_sequence(panel, EPD_SEQUENCE_PARTIAL_BASE),
         "[partial-base]"},
    };
    for (size_t i = 0; i < EPD_COUNT(required); i++)
        if (!required[i].present)
            return FAIL_AT(parser->end, "the file ends without a line like '%s'",
                           required[i].example);
    return true;
}

static bool check_controller(const struct epd_panel_parser *parser, struct epd_error *error)
{
    const struct epd_panel *panel = parser->panel;
    const struct epd_controller *controller = panel->controller;
    if (panel->width > controller->max_sources || panel->height > controller->max_gates)
        return FAIL_AT(parser->size,
                       "%ux%u is more than the %u sources by %u gates of the %s; the size is "
                       "sources first, so a landscape product may need it turned",
                       panel->width, panel->height, controller->max_sources, controller->max_gates,
                       controller->name);
    if (parser->ram_width &&
        (parser->ram_width < panel->width || parser->ram_width > controller->max_sources))
        return FAIL_AT(parser->ram_width_place,
                       "ram-width must be from the panel's width, %u, to the %s's %u sources",
                       panel->width, controller->name, controller->max_sources);
    if (controller->commands == EPD_COMMANDS_SSD16XX)
        return true;
    if (panel->order.entry_mode != EPD_ENTRY_MODE_RASTER || panel->order.gates_backward)
        return FAIL_AT(parser->order, "the %s has no entry modes or gate-scan; remove the line",
                       controller->name);
    const struct epd_sequence *partial = epd_panel_sequence(panel, epd_mode_name(EPD_MODE_PARTIAL));
    return !partial || FAIL_AT(partial->place, "[partial] is for SSD16xx controllers only");
}

static bool check_waveforms(const struct epd_panel_parser *parser, struct epd_error *error)
{
    const struct epd_panel *panel = parser->panel;
    for (size_t i = 0; i < EPD_ROLE_COUNT + panel->alternative_count; i++) {
        const bool own = i < EPD_ROLE_COUNT;
        const struct epd_waveform *waveform =
            own ? panel->waveforms[i] : panel->alternatives[i - EPD_ROLE_COUNT];
        const struct epd_place place =
            own ? parser->waveforms[i] : parser->alternatives[i - EPD_ROLE_COUNT];
        if (waveform && !epd_waveform_check_layout(waveform, panel->controller, error))
            return epd_fail_at(error, place.file_name, place.line);
    }
    return true;
}

static void inherit_from_full(struct epd_panel_parser *parser, enum epd_mode_id id)
{
    struct epd_mode *mode = &parser->panel->modes[id];
    struct epd_mode_places *places = &parser->modes[id];
    const struct epd_mode full = parser->panel->modes[EPD_MODE_FULL];
    const struct epd_mode_places full_places = parser->modes[EPD_MODE_FULL];
    if (!places->inks.line) {
        mode->palette = full.palette;
        places->inks = full_places.inks;
    }
    if (!places->planes[0].line) {
        mode->layout = full.layout;
        memcpy(places->planes, full_places.planes, sizeof places->planes);
        memcpy(places->coded_inks, full_places.coded_inks, sizeof places->coded_inks);
    }
    if (!places->time.line)
        mode->typical_us = full.typical_us;
    if (!places->timeout.line) {
        mode->timeout_us = full.timeout_us;
        places->timeout = full_places.timeout;
    }
    if (parser->dot_gain > 0)
        mode->palette.dot_gain = parser->dot_gain;
    mode->layout.bits_per_pixel = parser->panel->controller->bits_per_pixel;
    mode->layout.min_row_pixels = parser->ram_width;
}

static bool same_codes(const struct epd_layout *layout, enum epd_ink a, enum epd_ink b)
{
    for (size_t plane = 0; plane < layout->plane_count; plane++)
        if (layout->planes[plane].codes[a] != layout->planes[plane].codes[b])
            return false;
    return true;
}

static bool check_codes(const struct epd_mode *mode, const struct epd_mode_places *places,
                        struct epd_error *error)
{
    const struct epd_layout *layout = &mode->layout;
    for (size_t i = 0; i < mode->palette.count; i++) {
        const enum epd_ink ink = mode->palette.inks[i];
        for (size_t plane = 0; plane < layout->plane_count; plane++) {
            const struct epd_plane_format *format = &layout->planes[plane];
            if (!(places->coded_inks[plane] >> ink & 1))
                return FAIL_AT(places->inks, "plane '%s' has no code for %s; is the family right?",
                               format->name, epd_ink_name(ink));
            if (format->codes[ink] >> layout->bits_per_pixel)
                return FAIL_AT(places->planes[plane],
                               "%s=%u does not fit the controller's %u-bit pixels",
                               epd_ink_name(ink), format->codes[ink], layout->bits_per_pixel);
        }
        for (size_t j = 0; j < i; j++)
            if (same_codes(layout, ink, mode->palette.inks[j]))
                return FAIL_AT(places->planes[layout->plane_count - 1],
                               "%s and %s have the same code in every plane",
                               epd_ink_name(mode->palette.inks[j]), epd_ink_name(ink));
    }
    return true;
}

static bool check_mode(const struct epd_panel_parser *parser, enum epd_mode_id id,
                       struct epd_error *error)
{
    const struct epd_mode *mode = &parser->panel->modes[id];
    char typical[EPD_DURATION_TEXT_SIZE];
    if (mode->timeout_us <= mode->typical_us)
        return FAIL_AT(parser->modes[id].timeout,
                       "the timeout must be longer than the %s refresh's time of %s; allow double",
                       epd_mode_name(id), epd_duration_text(mode->typical_us, typical));
    return check_codes(mode, &parser->modes[id], error);
}

bool epd_panel_complete(struct epd_panel_parser *parser, struct epd_error *error)
{
    if (!check_presence(parser, error) || !check_controller(parser, error) ||
        !check_waveforms(parser, error))
        return false;
    for (size_t i = 0; i < EPD_MODE_COUNT; i++) {
        inherit_from_full(parser, (enum epd_mode_id)i);
        if (!check_mode(parser, (enum epd_mode_id)i, error))
            return false;
    }
    return true;
}
