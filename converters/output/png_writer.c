/* SPDX-License-Identifier: MIT */
/* libpng would compress with zlib, which takes several times as long over a dither's noise. */
#include "converters/output/png_writer.h"

#include <libdeflate.h>
#include <stdlib.h>
#include <string.h>

enum { COLOUR_TYPE_PALETTE = 3, QUICKEST_DEFLATE = 1, TYPE_BYTES = 4 };

static void append_number(struct epd_buffer *png, size_t number)
{
    for (int shift = 24; shift >= 0; shift -= 8)
        epd_buffer_append_byte(png, (uint8_t)(number >> shift));
}

static void append_chunk(struct epd_buffer *png, const char *type, const void *data, size_t size)
{
    append_number(png, size);
    epd_buffer_append(png, type, TYPE_BYTES);
    epd_buffer_append(png, data, size);
    append_number(png, libdeflate_crc32(libdeflate_crc32(0, type, TYPE_BYTES), data, size));
}

static void append_head(struct epd_buffer *png, const struct epd_indexed_picture *picture,
                        uint8_t bits)
{
    _Static_assert(sizeof(struct epd_rgb) == 3, "colours are written as they are");
    uint8_t head[13] = {[8] = bits, [9] = COLOUR_TYPE_PALETTE};
    for (size_t i = 0; i < 4; i++) {
        head[3 - i] = (uint8_t)(picture->width >> 8 * i);
        head[7 - i] = (uint8_t)(picture->height >> 8 * i);
    }
    epd_buffer_append_text(png, "\x89PNG\r\n\x1a\n");
    append_chunk(png, "IHDR", head, sizeof(head));
    append_chunk(png, "PLTE", picture->colours, picture->colour_count * sizeof(struct epd_rgb));
}

/* Into zeroed bytes. */
static void pack_row(const uint8_t *indices, size_t width, uint8_t bits, uint8_t *row)
{
    if (bits == 8) {
        memcpy(row, indices, width);
        return;
    }
    for (size_t x = 0, bit = 0; x < width; x++, bit += bits)
        row[bit / 8] |= (uint8_t)(indices[x] << (8 - bits - bit % 8));
}

bool epd_png_of_indices(const struct epd_indexed_picture *picture, struct epd_buffer *png,
                        struct epd_error *error)
{
    uint8_t bits = 1;
    while (picture->colour_count > 1U << bits)
        bits = (uint8_t)(2 * bits);
    /* Each row starts with a zero, for no filter. */
    const size_t stride = 1 + EPD_DIV_ROUND_UP((size_t)picture->width * bits, 8);
    const size_t size = stride * picture->height;
    struct libdeflate_compressor *compressor = libdeflate_alloc_compressor(QUICKEST_DEFLATE);
    if (!compressor)
        return epd_fail_memory(error);
    const size_t room = libdeflate_zlib_compress_bound(compressor, size);
    uint8_t *rows = epd_alloc(1, size + room, error);
    if (rows) {
        for (size_t y = 0; y < picture->height; y++)
            pack_row(picture->indices + y * picture->width, picture->width, bits,
                     rows + y * stride + 1);
        append_head(png, picture, bits);
        append_chunk(png, "IDAT", rows + size,
                     libdeflate_zlib_compress(compressor, rows, size, rows + size, room));
        append_chunk(png, "IEND", "", 0);
    }
    const bool written = rows && epd_buffer_check(png, error);
    libdeflate_free_compressor(compressor);
    free(rows);
    return written;
}

bool epd_png_of_frame(const struct epd_frame *frame, struct epd_buffer *png,
                      struct epd_error *error)
{
    struct epd_rgb colours[EPD_INK_COUNT];
    for (size_t ink = 0; ink < EPD_INK_COUNT; ink++)
        colours[ink] = epd_ink_nominal((enum epd_ink)ink);
    uint8_t last = EPD_INK_WHITE;
    for (size_t i = 0; i < (size_t)frame->width * frame->height; i++)
        last = EPD_MAX(last, frame->inks[i]);
    const struct epd_indexed_picture picture = {frame->width, frame->height, frame->inks, colours,
                                                last + 1U};
    return epd_png_of_indices(&picture, png, error);
}
