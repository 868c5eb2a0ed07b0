/* SPDX-License-Identifier: MIT */
#include "lib/panel/panel.h"
#include "lib/panel/sequence.h"

#include <stdlib.h>
#include <strings.h>

static const char *const mode_names[EPD_MODE_COUNT] = {"full", "fast", "partial", "gray4"};

const char *epd_mode_name(enum epd_mode_id mode)
{
    return mode_names[mode];
}

void epd_panel_free(struct epd_panel *panel)
{
    if (!panel)
        return;
    for (size_t i = 0; i < EPD_MODE_COUNT; i++)
        epd_buffer_release(&panel->modes[i].notes);
    for (size_t i = 0; i < EPD_ROLE_COUNT; i++)
        epd_waveform_free(panel->waveforms[i]);
    for (size_t i = 0; i < panel->alternative_count; i++)
        epd_waveform_free(panel->alternatives[i]);
    epd_script_release(&panel->steps);
    epd_buffer_release(&panel->actions);
    epd_buffer_release(&panel->sequences);
    epd_buffer_release(&panel->verified);
    epd_buffer_release(&panel->origin);
    epd_buffer_release(&panel->inherited_text);
    epd_buffer_release(&panel->text);
    free(panel->file_name);
    free(panel);
}

uint32_t epd_panel_width(const struct epd_panel *panel)
{
    return panel->width;
}

uint32_t epd_panel_height(const struct epd_panel *panel)
{
    return panel->height;
}

const struct epd_mode *epd_panel_mode(const struct epd_panel *panel)
{
    return &panel->modes[panel->mode];
}

bool epd_panel_offers(const struct epd_panel *panel, enum epd_mode_id mode)
{
    return epd_panel_sequence(panel, epd_mode_name(mode)) != NULL;
}

bool epd_panel_answers_to(const struct epd_panel *panel, const char *name)
{
    for (size_t i = 0; i < panel->alias_count; i++)
        if (strcasecmp(name, panel->aliases[i]) == 0)
            return true;
    return strcasecmp(name, panel->name) == 0;
}

size_t epd_panel_files(const struct epd_panel *panel, const char *paths[EPD_MAX_PANEL_FILES])
{
    size_t count = 0;
    if (!panel->built_in)
        paths[count++] = panel->file_name;
    for (size_t i = 0; i < EPD_ROLE_COUNT + panel->alternative_count; i++) {
        const struct epd_waveform *waveform =
            i < EPD_ROLE_COUNT ? panel->waveforms[i] : panel->alternatives[i - EPD_ROLE_COUNT];
        if (waveform && !waveform->built_in)
            paths[count++] = waveform->file_name;
    }
    return count;
}

size_t epd_panel_ram_size(const struct epd_panel *panel)
{
    return epd_layout_size(&epd_panel_mode(panel)->layout, panel->width, panel->height);
}

/* Tries a block at a time, in a form that the compiler turns into vector code. */
static size_t find_foreign_ink(const uint8_t *inks, size_t count, const struct epd_palette *palette)
{
    enum { BLOCK = 256 };
    size_t at = 0;
    for (; at + BLOCK <= count; at += BLOCK) {
        uint16_t known = 0;
        for (size_t k = 0; k < palette->count; k++) {
            const uint8_t ink = (uint8_t)palette->inks[k];
            for (size_t i = 0; i < BLOCK; i++)
                known = (uint16_t)(known + (inks[at + i] == ink));
        }
        if (known != BLOCK)
            break;
    }
    while (at < count && epd_palette_find(palette, (enum epd_ink)inks[at]) >= 0)
        at++;
    return at;
}

bool epd_panel_check_frame(const struct epd_panel *panel, const struct epd_frame *frame,
                           struct epd_error *error)
{
    if (frame->width != panel->width || frame->height != panel->height)
        return epd_fail(error, EPD_ERROR_USAGE, "the picture is %ux%u, but the %s is %ux%u",
                        frame->width, frame->height, panel->name, panel->width, panel->height);
    const size_t count = (size_t)frame->width * frame->height;
    const size_t at = find_foreign_ink(frame->inks, count, &epd_panel_mode(panel)->palette);
    return at == count ||
           epd_fail(error, EPD_ERROR_USAGE, "pixel (%zu,%zu) has an ink that the %s lacks",
                    at % frame->width, at / frame->width, panel->name);
}

bool epd_panel_pack(const struct epd_panel *panel, const struct epd_frame *frame, uint8_t *ram,
                    struct epd_error *error)
{
    if (!epd_panel_check_frame(panel, frame, error))
        return false;
    uint8_t *raster = epd_alloc(epd_panel_ram_size(panel), 1, error);
    if (!raster)
        return false;
    const struct epd_layout *layout = &epd_panel_mode(panel)->layout;
    epd_pack(layout, frame, raster);
    epd_order_stream_picture(panel->order, layout, panel->width, panel->height, raster, ram);
    free(raster);
    return true;
}
