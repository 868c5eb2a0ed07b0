/* SPDX-License-Identifier: MIT */
/* Pixels that a caller has in memory, read as if they were a file. */
#ifndef EPD_PIXELS_H
#define EPD_PIXELS_H

#include "converters/decode/decoder.h"

/* sRGB, 8 bits a channel, from the top left. */
struct epd_pixels {
    const uint8_t *data;
    uint32_t width, height;
    size_t stride; /* bytes from one row to the next; 0 if there is no padding */
    enum epd_pixel_format format;
};

/* In place of epd_decoder_open(). The data must outlive the decoder. */
bool epd_pixels_open(struct epd_decoder *decoder, const struct epd_pixels *pixels,
                     struct epd_error *error);

#endif
