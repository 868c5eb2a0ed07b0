/* SPDX-License-Identifier: MIT */
/* TGA, through stb_image. It has no signature, so a header that makes sense must do. */
#include <string.h>

#include "converters/decode/bytes.h"
#include "converters/decode/stb.h"

enum {
    ID_LENGTH_AT = 0,
    HAS_PALETTE_AT = 1,
    TYPE_AT = 2,
    PALETTE_FIRST_AT = 3,
    PALETTE_COUNT_AT = 5,
    PALETTE_BITS_AT = 7,
    WIDTH_AT = 12,
    HEIGHT_AT = 14,
    PIXEL_BITS_AT = 16,
    DESCRIPTOR_AT = 17,
    HEADER_BYTES = 18,

    TYPE_INDEXED = 1,
    TYPE_COLOUR = 2,
    TYPE_GREY = 3,
    TYPE_RUN_LENGTH = 8,

    DESCRIPTOR_ALPHA_BITS = 0x0f,
    DESCRIPTOR_RIGHT_TO_LEFT = 0x10,
    DESCRIPTOR_RESERVED = 0xc0,

    PACKET_REPEATS = 0x80,
    PACKET_LENGTH = 0x7f,
    RGBA_BYTES = 4,
};

static bool is_colour_depth(uint8_t bits)
{
    return bits == 15 || bits == 16 || bits == 24 || bits == 32;
}

static bool recognises(const uint8_t *head, size_t size)
{
    if (size < HEADER_BYTES || (head[DESCRIPTOR_AT] & DESCRIPTOR_RESERVED) ||
        epd_le16(head + WIDTH_AT) == 0 || epd_le16(head + HEIGHT_AT) == 0)
        return false;
    const uint8_t bits = head[PIXEL_BITS_AT];
    switch (head[TYPE_AT] & ~TYPE_RUN_LENGTH) {
    case TYPE_INDEXED:
        return head[HAS_PALETTE_AT] == 1 && is_colour_depth(head[PALETTE_BITS_AT]) &&
               epd_le16(head + PALETTE_COUNT_AT) > 0 && (bits == 8 || bits == 16);
    case TYPE_COLOUR:
        return head[HAS_PALETTE_AT] == 0 && is_colour_depth(bits);
    case TYPE_GREY:
        return head[HAS_PALETTE_AT] == 0 && (bits == 8 || bits == 16);
    default:
        return false;
    }
}

static bool holds_every_pixel(const struct epd_buffer *file, struct epd_size size)
{
    const uint8_t *header = file->data;
    const uint64_t pixel_bytes = EPD_DIV_ROUND_UP(header[PIXEL_BITS_AT], 8U);
    const uint64_t pixels = (uint64_t)size.width * size.height;
    uint64_t offset = HEADER_BYTES + (uint64_t)header[ID_LENGTH_AT];
    if (header[HAS_PALETTE_AT])
        offset +=
            epd_le16(header + PALETTE_COUNT_AT) * EPD_DIV_ROUND_UP(header[PALETTE_BITS_AT], 8U);
    if (!(header[TYPE_AT] & TYPE_RUN_LENGTH))
        return offset + pixels * pixel_bytes <= file->size;
    for (uint64_t seen = 0; seen < pixels;) {
        if (offset >= file->size)
            return false;
        const uint8_t packet = file->data[offset];
        const uint64_t length = (packet & PACKET_LENGTH) + 1U;
        offset += 1 + (packet & PACKET_REPEATS ? 1 : length) * pixel_bytes;
        seen += length;
    }
    return offset <= file->size;
}

static bool open_tga(struct epd_decoder *decoder, struct epd_error *error)
{
    struct epd_stb *stb = decoder->state;
    const struct epd_input *input = decoder->input;
    const uint8_t *header = input->head;
    if (header[HAS_PALETTE_AT] && epd_le16(header + PALETTE_FIRST_AT) != 0)
        return epd_fail_unsupported("TGA whose palette does not start at 0", error);
    decoder->upright.mirror_x = header[DESCRIPTOR_AT] & DESCRIPTOR_RIGHT_TO_LEFT;
    decoder->pixel_format = EPD_PIXELS_RGB_ALPHA;
    if (!epd_decoder_set_size(decoder, epd_le16(header + WIDTH_AT), epd_le16(header + HEIGHT_AT),
                              error) ||
        !epd_input_append(input, 0, input->size, &stb->file, error))
        return false;
    return holds_every_pixel(&stb->file, decoder->size) || epd_fail_cut_off(error);
}

/* Writers disagree on a fourth byte that the header does not declare: all zeros is padding. */
static void ignore_blank_alpha(uint8_t *rgba, size_t pixels)
{
    for (size_t i = 1; i <= pixels; i++)
        if (rgba[i * RGBA_BYTES - 1] != 0)
            return;
    for (size_t i = 1; i <= pixels; i++)
        rgba[i * RGBA_BYTES - 1] = UINT8_MAX;
}

static bool start(struct epd_decoder *decoder, struct epd_error *error)
{
    const struct epd_stb *stb = decoder->state;
    if (!epd_stb_decode(decoder, error))
        return false;
    if (!(decoder->input->head[DESCRIPTOR_AT] & DESCRIPTOR_ALPHA_BITS))
        ignore_blank_alpha(stb->pixels, (size_t)decoder->size.width * decoder->size.height);
    return true;
}

const struct epd_image_format epd_format_tga = {
    .name = "TGA",
    .max_pixels = EPD_MAX_IMAGE_PIXELS,
    .state_bytes = sizeof(struct epd_stb),
    .recognises = recognises,
    .open = open_tga,
    .start = start,
    .close = epd_stb_close,
};
