/* SPDX-License-Identifier: MIT */
#include "converters/readback/indexed.h"

#include <limits.h>

size_t epd_indexed_row_bytes(const struct epd_indexed *indexed, uint32_t width)
{
    return EPD_MAX(indexed->stride,
                   EPD_DIV_ROUND_UP((size_t)width * indexed->bits_per_pixel, CHAR_BIT));
}

static enum epd_ink nearest_ink(const struct epd_palette *palette, struct epd_rgb colour)
{
    enum epd_ink nearest = EPD_INK_WHITE;
    int least = INT_MAX;
    for (size_t i = 0; i < palette->count; i++) {
        const struct epd_rgb ink = epd_ink_nominal(palette->inks[i]);
        const int r = ink.r - colour.r, g = ink.g - colour.g, b = ink.b - colour.b;
        if (r * r + g * g + b * b < least) {
            least = r * r + g * g + b * b;
            nearest = palette->inks[i];
        }
    }
    return nearest;
}

void epd_indexed_unpack(const struct epd_indexed *indexed, const uint8_t *rows,
                        const struct epd_palette *palette, struct epd_frame *frame)
{
    const unsigned bits = indexed->bits_per_pixel, highest = (1U << bits) - 1;
    const size_t row_bytes = epd_indexed_row_bytes(indexed, frame->width);
    uint8_t inks[EPD_MAX_INDEXED_COLOURS] = {0};
    for (size_t i = 0; i <= highest; i++)
        inks[i] = (uint8_t)nearest_ink(palette, indexed->colours[i]);
    uint8_t *out = frame->inks;
    for (size_t y = 0; y < frame->height; y++) {
        const uint8_t *row = rows + (indexed->rows_run_up ? frame->height - 1 - y : y) * row_bytes;
        for (size_t bit = 0; bit < (size_t)frame->width * bits; bit += bits)
            *out++ =
                inks[(unsigned)row[bit / CHAR_BIT] >> (CHAR_BIT - bits - bit % CHAR_BIT) & highest];
    }
}
