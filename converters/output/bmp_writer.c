/* SPDX-License-Identifier: MIT */
#include "converters/output/bmp_writer.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "converters/decode/bytes.h"

enum { FILE_HEADER_BYTES = 14, INFO_HEADER_BYTES = 40, ENTRY_BYTES = 4, ROW_ALIGN_BITS = 32 };
enum { INDEX_BITS = 4, RGB_BITS = 24 };

/* 125 dpi, as on much of this glass. No paint program chooses it, so it also marks a file as ours.
 */
enum { PIXELS_PER_METRE = 4921, RESOLUTION_AT = 38 };

/* CircuitPython reads the longest header that it knows, and refuses a file that is shorter. */
enum { SHORTEST_FILE_BYTES = 138 };

static void add_number(size_t number, size_t size, struct epd_buffer *bytes)
{
    for (size_t i = 0; i < size; i++)
        epd_buffer_append_byte(bytes, (uint8_t)(number >> i * CHAR_BIT));
}

/* Greys are numbered by their level, since Waveshare's GUI_ReadBmp_4Gray() skips the palette. */
static struct epd_layout indexed_layout(const struct epd_palette *palette)
{
    const bool greys = epd_palette_find(palette, EPD_INK_DARK_GREY) >= 0;
    struct epd_layout layout = {.bits_per_pixel = palette->count > 2 ? INDEX_BITS : 1,
                                .plane_count = 1};
    for (uint8_t i = 0; i < palette->count; i++)
        layout.planes[0].codes[palette->inks[i]] =
            greys ? epd_ink_nominal(palette->inks[i]).g >> INDEX_BITS : i;
    return layout;
}

static void add_headers(const struct epd_frame *frame, size_t bits, size_t entries,
                        size_t pixels_at, size_t image_bytes, struct epd_buffer *bytes)
{
    const size_t planes = 1, reserved = 0, uncompressed = 0;
    const size_t fields[] = {pixels_at + image_bytes,
                             reserved,
                             pixels_at,
                             INFO_HEADER_BYTES,
                             frame->width,
                             frame->height,
                             planes | bits << 16,
                             uncompressed,
                             image_bytes,
                             PIXELS_PER_METRE,
                             PIXELS_PER_METRE,
                             entries,
                             entries};
    epd_buffer_append_text(bytes, "BM");
    for (size_t i = 0; i < EPD_COUNT(fields); i++)
        add_number(fields[i], sizeof(uint32_t), bytes);
}

static void put_colour(enum epd_ink ink, uint8_t *at)
{
    const struct epd_rgb colour = epd_ink_nominal(ink);
    memcpy(at, (uint8_t[]){colour.b, colour.g, colour.r}, RGB_BITS / CHAR_BIT);
}

static void put_rgb_rows(const struct epd_frame *frame, size_t stride, uint8_t *rows)
{
    const uint8_t *inks = frame->inks;
    for (size_t y = frame->height; y-- > 0;)
        for (size_t x = 0; x < frame->width; x++)
            put_colour(*inks++, rows + y * stride + x * (RGB_BITS / CHAR_BIT));
}

static bool put_indexed_rows(const struct epd_frame *frame, const struct epd_layout *layout,
                             size_t stride, uint8_t *rows, struct epd_error *error)
{
    const size_t row_bytes = epd_layout_row_bytes(layout, frame->width);
    uint8_t *raster = epd_alloc(frame->height, row_bytes, error);
    if (!raster)
        return false;
    epd_pack(layout, frame, raster);
    for (size_t y = 0; y < frame->height; y++)
        memcpy(rows + (frame->height - 1 - y) * stride, raster + y * row_bytes, row_bytes);
    free(raster);
    return true;
}

bool epd_write_bmp(const struct epd_document *document, struct epd_buffer *contents,
                   struct epd_error *error)
{
    const struct epd_frame *frame = document->assets->frame;
    const struct epd_palette *palette = document->recipe->packing.palette;
    const struct epd_layout layout = indexed_layout(palette);
    const bool rgb = document->recipe->format == EPD_FILE_BMP24;
    const size_t bits = rgb ? RGB_BITS : layout.bits_per_pixel;
    /* The palette is always full, as M5GFX and GxEPD2's examples take it to be. */
    const size_t entries = rgb ? 0 : (size_t)1 << bits;
    const size_t stride = EPD_DIV_ROUND_UP(frame->width * bits, ROW_ALIGN_BITS) * sizeof(uint32_t);
    const size_t image_bytes = stride * frame->height;
    const size_t palette_at = FILE_HEADER_BYTES + INFO_HEADER_BYTES;
    const size_t size =
        EPD_MAX(palette_at + entries * ENTRY_BYTES + image_bytes, SHORTEST_FILE_BYTES);

    add_headers(frame, bits, entries, size - image_bytes, image_bytes, contents);
    uint8_t *body = epd_buffer_extend(contents, size - palette_at);
    if (!body)
        return epd_fail_memory(error);
    memset(body, 0, size - palette_at);
    uint8_t *rows = body + (size - palette_at - image_bytes);
    if (rgb) {
        put_rgb_rows(frame, stride, rows);
        return true;
    }
    for (size_t i = 0; i < palette->count; i++)
        put_colour(palette->inks[i], body + layout.planes[0].codes[palette->inks[i]] * ENTRY_BYTES);
    return put_indexed_rows(frame, &layout, stride, rows, error);
}

bool epd_is_our_bmp(const uint8_t *bytes, size_t size)
{
    return size >= SHORTEST_FILE_BYTES &&
           epd_le32(bytes + FILE_HEADER_BYTES) == INFO_HEADER_BYTES &&
           epd_le32(bytes + RESOLUTION_AT) == PIXELS_PER_METRE;
}
