/* SPDX-License-Identifier: MIT */
#include "converters/decode/foreign.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "lib/base/portable.h"

static const struct epd_foreign_format tiff = {"TIFF", "convert 'in.tif[0]' -auto-orient png:-"},
                                       pdf = {"PDF", "pdftoppm -singlefile -scale-to 960 in.pdf"},
                                       jpeg_xl = {"JPEG XL", "djxl in.jxl out.png && cat out.png"},
                                       psd = {"Photoshop", "convert 'in.psd[0]' png:-"},
                                       ico = {"ICO", "convert 'in.ico[-1]' png:-"},
                                       xbm = {"XBM", "convert xbm:in.xbm png:-"};

#define BYTES(literal) literal, sizeof(literal) - 1

/* The file has `magic` at `offset` and, if one is given, `word` in its head. */
static const struct signature {
    const struct epd_foreign_format *format;
    size_t offset;
    const char *magic;
    size_t magic_bytes;
    const char *word;
} signatures[] = {
    {&tiff, 0, BYTES("II*\0"), NULL},   {&tiff, 0, BYTES("MM\0*"), NULL},
    {&tiff, 0, BYTES("II+\0"), NULL},   {&tiff, 0, BYTES("MM\0+"), NULL},
    {&pdf, 0, BYTES("%PDF-"), NULL},    {&jpeg_xl, 0, BYTES("\xff\x0a"), NULL},
    {&jpeg_xl, 4, BYTES("JXL "), NULL}, {&psd, 0, BYTES("8BPS"), NULL},
    {&ico, 0, BYTES("\0\0\1\0"), NULL}, {&xbm, 0, BYTES("#define"), "_bits"},
};

static bool matches(const struct signature *signature, const uint8_t *head, size_t size)
{
    if (size < signature->offset + signature->magic_bytes ||
        memcmp(head + signature->offset, signature->magic, signature->magic_bytes) != 0)
        return false;
    return !signature->word || epd_bytes_contain(head, size, signature->word);
}

const struct epd_foreign_format *epd_foreign_format_of(const uint8_t *head, size_t size)
{
    for (size_t i = 0; i < EPD_COUNT(signatures); i++)
        if (matches(&signatures[i], head, size))
            return signatures[i].format;
    return NULL;
}

static bool starts_with(const uint8_t *head, size_t size, const char *text)
{
    return size >= strlen(text) && strncasecmp((const char *)head, text, strlen(text)) == 0;
}

bool epd_is_web_page(const uint8_t *head, size_t size)
{
    for (; size > 0 && *head <= ' '; size--)
        head++;
    return starts_with(head, size, "<!doctype html") || starts_with(head, size, "<html");
}

bool epd_looks_like_an_array(const uint8_t *head, size_t size)
{
    enum { MIN_ITEMS = 7 };
    if (memchr(head, '\0', size))
        return false;
    size_t items = 0;
    for (size_t i = 1; i < size; i++)
        items +=
            (isxdigit(head[i - 1]) && head[i] == ',') || (head[i - 1] == '\\' && head[i] == 'x');
    return items >= MIN_ITEMS && (memchr(head, '=', size) || epd_bytes_contain(head, size, "0x"));
}
