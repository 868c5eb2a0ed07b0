/* SPDX-License-Identifier: MIT */
/* Styles: the pen and the pattern that each word is drawn with. */
#ifndef EPD_STYLES_H
#define EPD_STYLES_H

#include "converters/halftone/pens.h"
#include "converters/halftone/verdict.h"

enum epd_pattern { EPD_PATTERN_SOLID, EPD_PATTERN_DOTTED, EPD_PATTERN_DASHED, EPD_PATTERN_CHECKED };

struct epd_style {
    enum epd_verdict verdict;
    enum epd_pattern pattern;
    struct epd_pen pen;
    uint8_t gap_ink;       /* or EPD_NO_INK, for the ground's */
    struct epd_rgb colour; /* in the source */
    bool exact, pale;
};

/*
 * One for each mark, of which only those of each word's first are set; or NULL if memory runs out.
 * The caller frees them. A ground that a word fills may be given an ink.
 */
struct epd_style *epd_style_words(struct epd_scene *scene, const struct epd_marks *marks);

#endif
