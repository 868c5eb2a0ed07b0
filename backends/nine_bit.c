/* SPDX-License-Identifier: MIT */
#include "backends/nine_bit.h"

#include <string.h>

size_t epd_nine_bit_pack(bool is_data, const uint8_t *bytes, size_t count,
                         uint8_t packed[EPD_NINE_BIT_BATCH_BYTES])
{
    memset(packed, 0, EPD_NINE_BIT_BATCH_BYTES);
    for (size_t i = 0; i < count; i++) {
        const size_t bit = i * 9;
        const unsigned word = (is_data ? 0x100U : 0) | bytes[i];
        const unsigned placed = word << (7 - bit % 8);
        packed[bit / 8] |= (uint8_t)(placed >> 8);
        packed[bit / 8 + 1] |= (uint8_t)placed;
    }
    return count * 9;
}
