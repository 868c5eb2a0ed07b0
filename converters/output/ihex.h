/* SPDX-License-Identifier: MIT */
/* Intel HEX, with 32-bit addresses. */
#ifndef EPD_IHEX_H
#define EPD_IHEX_H

#include "lib/base/buffer.h"

/* Fails if the bytes would pass the end of the 32-bit address space. */
bool epd_write_ihex(const struct epd_buffer *bytes, uint32_t address, struct epd_buffer *text,
                    struct epd_error *error);

#endif
