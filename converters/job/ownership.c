/* SPDX-License-Identifier: MIT */
#include "converters/job/ownership.h"

#include <string.h>
#include <sys/stat.h>

#include "converters/decode/bytes.h"
#include "converters/output/bmp_writer.h"
#include "converters/output/legend.h"
#include "lib/base/file.h"

/* A palette, and no kind of chunk more than that takes: editors and cameras all add some. */
static bool is_our_png(const uint8_t *bytes, size_t size)
{
    enum { SIGNATURE_BYTES = 8, TYPE_AT = 4, TYPE_BYTES = 4, CHUNK_FRAME_BYTES = 12 };
    static const char *const types[] = {"IHDR", "PLTE", "IDAT", "IEND"};
    uint64_t at = SIGNATURE_BYTES;
    for (size_t i = 0; i < EPD_COUNT(types); i++) {
        const uint64_t first = at;
        while (at + CHUNK_FRAME_BYTES <= size &&
               memcmp(bytes + at + TYPE_AT, types[i], TYPE_BYTES) == 0)
            at += (uint64_t)epd_be32(bytes + at) + CHUNK_FRAME_BYTES;
        if (at == first)
            return false;
    }
    return at == size;
}

static bool (*const recognisers[])(const uint8_t *bytes, size_t size) = {
    [EPD_FILE_C] = epd_is_our_header,   [EPD_FILE_PYTHON] = epd_is_our_header,
    [EPD_FILE_XBM] = epd_is_our_header, [EPD_FILE_PNG] = is_our_png,
    [EPD_FILE_BMP] = epd_is_our_bmp,    [EPD_FILE_BMP24] = epd_is_our_bmp,
};

bool epd_check_is_ours(const char *path, enum epd_file_format format, struct epd_error *error)
{
    struct stat status;
    if (format >= EPD_COUNT(recognisers) || !recognisers[format] || stat(path, &status) != 0 ||
        !S_ISREG(status.st_mode) || status.st_size == 0)
        return true;
    struct epd_buffer old = {0};
    const bool ours =
        epd_file_read(path, (size_t)status.st_size, &old, error) &&
        (recognisers[format](old.data, old.size) ||
         epd_fail(error, EPD_ERROR_DATA,
                  "%s: epd-convert did not make this file, and will not replace it; choose another "
                  "name for the output, or move the file away",
                  path));
    epd_buffer_release(&old);
    return ours;
}
