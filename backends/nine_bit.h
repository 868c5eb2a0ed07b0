/* SPDX-License-Identifier: MIT */
/* 3-wire SPI on hardware that sends whole bytes. */
#ifndef EPD_NINE_BIT_H
#define EPD_NINE_BIT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Eight words fill nine bytes, so only the last batch of a write leaves bits to spare. */
enum { EPD_NINE_BIT_BATCH_WORDS = 2048, EPD_NINE_BIT_BATCH_BYTES = 2304 };

/* Puts the D/C bit before each of a batch of bytes, and returns how many bits that makes. */
size_t epd_nine_bit_pack(bool is_data, const uint8_t *bytes, size_t count,
                         uint8_t packed[EPD_NINE_BIT_BATCH_BYTES]);

#endif
