/* SPDX-License-Identifier: MIT */
#include "converters/decode/png_unpack.h"

#include <libdeflate.h>
#include <stdlib.h>
#include <string.h>

#include "converters/decode/bytes.h"

enum {
    /* A larger picture gains more from being dithered while it is still being inflated. */
    MAX_PIXELS = 1 << 17,
    MAX_FILE_BYTES = 4 * MAX_PIXELS,
    MAX_UNPACKED_BYTES = 5 * MAX_PIXELS,
    WIDTH_AT = 16,
    HEIGHT_AT = 20,
    SIZE_END = 24,
    CHUNK_OVERHEAD_BYTES = EPD_PNG_CHUNK_HEADER_BYTES + EPD_PNG_CRC_BYTES,
    STORED_BLOCK_HEADER_BYTES = 5,
    MAX_STORED_BLOCK_BYTES = UINT16_MAX,
};

/* The run of IDAT chunks in a file. */
struct pixel_chunks {
    size_t start, end;
    struct epd_buffer stream;
};

static bool is_small(const struct epd_input *input)
{
    if (input->head_size < SIZE_END || input->size > MAX_FILE_BYTES)
        return false;
    const uint64_t width = epd_be32(input->head + WIDTH_AT);
    return width * epd_be32(input->head + HEIGHT_AT) <= MAX_PIXELS;
}

/* Also verifies the CRC of every chunk. */
static bool gather_pixel_chunks(const struct epd_buffer *file, struct pixel_chunks *pixels)
{
    for (size_t offset = EPD_PNG_SIGNATURE_BYTES; file->size - offset >= CHUNK_OVERHEAD_BYTES;) {
        const size_t length = epd_be32(file->data + offset);
        const uint8_t *data = file->data + offset + EPD_PNG_CHUNK_HEADER_BYTES;
        const uint8_t *name = data - EPD_PNG_NAME_BYTES;
        if (length > file->size - offset - CHUNK_OVERHEAD_BYTES ||
            libdeflate_crc32(0, name, EPD_PNG_NAME_BYTES + length) != epd_be32(data + length))
            return false;
        if (memcmp(name, "IEND", EPD_PNG_NAME_BYTES) == 0)
            return pixels->stream.size > 0 && !pixels->stream.failed;
        const size_t next = offset + CHUNK_OVERHEAD_BYTES + length;
        if (memcmp(name, "IDAT", EPD_PNG_NAME_BYTES) == 0) {
            if (pixels->start == 0)
                pixels->start = offset;
            else if (pixels->end != offset)
                return false;
            pixels->end = next;
            epd_buffer_append(&pixels->stream, data, length);
        }
        offset = next;
    }
    return false;
}

/* Also verifies the stream's Adler-32. */
static bool inflate_whole(const struct epd_buffer *stream, uint8_t *unpacked, size_t *size)
{
    struct libdeflate_decompressor *inflater = libdeflate_alloc_decompressor();
    const bool inflated =
        inflater && libdeflate_zlib_decompress(inflater, stream->data, stream->size, unpacked,
                                               MAX_UNPACKED_BYTES, size) == LIBDEFLATE_SUCCESS;
    libdeflate_free_decompressor(inflater);
    return inflated;
}

/* One IDAT chunk that holds a zlib stream of stored blocks (RFC 1950 and 1951). */
static void append_stored_chunk(struct epd_buffer *copy, const uint8_t *bytes, size_t size)
{
    static const uint8_t zlib_header[] = {0x78, 0x01};
    static const uint8_t no_checksum[EPD_PNG_CRC_BYTES];
    const size_t blocks = EPD_DIV_ROUND_UP(size, MAX_STORED_BLOCK_BYTES);
    const size_t length =
        sizeof zlib_header + blocks * STORED_BLOCK_HEADER_BYTES + size + sizeof no_checksum;
    for (int shift = 24; shift >= 0; shift -= 8)
        epd_buffer_append_byte(copy, (uint8_t)(length >> shift));
    epd_buffer_append_text(copy, "IDAT");
    epd_buffer_append(copy, zlib_header, sizeof zlib_header);
    for (size_t done = 0; done < size; done += MAX_STORED_BLOCK_BYTES) {
        const size_t count = EPD_MIN(size - done, MAX_STORED_BLOCK_BYTES);
        const bool last = done + count == size;
        const uint8_t header[STORED_BLOCK_HEADER_BYTES] = {
            last, (uint8_t)count, (uint8_t)(count >> 8), (uint8_t)~count, (uint8_t)(~count >> 8)};
        epd_buffer_append(copy, header, sizeof header);
        epd_buffer_append(copy, bytes + done, count);
    }
    epd_buffer_append(copy, no_checksum, sizeof no_checksum); /* for the stream */
    epd_buffer_append(copy, no_checksum, sizeof no_checksum); /* for the chunk */
}

void epd_png_unpack(const struct epd_input *input, struct epd_buffer *copy)
{
    if (!is_small(input))
        return;
    struct epd_buffer file = {0};
    struct pixel_chunks pixels = {0};
    struct epd_error ignored;
    size_t size;
    uint8_t *unpacked = malloc(MAX_UNPACKED_BYTES);
    if (unpacked && epd_input_append(input, 0, input->size, &file, &ignored) &&
        gather_pixel_chunks(&file, &pixels) && inflate_whole(&pixels.stream, unpacked, &size)) {
        epd_buffer_append(copy, file.data, pixels.start);
        append_stored_chunk(copy, unpacked, size);
        epd_buffer_append(copy, file.data + pixels.end, file.size - pixels.end);
    }
    if (copy->failed)
        epd_buffer_release(copy);
    free(unpacked);
    epd_buffer_release(&pixels.stream);
    epd_buffer_release(&file);
}
