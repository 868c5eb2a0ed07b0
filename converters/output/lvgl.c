/* SPDX-License-Identifier: MIT */
#include "converters/output/lvgl.h"

#include <limits.h>

#include "converters/decode/bytes.h"

enum { MAGIC = 0x19, FORMAT_I1 = 0x07, MAX_ENTRIES = 16, OPAQUE = 0xff };
enum { MAGIC_AT, FORMAT_AT, WIDTH_AT = 4, HEIGHT_AT = 6 };
enum { BLUE, GREEN, RED, ALPHA, ENTRY_BYTES };

/* I1, I2 and I4 are numbered in turn. */
static uint8_t format_code(const struct epd_packing *packing)
{
    return (uint8_t)(FORMAT_I1 + packing->layout.bits_per_pixel / 2);
}

void epd_lvgl_write_header(const struct epd_packing *packing, const struct epd_frame *frame,
                           struct epd_buffer *bytes)
{
    const size_t stride = epd_packing_row_bytes(packing, frame->width, frame->height);
    const size_t flags = 0, reserved = 0;
    const size_t fields[] = {flags, frame->width, frame->height, stride, reserved};
    epd_buffer_append_byte(bytes, MAGIC);
    epd_buffer_append_byte(bytes, format_code(packing));
    for (size_t i = 0; i < EPD_COUNT(fields); i++) {
        epd_buffer_append_byte(bytes, (uint8_t)fields[i]);
        epd_buffer_append_byte(bytes, (uint8_t)(fields[i] >> CHAR_BIT));
    }
}

bool epd_lvgl_read_header(const struct epd_packing *packing, const uint8_t *bytes, size_t size,
                          uint32_t *width, uint32_t *height)
{
    if (size < EPD_LVGL_HEADER_BYTES || bytes[MAGIC_AT] != MAGIC ||
        bytes[FORMAT_AT] != format_code(packing))
        return false;
    *width = epd_le16(bytes + WIDTH_AT);
    *height = epd_le16(bytes + HEIGHT_AT);
    return true;
}

static size_t entry_count(const struct epd_packing *packing)
{
    return (size_t)1 << packing->layout.bits_per_pixel;
}

size_t epd_lvgl_palette_bytes(const struct epd_packing *packing)
{
    return entry_count(packing) * ENTRY_BYTES;
}

void epd_lvgl_write_palette(const struct epd_packing *packing, struct epd_buffer *bytes)
{
    enum epd_ink inks[MAX_ENTRIES] = {EPD_INK_BLACK};
    for (size_t i = 0; i < packing->palette->count; i++)
        inks[packing->layout.planes[0].codes[packing->palette->inks[i]]] =
            packing->palette->inks[i];
    for (size_t code = 0; code < entry_count(packing); code++) {
        const struct epd_rgb colour = epd_ink_nominal(inks[code]);
        const uint8_t entry[ENTRY_BYTES] = {colour.b, colour.g, colour.r, OPAQUE};
        epd_buffer_append(bytes, entry, sizeof entry);
    }
}

static enum epd_ink nearest_ink(const struct epd_palette *palette, const uint8_t *entry)
{
    enum epd_ink nearest = EPD_INK_WHITE;
    int least = INT_MAX;
    for (size_t i = 0; i < palette->count && entry[ALPHA] > OPAQUE / 2; i++) {
        const struct epd_rgb ink = epd_ink_nominal(palette->inks[i]);
        const int r = ink.r - entry[RED], g = ink.g - entry[GREEN], b = ink.b - entry[BLUE];
        if (r * r + g * g + b * b < least) {
            least = r * r + g * g + b * b;
            nearest = palette->inks[i];
        }
    }
    return nearest;
}

void epd_lvgl_apply_palette(const struct epd_packing *packing, uint8_t *bytes, size_t size)
{
    const struct epd_layout *layout = &packing->layout;
    const size_t mask = entry_count(packing) - 1;
    uint8_t codes[MAX_ENTRIES] = {0};
    for (size_t i = 0; i < entry_count(packing); i++)
        codes[i] = layout->planes[0].codes[nearest_ink(packing->palette, bytes + i * ENTRY_BYTES)];
    for (size_t at = epd_lvgl_palette_bytes(packing); at < size; at++) {
        unsigned byte = 0;
        for (unsigned shift = 0; shift < CHAR_BIT; shift += layout->bits_per_pixel)
            byte |= (unsigned)codes[(unsigned)bytes[at] >> shift & mask] << shift;
        bytes[at] = (uint8_t)byte;
    }
}
