/* SPDX-License-Identifier: MIT */
#include "converters/readback/image2lcd.h"

#include "converters/decode/bytes.h"

enum { SCAN_AT, DEPTH_AT, WIDTH_AT, HEIGHT_AT = 4 };
enum { SCAN_AXES = 0x03, SCAN_VERTICAL = 0x01, SCAN_HIGH_BYTE_FIRST = 0x10 };

static uint32_t side(const uint8_t *head, size_t at)
{
    return head[SCAN_AT] & SCAN_HIGH_BYTE_FIRST ? epd_be16(head + at) : epd_le16(head + at);
}

bool epd_image2lcd_read_head(const uint8_t head[EPD_IMAGE2LCD_HEAD_BYTES], uint8_t bits_per_pixel,
                             uint32_t *width, uint32_t *height)
{
    if (head[DEPTH_AT] != bits_per_pixel)
        return false;
    const bool vertical = (head[SCAN_AT] & SCAN_AXES) == SCAN_VERTICAL;
    *width = side(head, vertical ? HEIGHT_AT : WIDTH_AT);
    *height = side(head, vertical ? WIDTH_AT : HEIGHT_AT);
    return true;
}
