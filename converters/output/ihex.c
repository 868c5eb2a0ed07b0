/* SPDX-License-Identifier: MIT */
#include "converters/output/ihex.h"

#include <string.h>

enum record_type { DATA = 0, END_OF_FILE = 1, UPPER_ADDRESS = 4 };
enum { RECORD_BYTES = 16, HEAD_BYTES = 4, SEGMENT_BYTES = 0x10000 };

static void write_record(enum record_type type, uint32_t address, const uint8_t *data, size_t size,
                         struct epd_buffer *text)
{
    static const uint8_t digits[] = "0123456789ABCDEF";
    uint8_t record[HEAD_BYTES + RECORD_BYTES + 1] = {(uint8_t)size, (uint8_t)(address >> 8),
                                                     (uint8_t)address, (uint8_t)type};
    if (size)
        memcpy(record + HEAD_BYTES, data, size);
    const size_t checksum_at = HEAD_BYTES + size;
    for (size_t i = 0; i < checksum_at; i++)
        record[checksum_at] -= record[i];

    epd_buffer_append_byte(text, ':');
    uint8_t *out = epd_buffer_extend(text, 2 * (checksum_at + 1));
    for (size_t i = 0; out && i <= checksum_at; i++) {
        *out++ = digits[record[i] >> 4];
        *out++ = digits[record[i] & 0xf];
    }
    epd_buffer_append_byte(text, '\n');
}

bool epd_write_ihex(const struct epd_buffer *bytes, uint32_t address, struct epd_buffer *text,
                    struct epd_error *error)
{
    if (bytes->size - 1 > UINT32_MAX - address)
        return epd_fail(error, EPD_ERROR_USAGE,
                        "%zu bytes from 0x%x would pass the end of Intel HEX's 4 GiB; give a lower "
                        "--address",
                        bytes->size, address);
    for (size_t done = 0; done < bytes->size;) {
        const uint32_t at = address + (uint32_t)done;
        const uint8_t upper[] = {(uint8_t)(at >> 24), (uint8_t)(at >> 16)};
        if (done == 0 || at % SEGMENT_BYTES == 0)
            write_record(UPPER_ADDRESS, 0, upper, sizeof upper, text);
        /* Aligned records never straddle a segment. */
        const size_t size = EPD_MIN(bytes->size - done, RECORD_BYTES - at % RECORD_BYTES);
        write_record(DATA, at, bytes->data + done, size, text);
        done += size;
    }
    write_record(END_OF_FILE, 0, NULL, 0, text);
    return true;
}
