/* SPDX-License-Identifier: MIT */
/* Words: marks near each other that one pen made. A word is judged, and printed, as a whole. */
#ifndef EPD_WORDS_H
#define EPD_WORDS_H

#include "converters/halftone/marks.h"

enum epd_verdict {
    EPD_VERDICT_UNSURE, /* it is dithered, like any picture */
    EPD_VERDICT_RIPPLE, /* it takes the ground's colour */
    EPD_VERDICT_PRINT,
    EPD_VERDICT_LINE,
    EPD_VERDICT_PALE_RULE,
};

/*
 * Afterwards each mark's `word` is the first mark of its word, whose `measures` are the whole
 * word's. Returns false if memory runs out.
 */
bool epd_join_words(const struct epd_scene *scene, struct epd_marks *marks);

/* The colour that the word was drawn in, as far as its boldest pixel shows. */
struct epd_rgb epd_word_colour(const struct epd_scene *scene, const struct epd_mark *word);

enum epd_verdict epd_judge_word(const struct epd_scene *scene, const struct epd_mark *word);

#endif
