/* SPDX-License-Identifier: MIT */
/*
 * A short cut for small PNG files. libpng inflates through zlib a row at a time, which is most of
 * the cost of decoding a label; libdeflate does the whole picture several times faster.
 */
#ifndef EPD_PNG_UNPACK_H
#define EPD_PNG_UNPACK_H

#include "converters/decode/input.h"

enum {
    EPD_PNG_SIGNATURE_BYTES = 8,
    EPD_PNG_NAME_BYTES = 4,
    EPD_PNG_CHUNK_HEADER_BYTES = 8, /* the length, then the name */
    EPD_PNG_CRC_BYTES = 4,
};

/*
 * Fills an empty `copy` with the same file, its pixels uncompressed. The file's checksums have
 * then been verified, and the copy's are meaningless. Leaves `copy` empty if the file is large or
 * in any way odd, or memory is short: libpng reads such a file as it is, and names any fault.
 */
void epd_png_unpack(const struct epd_input *input, struct epd_buffer *copy);

#endif
