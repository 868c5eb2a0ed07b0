/* SPDX-License-Identifier: MIT */
/* Each code is two bytes: a count and the index to repeat, or zero and an escape. */
#include "converters/decode/bmp_rle.h"

#include "converters/decode/format.h"

enum { CODE_BYTES = 2, ESCAPE_END_OF_ROW = 0, ESCAPE_END_OF_PICTURE = 1, ESCAPE_MOVE = 2 };

struct pen {
    uint8_t *indices;
    size_t row_bytes;
    struct epd_size size;
    unsigned pixel_bits;
    uint64_t x, y;
};

/* Paints from `bytes`, or from its first byte over and over. Fails outside the picture. */
static bool paint(struct pen *pen, const uint8_t *bytes, size_t count, bool repeat)
{
    /* Some writers also code the padding at the end of each row. */
    const uint64_t pixels_per_word = 32 / pen->pixel_bits;
    const uint64_t padded = EPD_DIV_ROUND_UP(pen->size.width, pixels_per_word) * pixels_per_word;
    if (pen->y >= pen->size.height || pen->x + count > padded)
        return false;
    for (size_t i = 0; pen->indices && i < count && pen->x + i < pen->size.width; i++) {
        const uint8_t byte = bytes[repeat ? 0 : i * pen->pixel_bits / 8];
        const uint8_t nibble = i % 2 == 0 ? byte >> 4 : byte & 0x0f;
        pen->indices[pen->y * pen->row_bytes + pen->x + i] = pen->pixel_bits == 8 ? byte : nibble;
    }
    pen->x += count;
    return true;
}

static size_t operand_bytes(const uint8_t *code, unsigned pixel_bits)
{
    if (code[0] != 0 || code[1] < ESCAPE_MOVE)
        return 0;
    if (code[1] == ESCAPE_MOVE)
        return CODE_BYTES;
    return (size_t)EPD_DIV_ROUND_UP(code[1] * pixel_bits, 8 * CODE_BYTES) * CODE_BYTES;
}

static bool obey(struct pen *pen, const uint8_t *code)
{
    const uint8_t *operands = code + CODE_BYTES;
    if (code[0] != 0)
        return paint(pen, code + 1, code[0], true);
    if (code[1] > ESCAPE_MOVE)
        return paint(pen, operands, code[1], false);
    pen->x = code[1] == ESCAPE_END_OF_ROW ? 0 : pen->x + operands[0];
    pen->y += code[1] == ESCAPE_END_OF_ROW ? 1 : operands[1];
    return true;
}

bool epd_bmp_expand_runs(const struct epd_decoder *decoder, const struct epd_buffer *codes,
                         unsigned pixel_bits, uint8_t *indices, size_t row_bytes,
                         struct epd_error *error)
{
    struct pen pen = {.row_bytes = row_bytes, .size = decoder->size, .pixel_bits = pixel_bits};
    pen.indices = indices;
    for (size_t offset = 0; offset + CODE_BYTES <= codes->size;) {
        const uint8_t *code = codes->data + offset;
        if (code[0] == 0 && code[1] == ESCAPE_END_OF_PICTURE)
            return true;
        offset += CODE_BYTES + operand_bytes(code, pixel_bits);
        if (offset <= codes->size && !obey(&pen, code))
            return epd_fail_damaged(decoder, "a run of pixels lies outside the picture", error);
    }
    return epd_fail_cut_off(error);
}
