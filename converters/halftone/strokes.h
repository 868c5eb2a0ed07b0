/* SPDX-License-Identifier: MIT */
/* Draws the strokes that stand on a ground in solid ink, and clears the ground around them. */
#ifndef EPD_STROKES_H
#define EPD_STROKES_H

#include "converters/halftone/ground.h"

/* Fixes inks in the scene's tile, where none is fixed yet. */
void epd_fix_strokes(const struct epd_scene *scene);

#endif
