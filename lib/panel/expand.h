/* SPDX-License-Identifier: MIT */
/* One of a panel's sequences, turned into script steps for one picture. */
#ifndef EPD_EXPAND_H
#define EPD_EXPAND_H

#include "lib/panel/ram.h"

struct epd_update {
    struct epd_ram_picture picture;
    const struct epd_mode *timing; /* whose times `wait-refresh` takes */
    bool sets_border;              /* to the ink that the user chose */
    bool spares_glass;             /* everything but the waveform is run */
};

bool epd_expand(const struct epd_update *update, const char *sequence, struct epd_script *script,
                struct epd_error *error);

#endif
