/* SPDX-License-Identifier: MIT */
/* A picture that shows mirroring, rotation, shear, swapped inks and tone at a glance. */
#ifndef EPD_TEST_PATTERN_H
#define EPD_TEST_PATTERN_H

#include "lib/frame/frame.h"

/* Draws on a white frame. */
void epd_draw_test_pattern(struct epd_frame *frame, const struct epd_palette *palette);

#endif
