/* SPDX-License-Identifier: MIT */
/* Finding out whether a panel is there and well, without drawing on it. */
#ifndef EPD_PROBE_H
#define EPD_PROBE_H

#include "backends/backend.h"

/*
 * Opens the backend, runs the panel's [probe] and the controller's own tests, puts the panel to
 * sleep and closes. Findings reach the audience as replies, and advice as notes. Fails (DEVICE) on
 * another chip, RAM that reads back wrong, a low supply or a dead booster; but not for want of
 * reads, which pictures do without.
 */
bool epd_probe_run(struct epd_backend *backend, const struct epd_panel *panel,
                   struct epd_error *error);

#endif
