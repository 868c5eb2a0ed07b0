/* SPDX-License-Identifier: MIT */
#include "converters/output/word.h"

#include <string.h>

struct epd_word epd_next_word(const char **cursor)
{
    const char *start = *cursor + strspn(*cursor, " \t");
    const struct epd_word word = {start, strcspn(start, " \t\r\n")};
    *cursor = start + word.length;
    return word;
}

bool epd_word_is(struct epd_word word, const char *text)
{
    return word.length == strlen(text) && memcmp(word.text, text, word.length) == 0;
}
