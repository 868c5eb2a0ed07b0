/* SPDX-License-Identifier: MIT */
#include "converters/halftone/sheet.h"

bool epd_sheet_init(struct epd_sheet *sheet, uint32_t width, uint32_t height,
                    struct epd_error *error)
{
    const size_t stride =
        EPD_DIV_ROUND_UP((size_t)width + EPD_SHEET_MARGIN, EPD_STRIDE_UNIT) * EPD_STRIDE_UNIT;
    const size_t size = stride * (height + 2 * EPD_SHEET_MARGIN);
    uint8_t *planes = epd_alloc(4, size, error);
    if (!planes)
        return false;
    *sheet = (struct epd_sheet){
        width, height, stride, size, planes, planes + size, planes + 2 * size, planes + 3 * size};
    return true;
}

void epd_sheet_release(struct epd_sheet *sheet)
{
    free(sheet->r);
}

void epd_sheet_put_row(struct epd_sheet *sheet, uint32_t y, const uint8_t *rgb)
{
    const size_t start = epd_sheet_index(sheet, 0, y), width = sheet->width;
    uint8_t *r = sheet->r + start, *g = sheet->g + start, *b = sheet->b + start;
    size_t x = 0;
    for (; x + BYTE_LANES <= width; x += BYTE_LANES)
        bytes_split(rgb + 3 * x, r + x, g + x, b + x);
    if (x < width) {
        uint8_t rest[3 * BYTE_LANES] = {0};
        memcpy(rest, rgb + 3 * x, 3 * (width - x));
        bytes_split(rest, r + x, g + x, b + x);
    }
    memset(sheet->fixed + start, EPD_NO_INK, width);
}
