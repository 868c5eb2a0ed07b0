/* SPDX-License-Identifier: MIT */
/*
 * A short cut for PNG files up to the size of a large screen. libpng inflates through zlib a row at
 * a time, which is most of the cost of decoding; libdeflate does the whole several times faster.
 */
#ifndef EPD_PNG_UNPACK_H
#define EPD_PNG_UNPACK_H

#include "converters/decode/input.h"

/* Enough for 1872x1404 with alpha. The file and its pixels are each held, up to this size. */
enum { EPD_PNG_MAX_UNPACKED_BYTES = 11 << 20 };

/*
 * Fills an empty `copy` with the same file, its pixels uncompressed. The file's checksums have
 * then been verified, and the copy's IDAT has no valid CRC. Leaves `copy` empty if the file is
 * large or in any way odd, or memory is short: libpng reads such a file as it is, and names any
 * fault.
 */
void epd_png_unpack(const struct epd_input *input, struct epd_buffer *copy);

#endif
