/* SPDX-License-Identifier: MIT */
/* The ways in which decoded pixels lie in memory, at 8 bits a channel. */
#ifndef EPD_PIXEL_FORMAT_H
#define EPD_PIXEL_FORMAT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Alpha is not premultiplied. In CMYK, 255 is no ink, as Adobe stores it. */
enum epd_pixel_format {
    EPD_PIXELS_GREY,
    EPD_PIXELS_GREY_ALPHA,
    EPD_PIXELS_RGB,
    EPD_PIXELS_RGB_ALPHA,
    EPD_PIXELS_BGR_ALPHA,
    EPD_PIXELS_CMYK,
};

size_t epd_pixel_bytes(enum epd_pixel_format format);
bool epd_pixel_has_alpha(enum epd_pixel_format format);

/* From 1 to 4: grey or RGB, with alpha if the count is even. */
enum epd_pixel_format epd_pixel_format_of_channels(uint32_t channels);

/* For pixels of four bytes, with alpha last. */
void epd_unpremultiply(uint8_t *pixels, size_t count);

#endif
