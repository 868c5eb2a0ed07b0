/* SPDX-License-Identifier: MIT */
#include "converters/output/lvgl.h"

#include <limits.h>

enum { MAX_ENTRIES = 16, OPAQUE = 0xff };

/* I1, I2 and I4 are numbered in turn. */
static uint8_t format_code(const struct epd_packing *packing)
{
    return (uint8_t)(EPD_LVGL_I1 + packing->layout.bits_per_pixel / 2);
}

void epd_lvgl_write_header(const struct epd_packing *packing, const struct epd_frame *frame,
                           struct epd_buffer *bytes)
{
    const size_t stride = epd_packing_row_bytes(packing, frame->width, frame->height);
    const size_t flags = 0, reserved = 0;
    const size_t fields[] = {flags, frame->width, frame->height, stride, reserved};
    epd_buffer_append_byte(bytes, EPD_LVGL_MAGIC);
    epd_buffer_append_byte(bytes, format_code(packing));
    for (size_t i = 0; i < EPD_COUNT(fields); i++) {
        epd_buffer_append_byte(bytes, (uint8_t)fields[i]);
        epd_buffer_append_byte(bytes, (uint8_t)(fields[i] >> CHAR_BIT));
    }
}

void epd_lvgl_write_palette(const struct epd_packing *packing, struct epd_buffer *bytes)
{
    enum epd_ink inks[MAX_ENTRIES] = {EPD_INK_BLACK};
    for (size_t i = 0; i < packing->palette->count; i++)
        inks[packing->layout.planes[0].codes[packing->palette->inks[i]]] =
            packing->palette->inks[i];
    for (size_t code = 0; code < (size_t)1 << packing->layout.bits_per_pixel; code++) {
        const struct epd_rgb colour = epd_ink_nominal(inks[code]);
        const uint8_t entry[EPD_LVGL_ENTRY_BYTES] = {colour.b, colour.g, colour.r, OPAQUE};
        epd_buffer_append(bytes, entry, sizeof entry);
    }
}
