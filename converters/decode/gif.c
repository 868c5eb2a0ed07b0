/* SPDX-License-Identifier: MIT */
/* GIF, through stb_image. An animation gives its first frame. */
#include <string.h>

#include "converters/decode/bytes.h"
#include "converters/decode/stb.h"

enum {
    SIGNATURE_BYTES = 6,
    SCREEN_WIDTH_AT = 6,
    SCREEN_HEIGHT_AT = 8,
    SCREEN_FLAGS_AT = 10,
    SCREEN_BACKGROUND_AT = 11,
    SCREEN_BYTES = 13,

    BLOCK_EXTENSION = 0x21,
    BLOCK_FRAME = 0x2c,
    BLOCK_TRAILER = 0x3b,
    LABEL_GRAPHIC_CONTROL = 0xf9,
    GRAPHIC_CONTROL_BYTES = 4,

    FRAME_WIDTH_AT = 4,
    FRAME_HEIGHT_AT = 6,
    FRAME_FLAGS_AT = 8,
    FRAME_BYTES = 9,
    FLAG_PALETTE = 0x80,
    FLAGS_PALETTE_SIZE = 0x07,

    MAX_INDEX_BITS = 8,
    MAX_CODE_BITS = 12,
    MAX_CODES = 1 << MAX_CODE_BITS,
};

struct cursor {
    const uint8_t *next, *end;
};

/* Follows an LZW stream only as far as the lengths of its strings. */
struct lzw_count {
    unsigned index_bits, code_bits;
    uint32_t bits, bit_count;
    uint32_t next_code;
    uint16_t previous_length; /* 0 after a clear code */
    bool ended;
    uint64_t pixels;
    uint16_t lengths[MAX_CODES];
};

static bool recognises(const uint8_t *head, size_t size)
{
    return size >= SIGNATURE_BYTES && (memcmp(head, "GIF87a", SIGNATURE_BYTES) == 0 ||
                                       memcmp(head, "GIF89a", SIGNATURE_BYTES) == 0);
}

/* NULL if the file ends first. */
static const uint8_t *take(struct cursor *cursor, size_t count)
{
    if (count > (size_t)(cursor->end - cursor->next))
        return NULL;
    cursor->next += count;
    return cursor->next - count;
}

static bool skip_palette(struct cursor *cursor, uint8_t flags)
{
    return !(flags & FLAG_PALETTE) || take(cursor, 3 * ((size_t)2 << (flags & FLAGS_PALETTE_SIZE)));
}

static void clear_codes(struct lzw_count *lzw)
{
    lzw->code_bits = lzw->index_bits + 1;
    lzw->next_code = (1U << lzw->index_bits) + 2;
    lzw->previous_length = 0;
}

static void count_code(struct lzw_count *lzw, uint32_t code)
{
    const uint32_t clear = 1U << lzw->index_bits;
    if (code == clear) {
        clear_codes(lzw);
        return;
    }
    if (lzw->previous_length > 0 && lzw->next_code < MAX_CODES) {
        lzw->lengths[lzw->next_code++] = (uint16_t)(lzw->previous_length + 1);
        if (lzw->next_code == 1U << lzw->code_bits && lzw->code_bits < MAX_CODE_BITS)
            lzw->code_bits++;
    }
    lzw->ended = code == clear + 1 || code >= lzw->next_code;
    if (lzw->ended)
        return;
    lzw->previous_length = code < clear ? 1 : lzw->lengths[code];
    lzw->pixels += lzw->previous_length;
}

static void count_byte(struct lzw_count *lzw, uint8_t byte)
{
    lzw->bits |= (uint32_t)byte << lzw->bit_count;
    lzw->bit_count += 8;
    while (!lzw->ended && lzw->bit_count >= lzw->code_bits) {
        const uint32_t code = lzw->bits & ((1U << lzw->code_bits) - 1);
        lzw->bits >>= lzw->code_bits;
        lzw->bit_count -= lzw->code_bits;
        count_code(lzw, code);
    }
}

/* Data comes in pieces, each after its length, up to an empty one. */
static bool walk_pieces(struct cursor *cursor, struct lzw_count *lzw, struct epd_error *error)
{
    for (;;) {
        const uint8_t *length = take(cursor, 1);
        const uint8_t *piece = length ? take(cursor, *length) : NULL;
        if (!piece)
            return epd_fail_cut_off(error);
        if (*length == 0)
            return true;
        for (size_t i = 0; !lzw->ended && i < *length; i++)
            count_byte(lzw, piece[i]);
    }
}

static bool walk_frame(const struct epd_decoder *decoder, struct cursor *cursor, bool first,
                       struct epd_error *error)
{
    const uint8_t *frame = take(cursor, FRAME_BYTES);
    const uint8_t *index_bits =
        frame && skip_palette(cursor, frame[FRAME_FLAGS_AT]) ? take(cursor, 1) : NULL;
    if (!index_bits)
        return epd_fail_cut_off(error);
    const uint64_t pixels =
        (uint64_t)epd_le16(frame + FRAME_WIDTH_AT) * epd_le16(frame + FRAME_HEIGHT_AT);
    if (first && (*index_bits < 1 || *index_bits > MAX_INDEX_BITS || pixels == 0))
        return epd_fail_damaged(decoder, "its first frame has a bad header", error);
    struct lzw_count lzw = {.index_bits = EPD_MIN(*index_bits, MAX_INDEX_BITS), .ended = !first};
    clear_codes(&lzw);
    if (!walk_pieces(cursor, &lzw, error))
        return false;
    return !first || lzw.pixels >= pixels ||
           epd_fail_damaged(decoder, "some of its pixels are missing", error);
}

static bool walk_extension(const struct epd_decoder *decoder, struct cursor *cursor,
                           struct epd_error *error)
{
    const uint8_t *label = take(cursor, 1);
    if (!label)
        return epd_fail_cut_off(error);
    if (!walk_pieces(cursor, &(struct lzw_count){.ended = true}, error))
        return false;
    /* stb_image would lose its place here, and take unchecked bytes for a frame. */
    return *label != LABEL_GRAPHIC_CONTROL || label[1] == GRAPHIC_CONTROL_BYTES ||
           epd_fail_damaged(decoder, "a control block has the wrong length", error);
}

static bool check_whole(const struct epd_decoder *decoder, const struct epd_buffer *file,
                        size_t *frames, struct epd_error *error)
{
    struct cursor cursor = {file->data + SCREEN_BYTES, file->data + file->size};
    if (!skip_palette(&cursor, file->data[SCREEN_FLAGS_AT]))
        return epd_fail_cut_off(error);
    for (*frames = 0;;) {
        const uint8_t *block = take(&cursor, 1);
        if (!block)
            return epd_fail_cut_off(error);
        if (*block == BLOCK_TRAILER)
            return *frames > 0 || epd_fail_damaged(decoder, "it has no frame", error);
        if (*block != BLOCK_FRAME && *block != BLOCK_EXTENSION)
            return epd_fail_damaged(decoder, "a block is of no known kind", error);
        if (*block == BLOCK_FRAME ? !walk_frame(decoder, &cursor, (*frames)++ == 0, error)
                                  : !walk_extension(decoder, &cursor, error))
            return false;
    }
}

static bool open_gif(struct epd_decoder *decoder, struct epd_error *error)
{
    struct epd_stb *stb = decoder->state;
    const struct epd_input *input = decoder->input;
    uint8_t screen[SCREEN_BYTES];
    if (!epd_input_read(input, 0, screen, sizeof screen, error) ||
        !epd_decoder_set_size(decoder, epd_le16(screen + SCREEN_WIDTH_AT),
                              epd_le16(screen + SCREEN_HEIGHT_AT), error) ||
        !epd_input_append(input, 0, input->size, &stb->file, error))
        return false;
    /* Browsers leave transparent what no frame covers. With any other index stb_image paints it. */
    stb->file.data[SCREEN_BACKGROUND_AT] = 0;
    decoder->pixel_format = EPD_PIXELS_RGB_ALPHA;
    size_t frames;
    if (!check_whole(decoder, &stb->file, &frames, error))
        return false;
    epd_decoder_note_frames(decoder, frames);
    return true;
}

const struct epd_image_format epd_format_gif = {
    .name = "GIF",
    /* stb_image fills nine bytes for each pixel of the screen, however small the frame. */
    .max_pixels = EPD_MAX_IMAGE_PIXELS / 4,
    .state_bytes = sizeof(struct epd_stb),
    .recognises = recognises,
    .open = open_gif,
    .start = epd_stb_decode,
    .close = epd_stb_close,
};
