/* SPDX-License-Identifier: MIT */
/* The head that Image2Lcd puts before the pixels, as bytes or else in a comment. */
#ifndef EPD_IMAGE2LCD_H
#define EPD_IMAGE2LCD_H

#include "lib/base/error.h"

enum { EPD_IMAGE2LCD_HEAD_BYTES = 6 };

/*
 * The size in which the pixels are stored, which a vertical scan transposes. False if `head` is not
 * that of a picture with `bits_per_pixel`.
 */
bool epd_image2lcd_read_head(const uint8_t head[EPD_IMAGE2LCD_HEAD_BYTES], uint8_t bits_per_pixel,
                             uint32_t *width, uint32_t *height);

#endif
