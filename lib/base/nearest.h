/* SPDX-License-Identifier: MIT */
/* How far a misspelt name is from a real one. */
#ifndef EPD_NEAREST_H
#define EPD_NEAREST_H

#include <stddef.h>

/*
 * How many characters must be added, dropped, changed or swapped with their neighbour, in any
 * letter case. Only the first 63 of `name` count.
 */
size_t epd_edit_distance(const char *typed, const char *name);

#endif
