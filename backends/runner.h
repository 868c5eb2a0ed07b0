/* SPDX-License-Identifier: MIT */
/* Playing scripts on a backend, and leaving a real panel safe whatever happens. */
#ifndef EPD_RUNNER_H
#define EPD_RUNNER_H

#include "backends/backend.h"

/* The panel must outlive the sitting. */
bool epd_backend_open(struct epd_backend *backend, const struct epd_panel *panel,
                      struct epd_error *error);

/* Plays a checked script. After the `last` one, or a failure, all that is left is to close. */
bool epd_backend_run(struct epd_backend *backend, const struct epd_script *script, bool last,
                     struct epd_error *error);

#endif
