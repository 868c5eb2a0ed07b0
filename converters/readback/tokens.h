/* SPDX-License-Identifier: MIT */
/* Just enough of C's and Python's syntax to find arrays, and the sizes stated beside them. */
#ifndef EPD_TOKENS_H
#define EPD_TOKENS_H

#include "lib/base/error.h"

enum epd_token_kind {
    EPD_TOKEN_END,
    EPD_TOKEN_WORD,   /* a name or a number */
    EPD_TOKEN_BYTES,  /* Python's b"..." */
    EPD_TOKEN_STRING, /* "..." */
    EPD_TOKEN_REMARK, /* a comment, or a line that starts with # */
    EPD_TOKEN_OTHER,  /* one character, or what is in single quotes or cut off */
};

struct epd_token {
    enum epd_token_kind kind;
    const char *text;
    size_t length;
    uint32_t line;
};

/* Start from {text, 1}. */
struct epd_scanner {
    const char *next;
    uint32_t line;
};

struct epd_token epd_scan(struct epd_scanner *scanner);
bool epd_token_is(struct epd_token token, char character);

/* For words. Only the ending may be in any case. */
bool epd_token_equals(struct epd_token token, const char *word);
bool epd_token_starts_with(struct epd_token token, const char *start);
bool epd_token_ends_with(struct epd_token token, const char *ending);

/* An integer in any of C's bases, or in Arduino's B0101 form. */
bool epd_token_number(struct epd_token token, uint32_t *number);

#endif
