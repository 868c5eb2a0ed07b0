/* SPDX-License-Identifier: MIT */
#include "converters/decode/png_chunks.h"

#include <string.h>

#include "converters/decode/bytes.h"
#include "converters/decode/exif.h"

enum {
    MAX_EXIF_BYTES = 1 << 20,
    GAMMA_ONE = 100000,
    /* Near 1/2.2 it is how writers say sRGB. */
    MIN_SRGB_GAMMA = 43500,
    MAX_SRGB_GAMMA = 47500,
    /* libpng fails beyond these, and no real picture comes near. */
    MIN_GAMMA = GAMMA_ONE / 100,
    MAX_GAMMA = GAMMA_ONE * 100,
};

struct chunk {
    uint64_t offset; /* of its data; 0 if there is no such chunk */
    uint32_t length;
};

enum { EXIF, SRGB, GAMMA, ANIMATION, PIXELS, KINDS };

/* The first of each kind. */
static bool find_chunks(const struct epd_input *input, struct chunk found[KINDS],
                        struct epd_error *error)
{
    static const char *const names[KINDS] = {
        [EXIF] = "eXIf", [SRGB] = "sRGB", [GAMMA] = "gAMA", [ANIMATION] = "acTL", [PIXELS] = "IDAT",
    };
    for (uint64_t offset = EPD_PNG_SIGNATURE_BYTES;;) {
        uint8_t header[EPD_PNG_CHUNK_HEADER_BYTES];
        if (!epd_input_read(input, offset, header, sizeof header, error))
            return false;
        const struct chunk chunk = {offset + sizeof header, epd_be32(header)};
        const uint8_t *name = header + sizeof chunk.length;
        if (memcmp(name, "IEND", EPD_PNG_NAME_BYTES) == 0)
            return true;
        for (size_t kind = 0; kind < KINDS; kind++) {
            const bool in_time = kind == EXIF || found[PIXELS].offset == 0;
            if (in_time && !found[kind].offset && !memcmp(name, names[kind], EPD_PNG_NAME_BYTES))
                found[kind] = chunk;
        }
        offset = chunk.offset + chunk.length + EPD_PNG_CRC_BYTES;
    }
}

/* 0 if the chunk does not start with one. */
static bool read_number(const struct epd_input *input, struct chunk chunk, uint32_t *number,
                        struct epd_error *error)
{
    uint8_t bytes[sizeof *number] = {0};
    const bool read = chunk.length < sizeof bytes ||
                      epd_input_read(input, chunk.offset, bytes, sizeof bytes, error);
    *number = epd_be32(bytes);
    return read;
}

static bool read_orientation(const struct epd_input *input, struct chunk chunk,
                             struct epd_orientation *upright, struct epd_error *error)
{
    struct epd_buffer exif = {0};
    const bool read =
        chunk.length == 0 ||
        epd_input_append(input, chunk.offset, EPD_MIN(chunk.length, MAX_EXIF_BYTES), &exif, error);
    *upright = epd_exif_orientation(exif.data, read ? exif.size : 0);
    epd_buffer_release(&exif);
    return read;
}

bool epd_png_read_facts(const struct epd_input *input, struct epd_png_facts *facts,
                        struct epd_error *error)
{
    struct chunk chunks[KINDS] = {0};
    uint32_t gamma;
    if (!find_chunks(input, chunks, error) || !read_number(input, chunks[GAMMA], &gamma, error))
        return false;
    const bool srgb = chunks[SRGB].offset || (gamma >= MIN_SRGB_GAMMA && gamma <= MAX_SRGB_GAMMA);
    const bool usable = gamma >= MIN_GAMMA && gamma <= MAX_GAMMA;
    facts->gamma = usable && !srgb ? gamma / (double)GAMMA_ONE : 0;
    return read_number(input, chunks[ANIMATION], &facts->frames, error) &&
           read_orientation(input, chunks[EXIF], &facts->upright, error);
}
