/* SPDX-License-Identifier: MIT */
/*
 * What a PNG file's chunks say, where libpng cannot be asked: it comes too late to an eXIf after
 * the pixels, knows nothing of animation, and its versions disagree on sRGB and gAMA.
 */
#ifndef EPD_PNG_CHUNKS_H
#define EPD_PNG_CHUNKS_H

#include "converters/decode/geometry.h"
#include "converters/decode/input.h"

enum {
    EPD_PNG_SIGNATURE_BYTES = 8,
    EPD_PNG_NAME_BYTES = 4,
    EPD_PNG_CHUNK_HEADER_BYTES = 8, /* the length, then the name */
    EPD_PNG_CRC_BYTES = 4,
};

struct epd_png_facts {
    struct epd_orientation upright;
    double gamma; /* 0 for sRGB, by whatever name */
    uint32_t frames;
};

bool epd_png_read_facts(const struct epd_input *input, struct epd_png_facts *facts,
                        struct epd_error *error);

#endif
