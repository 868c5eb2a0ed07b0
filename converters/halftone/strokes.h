/* SPDX-License-Identifier: MIT */
/* Strokes: of the pixels between grounds, those that something on a ground mostly covers. */
#ifndef EPD_STROKES_H
#define EPD_STROKES_H

#include "converters/halftone/scene.h"

/*
 * Completes `narrow`, and gives those pixels `labels`, `cover` and `states`. A soft edge between
 * two grounds goes to the one that covers more of it. Leaves only the strokes in `narrow`.
 */
void epd_find_strokes(struct epd_scene *scene);

#endif
