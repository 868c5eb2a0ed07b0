/* SPDX-License-Identifier: MIT */
#include "converters/decode/decoder.h"

#include <stdlib.h>
#include <string.h>

#include "converters/decode/foreign.h"
#include "converters/decode/format.h"

/* An AVIF file may also pass for HEIC. TGA has no signature, so it comes last. */
static const struct epd_image_format *const formats[] = {
    &epd_format_png,  &epd_format_jpeg, &epd_format_svg, &epd_format_webp, &epd_format_avif,
    &epd_format_heic, &epd_format_bmp,  &epd_format_gif, &epd_format_pnm,  &epd_format_tga,
};

static bool refuse(const struct epd_input *input, struct epd_error *error)
{
    if (input->size == 0)
        return epd_fail(error, EPD_ERROR_DATA, "the file is empty; check what made it");
    if (epd_is_web_page(input->head, input->head_size))
        return epd_fail(error, EPD_ERROR_DATA,
                        "this is a web page, not an image; download the image that it shows");
    const struct epd_foreign_format *foreign = epd_foreign_format_of(input->head, input->head_size);
    if (foreign)
        return epd_fail(error, EPD_ERROR_DATA,
                        "%s files are not supported; pipe it in as another format, for instance: "
                        "%s | epd-convert - ...",
                        foreign->name, foreign->command);
    if (epd_looks_like_an_array(input->head, input->head_size))
        return epd_fail(error, EPD_ERROR_DATA,
                        "this is no image, but looks like an array in source code; to turn that "
                        "back into a picture, give epd-convert --from source");
    epd_error_set(error, EPD_ERROR_DATA, "not an image in a known format; use ");
    for (size_t i = 0; i < EPD_COUNT(formats); i++) {
        const char *separator = i + 1 < EPD_COUNT(formats) ? ", " : " or ";
        epd_error_append(error, "%s%s", i == 0 ? "" : separator, formats[i]->name);
    }
    epd_error_append(error, ". For a panel's packed bytes, give epd-convert --from bin");
    return false;
}

static const struct epd_image_format *recognise(const struct epd_input *input)
{
    for (size_t i = 0; i < EPD_COUNT(formats); i++)
        if (formats[i]->recognises(input->head, input->head_size))
            return formats[i];
    return NULL;
}

bool epd_decoder_open(struct epd_decoder *decoder, struct epd_input *input, struct epd_error *error)
{
    *decoder = (struct epd_decoder){
        .max_shrink = 1,
        .format = recognise(input),
        .input = input,
    };
    if (!decoder->format)
        return refuse(input, error);
    if (!epd_input_drain(input, error))
        return false;
    decoder->state = epd_alloc(1, decoder->format->state_bytes, error);
    return decoder->state && decoder->format->open(decoder, error) &&
           epd_buffer_check(&decoder->icc_profile, error);
}

static bool start(struct epd_decoder *decoder, struct epd_size decoded, struct epd_error *error)
{
    decoder->decoded = decoded;
    decoder->row_bytes = decoded.width * epd_pixel_bytes(decoder->pixel_format);
    return !decoder->format->start || decoder->format->start(decoder, error);
}

bool epd_decoder_start(struct epd_decoder *decoder, uint32_t shrink, struct epd_error *error)
{
    decoder->shrink = shrink;
    return start(decoder,
                 (struct epd_size){EPD_DIV_ROUND_UP(decoder->size.width, shrink),
                                   EPD_DIV_ROUND_UP(decoder->size.height, shrink)},
                 error);
}

bool epd_decoder_start_scaled(struct epd_decoder *decoder, struct epd_axis across,
                              struct epd_axis down, struct epd_error *error)
{
    decoder->across = across;
    decoder->down = down;
    return start(decoder, (struct epd_size){across.count, down.count}, error);
}

static void copy_held_rows(const struct epd_decoder *decoder, uint8_t *rows, uint32_t count)
{
    const size_t stride = EPD_MAX(decoder->pixels_stride, decoder->row_bytes);
    for (size_t y = 0; y < count; y++)
        memcpy(rows + y * decoder->row_bytes, decoder->pixels + (decoder->rows_read + y) * stride,
               decoder->row_bytes);
}

bool epd_decoder_read(struct epd_decoder *decoder, uint8_t *rows, uint32_t count,
                      struct epd_error *error)
{
    const struct epd_image_format *format = decoder->format;
    if (decoder->pixels)
        copy_held_rows(decoder, rows, count);
    else if (!format->read_rows(decoder, rows, count, error))
        return false;
    decoder->rows_read += count;
    return decoder->rows_read < decoder->decoded.height || !format->finish ||
           format->finish(decoder, error);
}

bool epd_decoder_verify(struct epd_decoder *decoder, struct epd_error *error)
{
    if (!epd_decoder_start(decoder, decoder->max_shrink, error))
        return false;
    uint8_t *row = epd_alloc(decoder->row_bytes, 1, error);
    bool read = row;
    while (read && decoder->rows_read < decoder->decoded.height)
        read = epd_decoder_read(decoder, row, 1, error);
    free(row);
    return read;
}

void epd_decoder_close(struct epd_decoder *decoder)
{
    if (decoder->state)
        decoder->format->close(decoder);
    free(decoder->state);
    epd_buffer_release(&decoder->icc_profile);
    epd_remarks_release(&decoder->remarks);
    *decoder = (struct epd_decoder){0};
}
