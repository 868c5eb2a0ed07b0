/* SPDX-License-Identifier: MIT */
#include "lib/base/escape.h"

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#include "lib/base/util.h"

enum { SPELLING_SIZE = 16, LAST_CODE_POINT = 0x10ffff };

static const struct {
    uint32_t first, last;
} unprintable[] = {
    {0x00, 0x1f},     /* C0 controls */
    {0x7f, 0x9f},     /* DEL and C1 controls */
    {0x061c, 0x061c}, /* the Arabic letter mark */
    {0x200e, 0x200f}, /* direction marks */
    {0x2028, 0x202e}, /* line separators, embeddings and overrides */
    {0x2066, 0x2069}, /* isolates */
    {0xd800, 0xdfff}, /* surrogates */
};

/* Returns the character's length in bytes, or 0 if it is no UTF-8. */
static size_t decode(const uint8_t *text, uint32_t *code)
{
    static const uint32_t least_code[] = {[2] = 0x80, [3] = 0x800, [4] = 0x10000};
    *code = text[0];
    if (*code < 0x80)
        return 1;
    if (*code < 0xc0 || *code >= 0xf8)
        return 0;
    const size_t length = *code < 0xe0 ? 2 : *code < 0xf0 ? 3 : 4;
    *code &= 0x7fU >> length;
    for (size_t i = 1; i < length; i++) {
        if ((text[i] & 0xc0) != 0x80)
            return 0;
        *code = *code << 6 | (text[i] & 0x3fU);
    }
    return *code >= least_code[length] && *code <= LAST_CODE_POINT ? length : 0;
}

static bool is_printable(uint32_t code)
{
    for (size_t i = 0; i < EPD_COUNT(unprintable); i++)
        if (code >= unprintable[i].first && code <= unprintable[i].last)
            return false;
    return true;
}

/* Returns how many bytes of `text` the spelling stands for. */
static size_t spell(const char *text, const char *kept, char spelling[SPELLING_SIZE])
{
    uint32_t code;
    const size_t length = decode((const uint8_t *)text, &code);
    if (length && (is_printable(code) || strchr(kept, *text))) {
        memcpy(spelling, text, length);
        spelling[length] = '\0';
    } else if (length > 1) {
        snprintf(spelling, SPELLING_SIZE, "\\u%04x", code);
    } else {
        snprintf(spelling, SPELLING_SIZE, "\\x%02x", (uint8_t)*text);
    }
    return EPD_MAX(length, 1);
}

const char *epd_escape(const char *text, const char *kept, char *out, size_t out_size)
{
    size_t used = 0;
    while (*text) {
        char spelling[SPELLING_SIZE];
        const size_t taken = spell(text, kept, spelling);
        const size_t length = strlen(spelling);
        if (used + length >= out_size)
            break;
        memcpy(out + used, spelling, length);
        used += length;
        text += taken;
    }
    out[used] = '\0';
    return text;
}
