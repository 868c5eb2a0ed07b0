/* SPDX-License-Identifier: MIT */
/* Panels and scripts in tests. */
#ifndef TESTS_PANELS_H
#define TESTS_PANELS_H

#include "lib/panel/panel.h"
#include "tests/support/support.h"

/* The five panels whose datasheets the expected values come from; the SSD16xx ones first. */
enum { FIRST_PANELS = 5, FIRST_SSD_PANELS = 4 };
extern const char *const first_panels[FIRST_PANELS];

/* Each asserts that it succeeds. `mode` may be NULL. */
struct epd_panel *open_panel(const char *name, const char *mode);
void set_panel(struct epd_panel *panel, const char *option, const char *value);
struct epd_frame *white_frame(const struct epd_panel *panel);
struct epd_frame *random_picture(uint64_t *seed, const struct epd_panel *panel);
struct epd_script *plan_frames(const struct epd_panel *panel, struct epd_frame *const *frames,
                               size_t count);

/* Writes a random picture in the panel's inks as a PNG. */
void write_random_picture(const char *path, const char *panel_name, uint64_t seed);
void assert_same_picture(const char *actual_path, const char *expected_path);

/*
 * Asserts the script in the notation of the vendors' samples: "RST; W; 12; 01: AF 00 00; 100ms",
 * with a picture as "24: [4224]" and the wait for a refresh as "W!".
 */
void assert_notation(const struct epd_script *script, const char *expected);

/* Plays it on the simulator, and asserts the glass, and that there was not even a warning. */
void assert_simulated(const struct epd_panel *panel, const struct epd_script *script,
                      const struct epd_frame *expected);

#endif
