/* SPDX-License-Identifier: MIT */
#include "converters/readback/tokens.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static bool is_word_character(char character)
{
    return isalnum((uint8_t)character) || character == '_' || (uint8_t)character > '~' + 1;
}

/* Up to the closing quote, or else the end of the line. */
static const char *string_end(const char *opening)
{
    const char *at = opening + 1;
    while (*at && *at != *opening && *at != '\n')
        at += *at == '\\' && at[1] ? 2 : 1;
    return at;
}

/* A comment that opens on a directive's line may go on past it, so it is a remark of its own. */
static const char *directive_end(const char *at)
{
    const bool python_comment = at[1] == ' ' && strncmp(at, "# define", strlen("# define")) != 0;
    while (*at && *at != '\n' && (python_comment || strncmp(at, "/*", 2) != 0))
        at += *at == '\\' && at[1] == '\n' ? 2 : 1;
    return at;
}

static const char *token_end(const char *at, enum epd_token_kind *kind)
{
    *kind = EPD_TOKEN_REMARK;
    if (*at == '#')
        return directive_end(at);
    if (at[0] == '/' && at[1] == '/')
        return at + strcspn(at, "\n");
    if (at[0] == '/' && at[1] == '*') {
        for (at += 2; *at && !(at[0] == '*' && at[1] == '/');)
            at++;
        return *at ? at + 2 : at;
    }
    const char *quote = at + (*at == 'b');
    if (*quote == '"' || *quote == '\'') {
        const char *end = string_end(quote);
        *kind = *end != *quote  ? EPD_TOKEN_OTHER
                : quote > at    ? EPD_TOKEN_BYTES
                : *quote == '"' ? EPD_TOKEN_STRING
                                : EPD_TOKEN_OTHER;
        return end + (*end == *quote);
    }
    *kind = !*at ? EPD_TOKEN_END : is_word_character(*at) ? EPD_TOKEN_WORD : EPD_TOKEN_OTHER;
    while (is_word_character(*at))
        at++;
    return at + (*kind == EPD_TOKEN_OTHER);
}

static void advance(struct epd_scanner *scanner, const char *to)
{
    for (; scanner->next < to; scanner->next++)
        scanner->line += *scanner->next == '\n';
}

struct epd_token epd_scan(struct epd_scanner *scanner)
{
    advance(scanner, scanner->next + strspn(scanner->next, " \n\\"));
    struct epd_token token = {.text = scanner->next, .line = scanner->line};
    advance(scanner, token_end(token.text, &token.kind));
    token.length = (size_t)(scanner->next - token.text);
    return token;
}

bool epd_token_is(struct epd_token token, char character)
{
    return token.kind == EPD_TOKEN_OTHER && token.text[0] == character;
}

bool epd_token_equals(struct epd_token token, const char *word)
{
    return token.length == strlen(word) && epd_token_starts_with(token, word);
}

bool epd_token_starts_with(struct epd_token token, const char *start)
{
    const size_t length = strlen(start);
    return token.kind == EPD_TOKEN_WORD && token.length >= length &&
           memcmp(token.text, start, length) == 0;
}

bool epd_token_ends_with(struct epd_token token, const char *ending)
{
    const size_t length = strlen(ending);
    return token.kind == EPD_TOKEN_WORD && token.length >= length &&
           strncasecmp(token.text + token.length - length, ending, length) == 0;
}

bool epd_token_number(struct epd_token token, uint32_t *number)
{
    if (token.kind != EPD_TOKEN_WORD)
        return false;
    const char *text = token.text;
    const size_t binary_prefix = text[0] == 'B'                              ? 1
                                 : text[0] == '0' && tolower(text[1]) == 'b' ? 2
                                                                             : 0;
    const char *digits = text + binary_prefix;
    if (!isdigit((uint8_t)*digits))
        return false;
    char *end;
    const unsigned long long value = strtoull(digits, &end, binary_prefix ? 2 : 0);
    *number = (uint32_t)EPD_MIN(value, UINT32_MAX);
    return end > digits && end + strspn(end, "uUlL") == text + token.length;
}
