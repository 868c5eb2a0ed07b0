/* SPDX-License-Identifier: MIT */
#include "converters/decode/pixel_format.h"

#include "lib/base/util.h"

size_t epd_pixel_bytes(enum epd_pixel_format format)
{
    static const uint8_t bytes[] = {
        [EPD_PIXELS_GREY] = 1,      [EPD_PIXELS_GREY_ALPHA] = 2, [EPD_PIXELS_RGB] = 3,
        [EPD_PIXELS_RGB_ALPHA] = 4, [EPD_PIXELS_BGR_ALPHA] = 4,  [EPD_PIXELS_CMYK] = 4,
    };
    return bytes[format];
}

bool epd_pixel_has_alpha(enum epd_pixel_format format)
{
    return format == EPD_PIXELS_GREY_ALPHA || format == EPD_PIXELS_RGB_ALPHA ||
           format == EPD_PIXELS_BGR_ALPHA;
}

enum epd_pixel_format epd_pixel_format_of_channels(uint32_t channels)
{
    static const enum epd_pixel_format by_channels[] = {EPD_PIXELS_GREY, EPD_PIXELS_GREY_ALPHA,
                                                        EPD_PIXELS_RGB, EPD_PIXELS_RGB_ALPHA};
    return by_channels[channels - 1];
}

void epd_unpremultiply(uint8_t *pixels, size_t count)
{
    enum { ALPHA_AT = 3 };
    for (size_t i = 0; i < count; i++, pixels += ALPHA_AT + 1) {
        const unsigned alpha = pixels[ALPHA_AT];
        if (alpha == 0 || alpha == UINT8_MAX)
            continue;
        for (size_t channel = 0; channel < ALPHA_AT; channel++)
            pixels[channel] =
                (uint8_t)((EPD_MIN(pixels[channel], alpha) * UINT8_MAX + alpha / 2) / alpha);
    }
}
