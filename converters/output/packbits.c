/* SPDX-License-Identifier: MIT */
#include "converters/output/packbits.h"

#include <string.h>

enum { LONGEST_RUN = 128, SHORTEST_PAYING_RUN = 3, NO_OPERATION = 128, REPEAT_BASE = 257 };

static size_t run_length(const uint8_t *bytes, size_t size)
{
    size_t length = 1;
    while (length < EPD_MIN(size, LONGEST_RUN) && bytes[length] == bytes[0])
        length++;
    return length;
}

static size_t literal_length(const uint8_t *bytes, size_t size)
{
    size_t length = 0;
    while (length < EPD_MIN(size, LONGEST_RUN) &&
           run_length(bytes + length, size - length) < SHORTEST_PAYING_RUN)
        length++;
    return length;
}

void epd_packbits_encode(const uint8_t *bytes, size_t size, struct epd_buffer *packed)
{
    for (size_t at = 0; at < size;) {
        const size_t literal = literal_length(bytes + at, size - at);
        const size_t length = literal ? literal : run_length(bytes + at, size - at);
        epd_buffer_append_byte(packed, (uint8_t)(literal ? length - 1 : REPEAT_BASE - length));
        epd_buffer_append(packed, bytes + at, literal ? length : 1);
        at += length;
    }
}

bool epd_packbits_decode(const uint8_t *packed, size_t size, struct epd_buffer *bytes)
{
    for (size_t at = 0; at < size;) {
        const size_t control = packed[at++];
        const size_t stored = control < NO_OPERATION ? control + 1 : control > NO_OPERATION;
        if (stored > size - at)
            return false;
        uint8_t *run =
            control > NO_OPERATION ? epd_buffer_extend(bytes, REPEAT_BASE - control) : NULL;
        if (run)
            memset(run, packed[at], REPEAT_BASE - control);
        else
            epd_buffer_append(bytes, packed + at, stored);
        at += stored;
    }
    return true;
}
