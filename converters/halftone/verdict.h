/* SPDX-License-Identifier: MIT */
/* Verdicts: what a word is, going by its measures and its ground. */
#ifndef EPD_VERDICT_H
#define EPD_VERDICT_H

#include "converters/halftone/marks.h"

enum epd_verdict {
    EPD_VERDICT_UNSURE, /* it is dithered, like any picture */
    EPD_VERDICT_RIPPLE, /* it takes the ground's colour */
    EPD_VERDICT_PRINT,
    EPD_VERDICT_LINE,
};

/* The colour that the word was drawn in, as far as its boldest pixel shows. */
struct epd_rgb epd_word_colour(const struct epd_scene *scene, const struct epd_mark *word);

enum epd_verdict epd_judge_word(const struct epd_scene *scene, const struct epd_mark *word);

#endif
