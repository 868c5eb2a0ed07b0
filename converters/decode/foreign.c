/* SPDX-License-Identifier: MIT */
#include "converters/decode/foreign.h"

#include <string.h>
#include <strings.h>

#include "lib/base/portable.h"

/* How far into a file the list of brands of HEIC and AVIF reaches. */
enum { BRANDS_END = 64 };

static const struct epd_foreign_format svg = {"SVG", "rsvg-convert -w 960 -o out.png in.svg"},
                                       heic = {"HEIC", "heif-convert in.heic out.png"},
                                       avif = {"AVIF", "avifdec in.avif out.png"},
                                       tiff = {"TIFF", "convert 'in.tif[0]' -auto-orient out.png"},
                                       pdf = {"PDF", "pdftoppm -png -singlefile in.pdf out"},
                                       jpeg_xl = {"JPEG XL", "djxl in.jxl out.png"},
                                       psd = {"Photoshop", "convert 'in.psd[0]' out.png"},
                                       ico = {"ICO", "convert 'in.ico[0]' out.png"},
                                       xbm = {"XBM", "convert in.xbm out.png"};

#define BYTES(literal) literal, sizeof(literal) - 1

/* The file has `magic` at `offset` and, if one is given, `word` in its first `word_end` bytes. */
static const struct signature {
    const struct epd_foreign_format *format;
    size_t offset;
    const char *magic;
    size_t magic_bytes;
    const char *word;
    size_t word_end;
} signatures[] = {
    {&avif, 4, BYTES("ftyp"), "avi", BRANDS_END},
    {&heic, 4, BYTES("ftyp"), "hei", BRANDS_END},
    {&heic, 4, BYTES("ftyp"), "mif1", BRANDS_END},
    {&tiff, 0, BYTES("II*\0"), NULL, 0},
    {&tiff, 0, BYTES("MM\0*"), NULL, 0},
    {&tiff, 0, BYTES("II+\0"), NULL, 0},
    {&tiff, 0, BYTES("MM\0+"), NULL, 0},
    {&pdf, 0, BYTES("%PDF-"), NULL, 0},
    {&jpeg_xl, 0, BYTES("\xff\x0a"), NULL, 0},
    {&jpeg_xl, 4, BYTES("JXL "), NULL, 0},
    {&psd, 0, BYTES("8BPS"), NULL, 0},
    {&ico, 0, BYTES("\0\0\1\0"), NULL, 0},
    {&xbm, 0, BYTES("#define"), "_bits", SIZE_MAX},
    {&svg, 0, BYTES(""), "<svg", SIZE_MAX},
};

static bool matches(const struct signature *signature, const uint8_t *head, size_t size)
{
    if (size < signature->offset + signature->magic_bytes ||
        memcmp(head + signature->offset, signature->magic, signature->magic_bytes) != 0)
        return false;
    return !signature->word ||
           epd_bytes_contain(head, EPD_MIN(size, signature->word_end), signature->word);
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
