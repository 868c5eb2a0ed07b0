/* SPDX-License-Identifier: MIT */
/* The head that Image2Lcd puts before the pixels, as bytes or else in a comment. */
#ifndef EPD_IMAGE2LCD_H
#define EPD_IMAGE2LCD_H

#include "converters/readback/indexed.h"

enum { EPD_IMAGE2LCD_HEAD_BYTES = 6, EPD_IMAGE2LCD_COLOUR_BITS = 8 };

/* The size is that in which the pixels are stored, which a vertical scan transposes. */
struct epd_image2lcd_head {
    uint32_t width, height;
    uint8_t bits_per_pixel;
};

struct epd_image2lcd_head epd_image2lcd_read_head(const uint8_t bytes[EPD_IMAGE2LCD_HEAD_BYTES]);

/* Its 256 colours: three bits of red, three of green and two of blue. */
void epd_image2lcd_colours(struct epd_rgb colours[EPD_MAX_INDEXED_COLOURS]);

#endif
