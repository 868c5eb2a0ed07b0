/* SPDX-License-Identifier: MIT */
/* Numbers as files store them. */
#ifndef EPD_DECODE_BYTES_H
#define EPD_DECODE_BYTES_H

#include <stdint.h>

static inline uint16_t epd_le16(const uint8_t *bytes)
{
    return (uint16_t)(bytes[0] | bytes[1] << 8);
}

static inline uint32_t epd_le32(const uint8_t *bytes)
{
    return epd_le16(bytes) | (uint32_t)epd_le16(bytes + 2) << 16;
}

static inline uint16_t epd_be16(const uint8_t *bytes)
{
    return (uint16_t)(bytes[0] << 8 | bytes[1]);
}

static inline uint32_t epd_be32(const uint8_t *bytes)
{
    return (uint32_t)epd_be16(bytes) << 16 | epd_be16(bytes + 2);
}

#endif
