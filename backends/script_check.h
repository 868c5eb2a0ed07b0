/* SPDX-License-Identifier: MIT */
/* What is refused before anything is sent. */
#ifndef EPD_SCRIPT_CHECK_H
#define EPD_SCRIPT_CHECK_H

#include "backends/backend.h"

/* Refuses a script for another panel, or one that could harm this one. */
bool epd_backend_check(const struct epd_backend *backend, const struct epd_panel *panel,
                       const struct epd_script *script, struct epd_error *error);

#endif
