/* SPDX-License-Identifier: MIT */
/* EXIF is a TIFF header and directories of tagged values. Orientation is in the first directory. */
#include "converters/decode/exif.h"

#include <string.h>

#include "converters/decode/bytes.h"
#include "lib/base/util.h"

enum {
    HEADER_BYTES = 8,
    HEADER_DIRECTORY_AT = 4,
    ENTRY_COUNT_BYTES = 2,
    ENTRY_BYTES = 12,
    ENTRY_TYPE_AT = 2,
    ENTRY_VALUE_AT = 8,
    TAG_ORIENTATION = 0x0112,
    TYPE_SHORT = 3,
    TYPE_LONG = 4,
};

/* Returns 0 if there is none. */
static uint32_t find_orientation(const uint8_t *tiff, size_t size)
{
    if (size < HEADER_BYTES)
        return 0;
    const bool big_endian = memcmp(tiff, "MM\0*", 4) == 0;
    if (!big_endian && memcmp(tiff, "II*\0", 4) != 0)
        return 0;
    uint16_t (*const read16)(const uint8_t *) = big_endian ? epd_be16 : epd_le16;
    uint32_t (*const read32)(const uint8_t *) = big_endian ? epd_be32 : epd_le32;

    const size_t directory = read32(tiff + HEADER_DIRECTORY_AT);
    if (directory > size - ENTRY_COUNT_BYTES)
        return 0;
    const size_t listed = read16(tiff + directory);
    const size_t present = (size - directory - ENTRY_COUNT_BYTES) / ENTRY_BYTES;
    for (size_t i = 0; i < EPD_MIN(listed, present); i++) {
        const uint8_t *entry = tiff + directory + ENTRY_COUNT_BYTES + i * ENTRY_BYTES;
        if (read16(entry) != TAG_ORIENTATION)
            continue;
        const uint16_t type = read16(entry + ENTRY_TYPE_AT);
        if (type == TYPE_SHORT)
            return read16(entry + ENTRY_VALUE_AT);
        return type == TYPE_LONG ? read32(entry + ENTRY_VALUE_AT) : 0;
    }
    return 0;
}

struct epd_orientation epd_exif_orientation(const uint8_t *exif, size_t size)
{
    static const struct epd_orientation by_value[] = {
        [2] = {.mirror_x = true},
        [3] = {.mirror_x = true, .mirror_y = true},
        [4] = {.mirror_y = true},
        [5] = {.transpose = true},
        [6] = {.transpose = true, .mirror_x = true},
        [7] = {.transpose = true, .mirror_x = true, .mirror_y = true},
        [8] = {.transpose = true, .mirror_y = true},
    };
    if (size >= sizeof EPD_EXIF_PREFIX &&
        memcmp(exif, EPD_EXIF_PREFIX, sizeof EPD_EXIF_PREFIX) == 0) {
        exif += sizeof EPD_EXIF_PREFIX;
        size -= sizeof EPD_EXIF_PREFIX;
    }
    const uint32_t value = find_orientation(exif, size);
    return by_value[value < EPD_COUNT(by_value) ? value : 0];
}
