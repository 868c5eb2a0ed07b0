/* SPDX-License-Identifier: MIT */
/* Lettering: bold letters and thick lines are regions of one colour too, but no grounds. */
#ifndef EPD_LETTERING_H
#define EPD_LETTERING_H

#include "converters/halftone/scene.h"

/* Moves their pixels from `grounded` to `narrow`, and leaves their grounds with no area. */
void epd_lift_lettering(struct epd_scene *scene);

#endif
