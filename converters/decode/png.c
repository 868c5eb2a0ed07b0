/* SPDX-License-Identifier: MIT */
/* PNG, through libpng. Rows are streamed unless the file is interlaced. */
#include <png.h>
#include <stdlib.h>
#include <string.h>

#include "converters/decode/format.h"
#include "converters/decode/png_chunks.h"
#include "converters/decode/png_unpack.h"

struct png_state {
    png_structp png;
    png_infop info;
    struct epd_buffer unpacked; /* read in place of the file, unless it is empty */
    struct epd_input unpacked_input;
    struct epd_byte_reader reader;
    struct epd_error *error; /* of the call under way */
    bool out_of_memory;      /* libpng would carry on without the colour profile */
    int passes;
    uint8_t *interlaced;
};

static bool recognises(const uint8_t *head, size_t size)
{
    return size >= 4 && memcmp(head, "\x89PNG", 4) == 0;
}

static png_voidp allocate(png_structp png, png_alloc_size_t size)
{
    struct png_state *state = png_get_mem_ptr(png);
    void *memory = malloc(size);
    state->out_of_memory |= !memory;
    return memory;
}

static void release(png_structp png, png_voidp memory)
{
    (void)png;
    free(memory);
}

static void on_error(png_structp png, png_const_charp message)
{
    const struct epd_decoder *decoder = png_get_error_ptr(png);
    const struct png_state *state = decoder->state;
    if (state->out_of_memory)
        (void)epd_fail_memory(state->error);
    else
        epd_decoder_set_damaged(decoder, message, state->error);
    png_longjmp(png, 1);
}

/*
 * libpng only warns of a wrong checksum that it meets after the last row, or in an optional chunk,
 * which it then drops. Without these chunks the picture would be another.
 */
static void on_warning(png_structp png, png_const_charp message)
{
    static const char *const fatal[] = {"IDAT: incorrect data check", "ADLER32", "tRNS: CRC error",
                                        "gAMA: CRC error"};
    for (size_t i = 0; i < EPD_COUNT(fatal); i++)
        if (strstr(message, fatal[i]))
            on_error(png, message);
}

static void read_bytes(png_structp png, png_bytep bytes, size_t count)
{
    struct png_state *state = png_get_io_ptr(png);
    if (!epd_byte_reader_take(&state->reader, bytes, count, state->error))
        png_longjmp(png, 1);
}

static void choose_source(struct png_state *state, const struct epd_input *file)
{
    png_set_read_fn(state->png, state, read_bytes);
    epd_png_unpack(file, &state->unpacked);
    if (state->unpacked.size == 0) {
        state->reader.input = file;
        png_set_crc_action(state->png, PNG_CRC_ERROR_QUIT, PNG_CRC_WARN_DISCARD);
        return;
    }
    epd_input_from_memory(&state->unpacked_input, state->unpacked.data, state->unpacked.size);
    state->reader.input = &state->unpacked_input;
    png_set_crc_action(state->png, PNG_CRC_QUIET_USE, PNG_CRC_QUIET_USE);
#ifdef PNG_IGNORE_ADLER32 /* only saves time; most builds since 1.6.41 lack it */
    png_set_option(state->png, PNG_IGNORE_ADLER32, PNG_OPTION_ON);
#endif
}

static void configure(struct png_state *state)
{
    png_structp png = state->png;
    /* Our own limits have the clearer message. */
    png_set_user_limits(png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
    png_set_option(png, PNG_SKIP_sRGB_CHECK_PROFILE, PNG_OPTION_ON);
    png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_NEVER, NULL, -1);
    png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_AS_DEFAULT, (png_const_bytep) "iCCP", 1);
}

static void choose_colour_space(struct epd_decoder *decoder, double gamma)
{
    const struct png_state *state = decoder->state;
    png_charp name;
    int compression;
    png_bytep profile;
    png_uint_32 profile_bytes;
    if (png_get_iCCP(state->png, state->info, &name, &compression, &profile, &profile_bytes)) {
        epd_buffer_append(&decoder->icc_profile, profile, profile_bytes);
    } else if (gamma > 0) {
        /* libpng does this before it drops to 8 bits, which saves the shadows of a linear file. */
        png_set_gamma(state->png, EPD_PLAIN_GAMMA, gamma);
        decoder->plain_gamma = true;
    }
}

static void choose_pixel_format(struct epd_decoder *decoder)
{
    struct png_state *state = decoder->state;
    png_set_expand(state->png);
    png_set_scale_16(state->png);
    state->passes = png_set_interlace_handling(state->png);
    png_read_update_info(state->png, state->info);
    decoder->pixel_format = epd_pixel_format_of_channels(png_get_channels(state->png, state->info));
}

static bool open_png(struct epd_decoder *decoder, struct epd_error *error)
{
    struct png_state *state = decoder->state;
    state->error = error;
    state->png = png_create_read_struct_2(PNG_LIBPNG_VER_STRING, decoder, on_error, on_warning,
                                          state, allocate, release);
    state->info = png_create_info_struct(state->png);
    if (!state->info)
        return epd_fail_memory(error);
    if (setjmp(png_jmpbuf(state->png)))
        return false;
    choose_source(state, decoder->input);
    configure(state);
    png_read_info(state->png, state->info);
    struct epd_png_facts facts;
    if (!epd_decoder_set_size(decoder, png_get_image_width(state->png, state->info),
                              png_get_image_height(state->png, state->info), error) ||
        !epd_png_read_facts(state->reader.input, &facts, error))
        return false;
    decoder->upright = facts.upright;
    epd_decoder_note_frames(decoder, facts.frames);
    choose_colour_space(decoder, facts.gamma);
    choose_pixel_format(decoder);
    return !state->out_of_memory || epd_fail_memory(error);
}

static bool read_rows(struct epd_decoder *decoder, uint8_t *rows, uint32_t count,
                      struct epd_error *error)
{
    struct png_state *state = decoder->state;
    state->error = error;
    if (setjmp(png_jmpbuf(state->png)))
        return false;
    for (uint32_t y = 0; y < count; y++)
        png_read_row(state->png, rows + y * decoder->row_bytes, NULL);
    return true;
}

static bool start(struct epd_decoder *decoder, struct epd_error *error)
{
    struct png_state *state = decoder->state;
    if (!epd_decoder_confirm_rows(decoder, png_get_rowbytes(state->png, state->info),
                                  png_get_image_height(state->png, state->info), error))
        return false;
    if (state->passes == 1)
        return true;
    state->interlaced = epd_alloc(decoder->size.height, decoder->row_bytes, error);
    if (!state->interlaced)
        return false;
    for (int pass = 0; pass < state->passes; pass++)
        if (!read_rows(decoder, state->interlaced, decoder->size.height, error))
            return false;
    decoder->pixels = state->interlaced;
    return true;
}

static bool finish(struct epd_decoder *decoder, struct epd_error *error)
{
    struct png_state *state = decoder->state;
    state->error = error;
    if (setjmp(png_jmpbuf(state->png)))
        return false;
    png_read_end(state->png, NULL);
    epd_buffer_release(&state->unpacked); /* dithering may reuse it, and fresh memory is slow */
    return true;
}

static void close_png(struct epd_decoder *decoder)
{
    struct png_state *state = decoder->state;
    png_destroy_read_struct(&state->png, &state->info, NULL);
    epd_byte_reader_release(&state->reader);
    epd_buffer_release(&state->unpacked);
    free(state->interlaced);
}

const struct epd_image_format epd_format_png = {
    .name = "PNG",
    .max_pixels = EPD_MAX_IMAGE_PIXELS,
    .state_bytes = sizeof(struct png_state),
    .recognises = recognises,
    .open = open_png,
    .start = start,
    .read_rows = read_rows,
    .finish = finish,
    .close = close_png,
};
