/* SPDX-License-Identifier: MIT */
/* The run-length coding of 4-bit and 8-bit BMP files, which stb_image lacks. */
#ifndef EPD_BMP_RLE_H
#define EPD_BMP_RLE_H

#include "converters/decode/decoder.h"

/*
 * Writes one palette index a byte, in rows of `row_bytes`, in the file's order. Pixels that the
 * file skips are left as they are. With `indices` NULL it only checks the codes.
 */
bool epd_bmp_expand_runs(const struct epd_decoder *decoder, const struct epd_buffer *codes,
                         unsigned pixel_bits, uint8_t *indices, size_t row_bytes,
                         struct epd_error *error);

#endif
