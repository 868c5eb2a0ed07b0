/* SPDX-License-Identifier: MIT */
/*
 * PackBits run-length coding, as in TIFF. A byte n up to 127 is followed by n + 1 bytes as they
 * are; from 129 on, by one byte that stands for 257 - n of itself.
 */
#ifndef EPD_PACKBITS_H
#define EPD_PACKBITS_H

#include "lib/base/buffer.h"

/* Ends the name of a compressed array, so that it cannot be taken for pixels. */
#define EPD_PACKBITS_SUFFIX "_rle"

void epd_packbits_encode(const uint8_t *bytes, size_t size, struct epd_buffer *packed);

/* False if the last run is cut off. */
bool epd_packbits_decode(const uint8_t *packed, size_t size, struct epd_buffer *bytes);

#endif
