/* SPDX-License-Identifier: MIT */
/* Words: marks near each other that one pen made. A word is judged, and printed, as a whole. */
#ifndef EPD_WORDS_H
#define EPD_WORDS_H

#include "converters/halftone/marks.h"

/*
 * Afterwards each mark's `word` is the first mark of its word, whose `measures` are the whole
 * word's. Returns false if memory runs out.
 */
bool epd_join_words(const struct epd_scene *scene, struct epd_marks *marks);

#endif
