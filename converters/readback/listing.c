/* SPDX-License-Identifier: MIT */
#include "converters/readback/listing.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "converters/readback/tokens.h"
#include "lib/base/text.h"

enum { LONGEST_SIZE_REMARK = 1200 };

struct parser {
    struct epd_listing *listing;
    struct epd_scanner scanner;
    struct epd_token token;
    struct epd_token remark; /* just before the token; {0} if there is none */
    uint32_t width, height;
    struct epd_listed_array array; /* being read */
};

size_t epd_listing_count(const struct epd_listing *listing)
{
    return listing->arrays.size / sizeof(struct epd_listed_array);
}

const struct epd_listed_array *epd_listing_array(const struct epd_listing *listing, size_t index)
{
    return (const struct epd_listed_array *)listing->arrays.data + index;
}

void epd_listing_release(struct epd_listing *listing)
{
    epd_buffer_release(&listing->arrays);
    epd_buffer_release(&listing->bytes);
}

static bool ends_with(struct epd_token word, const char *ending)
{
    const size_t length = strlen(ending);
    return word.length >= length &&
           strncasecmp(word.text + word.length - length, ending, length) == 0;
}

static void note_constant(struct parser *parser, struct epd_token name, struct epd_token value)
{
    uint32_t number;
    if (ends_with(name, "_width") && epd_token_number(value, &number))
        parser->width = number;
    else if (ends_with(name, "_height") && epd_token_number(value, &number))
        parser->height = number;
}

/* "#define LOGO_WIDTH 17", or a caption such as image2cpp's "// 'logo', 17x13px". */
static void note_remark(struct parser *parser, struct epd_token remark)
{
    char text[LONGEST_SIZE_REMARK] = "";
    memcpy(text, remark.text, EPD_MIN(remark.length, sizeof text - 1));
    const char *comma = strrchr(text, ',');
    if (text[0] == '#') {
        struct epd_scanner scanner = {text + 1, remark.line};
        const struct epd_token directive = epd_scan(&scanner), name = epd_scan(&scanner);
        if (ends_with(directive, "define"))
            note_constant(parser, name, epd_scan(&scanner));
    } else if (comma) {
        char *end;
        const unsigned long width = strtoul(comma + 1, &end, 10);
        const unsigned long height = *end == 'x' ? strtoul(end + 1, &end, 10) : 0;
        if (height && strncmp(end, "px", 2) == 0) {
            parser->width = (uint32_t)EPD_MIN(width, UINT32_MAX);
            parser->height = (uint32_t)EPD_MIN(height, UINT32_MAX);
        }
    }
}

static void next(struct parser *parser)
{
    parser->remark = (struct epd_token){0};
    while ((parser->token = epd_scan(&parser->scanner)).kind == EPD_TOKEN_REMARK) {
        parser->remark = parser->token;
        note_remark(parser, parser->remark);
    }
}

static bool at_number(const struct parser *parser)
{
    uint32_t number;
    return parser->token.kind == EPD_TOKEN_WORD &&
           (isdigit((uint8_t)parser->token.text[0]) || epd_token_number(parser->token, &number));
}

static bool at_list(const struct parser *parser)
{
    return epd_token_is(parser->token, '{') || epd_token_is(parser->token, '[');
}

static void open_array(struct parser *parser, struct epd_token name)
{
    parser->array = (struct epd_listed_array){
        .offset = parser->listing->bytes.size, .width = parser->width, .height = parser->height};
    if (name.length)
        memcpy(parser->array.name.text, name.text,
               EPD_MIN(name.length, sizeof parser->array.name.text - 1));
}

static void note_commented_head(struct parser *parser)
{
    const struct epd_token remark = parser->remark;
    if (remark.length < strlen("/**/"))
        return;
    struct epd_scanner scanner = {remark.text + strlen("/*"), remark.line};
    uint8_t head[EPD_IMAGE2LCD_HEAD_BYTES];
    for (size_t i = 0; i < sizeof head; i++) {
        uint32_t number;
        if (!epd_token_number(epd_scan(&scanner), &number) ||
            !epd_token_is(epd_scan(&scanner), ','))
            return;
        head[i] = (uint8_t)number;
    }
    memcpy(parser->array.commented_head, head, sizeof head);
}

static void close_array(struct parser *parser)
{
    struct epd_listing *listing = parser->listing;
    parser->array.size = listing->bytes.size - parser->array.offset;
    epd_buffer_append(&listing->arrays, &parser->array, sizeof parser->array);
}

static void note_fault(struct parser *parser, const char *text, size_t length)
{
    struct epd_listed_array *array = &parser->array;
    if (array->fault_line)
        return;
    array->fault_line = parser->token.line;
    memcpy(array->fault, text, EPD_MIN(length, sizeof array->fault - 1));
}

static void add_element(struct parser *parser)
{
    uint32_t number;
    if (epd_token_number(parser->token, &number) && number <= UINT8_MAX)
        epd_buffer_append_byte(&parser->listing->bytes, (uint8_t)number);
    else if (!epd_token_is(parser->token, ','))
        note_fault(parser, parser->token.text, parser->token.length);
}

/* The rows of a two-dimensional array run on. One that starts with no number is not of bytes. */
static bool read_list(struct parser *parser, struct epd_token name, struct epd_error *error)
{
    const uint32_t line = parser->token.line;
    const char opening = parser->token.text[0], closing = opening == '{' ? '}' : ']';
    size_t depth = 0;
    for (; epd_token_is(parser->token, opening); next(parser))
        depth++;
    if (!at_number(parser))
        return true;
    open_array(parser, name);
    note_commented_head(parser);
    for (; depth > 0; next(parser)) {
        if (parser->token.kind == EPD_TOKEN_END)
            return epd_fail(error, EPD_ERROR_DATA,
                            "the array that opens on line %u never closes; is the file cut off?",
                            line);
        if (epd_token_is(parser->token, opening))
            depth++;
        else if (epd_token_is(parser->token, closing))
            depth--;
        else
            add_element(parser);
    }
    close_array(parser);
    return true;
}

/* Returns how many characters stand for the byte, or 0 for an escape that repr() never writes. */
static size_t decode_character(const char *text, uint8_t *byte)
{
    static const char letters[] = "nrt\\'\"", meanings[] = "\n\r\t\\'\"";
    *byte = (uint8_t)text[0];
    if (text[0] != '\\')
        return 1;
    if (text[1] == 'x' && isxdigit((uint8_t)text[2]) && isxdigit((uint8_t)text[3])) {
        *byte = (uint8_t)strtoul((char[]){text[2], text[3], '\0'}, NULL, 16);
        return strlen("\\x00");
    }
    const char *letter = strchr(letters, text[1]);
    if (letter)
        *byte = (uint8_t)meanings[letter - letters];
    return letter ? strlen("\\n") : 0;
}

static void read_literals(struct parser *parser, struct epd_token name)
{
    open_array(parser, name);
    for (; parser->token.kind == EPD_TOKEN_BYTES; next(parser)) {
        const struct epd_token literal = parser->token;
        for (size_t at = 0; at < literal.length;) {
            uint8_t byte;
            const size_t length = decode_character(literal.text + at, &byte);
            if (length == 0)
                note_fault(parser, literal.text + at, strlen("\\n"));
            epd_buffer_append_byte(&parser->listing->bytes, byte);
            at += length ? length : strlen("\\n");
        }
    }
    close_array(parser);
}

/* After the = of an assignment. */
static bool read_value(struct parser *parser, struct epd_token name, struct epd_error *error)
{
    note_constant(parser, name, parser->token);
    if (ends_with(parser->token, "bytearray") || ends_with(parser->token, "bytes")) {
        next(parser);
        if (!epd_token_is(parser->token, '(')) /* a variable, which may be indexed */
            return true;
    }
    if (epd_token_is(parser->token, '('))
        next(parser);
    if (parser->token.kind == EPD_TOKEN_BYTES)
        read_literals(parser, name);
    return !at_list(parser) || read_list(parser, name, error);
}

/* An array's name is the word before its brackets, whatever attributes follow them. */
static bool read_declarations(struct parser *parser, struct epd_error *error)
{
    struct epd_token name = {0};
    bool named = false;
    while (parser->token.kind != EPD_TOKEN_END) {
        const struct epd_token token = parser->token;
        next(parser);
        if (token.kind == EPD_TOKEN_WORD && !named)
            name = token;
        named =
            epd_token_is(token, '[') || (named && !epd_token_is(token, ';') &&
                                         !epd_token_is(token, ',') && !epd_token_is(token, '{'));
        if (epd_token_is(token, '=')) {
            named = false;
            if (!read_value(parser, name, error))
                return false;
        }
    }
    return true;
}

/* What is pasted without a declaration: numbers alone, with or without their braces. */
static bool read_file(struct parser *parser, struct epd_error *error)
{
    const struct epd_token no_name = {0};
    next(parser);
    if (at_list(parser))
        return read_list(parser, no_name, error) && read_declarations(parser, error);
    if (!at_number(parser))
        return read_declarations(parser, error);
    for (open_array(parser, no_name); parser->token.kind != EPD_TOKEN_END; next(parser))
        add_element(parser);
    close_array(parser);
    return true;
}

bool epd_listing_parse(struct epd_listing *listing, const uint8_t *source, size_t size,
                       struct epd_error *error)
{
    struct epd_buffer text = {0};
    bool done = epd_text_decode(source, size, &text, error);
    struct parser parser = {.listing = listing, .scanner = {epd_buffer_text(&text), 1}};
    done = done && read_file(&parser, error) && epd_buffer_check(&listing->bytes, error) &&
           epd_buffer_check(&listing->arrays, error);
    epd_buffer_release(&text);
    return done;
}
