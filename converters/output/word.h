/* SPDX-License-Identifier: MIT */
/* Words of a line, left where they stand. */
#ifndef EPD_WORD_H
#define EPD_WORD_H

#include "lib/base/error.h"

struct epd_word {
    const char *text;
    size_t length;
};

/* Moves `cursor` past the next word. At the end of the line, the word is empty. */
struct epd_word epd_next_word(const char **cursor);
bool epd_word_is(struct epd_word word, const char *text);

#endif
