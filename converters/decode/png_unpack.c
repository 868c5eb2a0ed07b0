/* SPDX-License-Identifier: MIT */
/* Fresh memory costs as much as inflating does, so bytes are moved in place rather than copied. */
#include "converters/decode/png_unpack.h"

#include <libdeflate.h>
#include <string.h>

#include "converters/decode/bytes.h"
#include "converters/decode/png_chunks.h"

enum {
    WIDTH_AT = 16,
    HEIGHT_AT = 20,
    DEPTH_AT = 24,
    TYPE_AT = 25,
    CHUNK_OVERHEAD_BYTES = EPD_PNG_CHUNK_HEADER_BYTES + EPD_PNG_CRC_BYTES,
    ZLIB_HEADER_BYTES = 2,
    ADLER_BYTES = 4,
    BLOCK_HEADER_BYTES = 5,
    MAX_BLOCK_BYTES = UINT16_MAX,
};

/* The run of IDAT chunks in a file. */
struct pixel_chunks {
    size_t start, end;
    size_t stream_bytes; /* their data, joined at `start` */
};

/* No less than the filtered rows of every pass take; 0 if the picture is too large. */
static size_t room_for_pixels(const struct epd_input *input)
{
    static const uint8_t channels_by_type[] = {1, 0, 3, 1, 2, 0, 4};
    const uint8_t *head = input->head;
    if (input->head_size <= TYPE_AT || head[TYPE_AT] >= sizeof channels_by_type)
        return 0;
    const uint64_t pixel_bits = (uint64_t)head[DEPTH_AT] * channels_by_type[head[TYPE_AT]];
    /* Interlacing makes up to two rows of each, with a filter byte and a part of a byte apiece. */
    const uint64_t row_bytes = epd_be32(head + WIDTH_AT) * pixel_bits / 8 + 4;
    const uint64_t rows = epd_be32(head + HEIGHT_AT) + UINT64_C(1);
    return row_bytes <= EPD_PNG_MAX_UNPACKED_BYTES / rows ? (size_t)(row_bytes * rows) : 0;
}

/* Also verifies the CRC of every chunk. */
static bool join_pixel_chunks(struct epd_buffer *file, struct pixel_chunks *pixels)
{
    for (size_t offset = EPD_PNG_SIGNATURE_BYTES; file->size - offset >= CHUNK_OVERHEAD_BYTES;) {
        const size_t length = epd_be32(file->data + offset);
        const uint8_t *data = file->data + offset + EPD_PNG_CHUNK_HEADER_BYTES;
        const uint8_t *name = data - EPD_PNG_NAME_BYTES;
        if (length > file->size - offset - CHUNK_OVERHEAD_BYTES ||
            libdeflate_crc32(0, name, EPD_PNG_NAME_BYTES + length) != epd_be32(data + length))
            return false;
        if (memcmp(name, "IEND", EPD_PNG_NAME_BYTES) == 0)
            return pixels->stream_bytes > 0;
        const size_t next = offset + CHUNK_OVERHEAD_BYTES + length;
        if (memcmp(name, "IDAT", EPD_PNG_NAME_BYTES) == 0) {
            if (pixels->start == 0)
                pixels->start = offset;
            else if (pixels->end != offset)
                return false;
            pixels->end = next;
            memmove(file->data + pixels->start + pixels->stream_bytes, data, length);
            pixels->stream_bytes += length;
        }
        offset = next;
    }
    return false;
}

/* Returns the size, or 0. Verifies the Adler-32, which must be the end of the stream. */
static size_t inflate_whole(const uint8_t *stream, size_t stream_bytes, uint8_t *rows, size_t room)
{
    struct libdeflate_decompressor *inflater = libdeflate_alloc_decompressor();
    size_t used, size;
    const bool inflated =
        inflater && libdeflate_zlib_decompress_ex(inflater, stream, stream_bytes, rows, room, &used,
                                                  &size) == LIBDEFLATE_SUCCESS;
    libdeflate_free_decompressor(inflater);
    return inflated && used == stream_bytes ? size : 0;
}

static size_t stored_bytes(size_t size)
{
    return size + EPD_DIV_ROUND_UP(size, MAX_BLOCK_BYTES) * BLOCK_HEADER_BYTES;
}

/* Moves the rows down to `blocks`, as the stored blocks of RFC 1951. */
static void store_in_blocks(uint8_t *blocks, const uint8_t *rows, size_t size)
{
    for (size_t done = 0; done < size; done += MAX_BLOCK_BYTES) {
        const size_t count = EPD_MIN(size - done, MAX_BLOCK_BYTES);
        const bool last = done + count == size;
        const uint8_t header[BLOCK_HEADER_BYTES] = {last, (uint8_t)count, (uint8_t)(count >> 8),
                                                    (uint8_t)~count, (uint8_t)(~count >> 8)};
        memcpy(blocks, header, sizeof header);
        memmove(blocks + sizeof header, rows + done, count);
        blocks += sizeof header + count;
    }
}

static bool write_copy(const struct epd_buffer *file, struct pixel_chunks pixels, size_t room,
                       struct epd_buffer *copy)
{
    /* The smallest window of RFC 1950, since zlib keeps a copy of it. */
    static const uint8_t header[] = {0, 0, 0, 0, 'I', 'D', 'A', 'T', 0x08, 0x1d};
    const uint8_t *stream = file->data + pixels.start;
    const size_t tail_bytes = EPD_PNG_CRC_BYTES + file->size - pixels.end;
    const size_t blocks_at = pixels.start + sizeof header;
    if (!epd_buffer_extend(copy, blocks_at + stored_bytes(room) + ADLER_BYTES + tail_bytes))
        return false;
    uint8_t *rows = copy->data + blocks_at + stored_bytes(room) - room;
    const size_t size = inflate_whole(stream, pixels.stream_bytes, rows, room);
    if (size == 0)
        return false;
    memcpy(copy->data, file->data, pixels.start);
    memcpy(copy->data + pixels.start, header, sizeof header);
    const size_t length = ZLIB_HEADER_BYTES + stored_bytes(size) + ADLER_BYTES;
    for (size_t i = 0; i < sizeof(uint32_t); i++)
        copy->data[pixels.start + i] = (uint8_t)(length >> (24 - 8 * i));
    store_in_blocks(copy->data + blocks_at, rows, size);
    epd_buffer_truncate(copy, blocks_at + stored_bytes(size));
    epd_buffer_append(copy, stream + pixels.stream_bytes - ADLER_BYTES, ADLER_BYTES);
    epd_buffer_append(copy, file->data + file->size - tail_bytes, tail_bytes);
    return true;
}

void epd_png_unpack(const struct epd_input *input, struct epd_buffer *copy)
{
    const size_t room = room_for_pixels(input);
    if (room == 0 || input->size > EPD_PNG_MAX_UNPACKED_BYTES)
        return;
    struct epd_buffer file = {0};
    struct pixel_chunks pixels = {0};
    struct epd_error ignored;
    if (!epd_input_append(input, 0, input->size, &file, &ignored) ||
        !join_pixel_chunks(&file, &pixels) || !write_copy(&file, pixels, room, copy))
        epd_buffer_release(copy);
    epd_buffer_release(&file);
}
