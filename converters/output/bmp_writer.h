/* SPDX-License-Identifier: MIT */
/* BMP files in the plain form that firmware reads: a 40-byte header, and rows from the bottom. */
#ifndef EPD_BMP_WRITER_H
#define EPD_BMP_WRITER_H

#include "converters/output/document.h"

/* In the inks' pure colours: indexed at 1 or 4 bits a pixel, or for EPD_FILE_BMP24 at 24. */
bool epd_write_bmp(const struct epd_document *document, struct epd_buffer *contents,
                   struct epd_error *error);

bool epd_is_our_bmp(const uint8_t *bytes, size_t size);

#endif
