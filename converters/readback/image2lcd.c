/* SPDX-License-Identifier: MIT */
#include "converters/readback/image2lcd.h"

#include "converters/decode/bytes.h"

enum { SCAN_AT, DEPTH_AT, WIDTH_AT, HEIGHT_AT = 4 };
enum { SCAN_AXES = 0x03, SCAN_VERTICAL = 0x01, SCAN_HIGH_BYTE_FIRST = 0x10 };

static uint32_t side(const uint8_t *head, size_t at)
{
    return head[SCAN_AT] & SCAN_HIGH_BYTE_FIRST ? epd_be16(head + at) : epd_le16(head + at);
}

struct epd_image2lcd_head epd_image2lcd_read_head(const uint8_t bytes[EPD_IMAGE2LCD_HEAD_BYTES])
{
    const bool vertical = (bytes[SCAN_AT] & SCAN_AXES) == SCAN_VERTICAL;
    return (struct epd_image2lcd_head){.width = side(bytes, vertical ? HEIGHT_AT : WIDTH_AT),
                                       .height = side(bytes, vertical ? WIDTH_AT : HEIGHT_AT),
                                       .bits_per_pixel = bytes[DEPTH_AT]};
}

void epd_image2lcd_colours(struct epd_rgb colours[EPD_MAX_INDEXED_COLOURS])
{
    for (unsigned i = 0; i < EPD_MAX_INDEXED_COLOURS; i++)
        colours[i] = (struct epd_rgb){(uint8_t)((i >> 5) * UINT8_MAX / 7),
                                      (uint8_t)((i >> 2 & 7) * UINT8_MAX / 7),
                                      (uint8_t)((i & 3) * UINT8_MAX / 3)};
}
