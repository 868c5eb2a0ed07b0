/* SPDX-License-Identifier: MIT */
/* What the fuzz targets of the text formats share: whatever parses must also play. */
#ifndef TESTS_FUZZ_PLAY_SCRIPT_H
#define TESTS_FUZZ_PLAY_SCRIPT_H

#include <stdlib.h>

#include "backends/backend.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static inline void require_message(const struct epd_error *error)
{
    if (error->status == EPD_OK || error->message[0] == '\0')
        abort();
}

static inline void simulate(const struct epd_panel *panel, const struct epd_script *script)
{
    struct epd_error error = {0};
    struct epd_backend *backend = epd_backend_new("sim", &error);
    if (!epd_backend_play(backend, panel, script, &error))
        require_message(&error);
    epd_backend_free(backend);
}

/* Two pictures that differ, so that partial mode has a window to send. */
static inline void show_pictures(const struct epd_panel *panel)
{
    struct epd_error error = {0};
    struct epd_frame *white = epd_frame_new(panel->width, panel->height, &error);
    struct epd_frame *marked = epd_frame_new(panel->width, panel->height, &error);
    epd_frame_fill(marked, (struct epd_rect){panel->width / 2, panel->height / 2, 9, 2},
                   EPD_INK_BLACK);
    const struct epd_frame *frames[] = {white, marked};
    struct epd_script *script =
        epd_script_plan(panel, frames, panel->mode == EPD_MODE_PARTIAL ? 2 : 1, &error);
    if (!script)
        abort();
    simulate(panel, script);
    epd_script_free(script);
    epd_frame_free(marked);
    epd_frame_free(white);
}

#endif
