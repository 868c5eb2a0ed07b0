/* SPDX-License-Identifier: MIT */
/* One of a panel's sequences, turned into script steps for one picture. */
#ifndef EPD_EXPAND_H
#define EPD_EXPAND_H

#include "lib/panel/panel.h"

struct epd_update {
    const struct epd_panel *panel;
    const uint8_t *raster;
    struct epd_rect window;        /* on the glass; x and width in bytes */
    const struct epd_mode *timing; /* whose times `wait-refresh` takes */
};

bool epd_expand(const struct epd_update *update, const char *sequence, struct epd_script *script,
                struct epd_error *error);

#endif
