/* SPDX-License-Identifier: MIT */
/* Grounds: the regions of one colour that are flat, or that have strokes on them. */
#ifndef EPD_GROUNDS_H
#define EPD_GROUNDS_H

#include "converters/halftone/scene.h"

/* Fills `grounds`, their `labels` and their masks. Returns false if memory runs out. */
bool epd_find_grounds(struct epd_scene *scene);

#endif
