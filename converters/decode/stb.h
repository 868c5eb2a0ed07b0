/* SPDX-License-Identifier: MIT */
/*
 * The formats that stb_image decodes. It trusts its input and pads a short file with zeros, so each
 * format first checks every size and length, and hands over only a file that is whole.
 */
#ifndef EPD_STB_H
#define EPD_STB_H

#include "converters/decode/format.h"

/* The first member of such a format's state. */
struct epd_stb {
    struct epd_buffer file; /* what stb_image is to read */
    uint8_t *pixels;
};

/* A format's start() and close(). */
bool epd_stb_decode(struct epd_decoder *decoder, struct epd_error *error);
void epd_stb_close(struct epd_decoder *decoder);

#endif
