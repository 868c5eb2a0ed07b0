/* SPDX-License-Identifier: MIT */
/* What each image format provides to decoder.c. */
#ifndef EPD_IMAGE_FORMAT_H
#define EPD_IMAGE_FORMAT_H

#include "converters/decode/decoder_state.h"

struct epd_image_format {
    const char *name;
    uint32_t max_pixels;
    size_t state_bytes;
    bool (*recognises)(const uint8_t *head, size_t size);

    /* Calls epd_decoder_set_size() before it allocates anything that depends on the size. */
    bool (*open)(struct epd_decoder *decoder, struct epd_error *error);

    /* Optional. It may set decoder->pixels, and then read_rows() is not needed. */
    bool (*start)(struct epd_decoder *decoder, struct epd_error *error);
    bool (*read_rows)(struct epd_decoder *decoder, uint8_t *rows, uint32_t count,
                      struct epd_error *error);

    /* Optional: checks what follows the last row. */
    bool (*finish)(struct epd_decoder *decoder, struct epd_error *error);
    void (*close)(struct epd_decoder *decoder);
};

extern const struct epd_image_format epd_format_png, epd_format_jpeg, epd_format_webp,
    epd_format_bmp, epd_format_gif, epd_format_pnm, epd_format_tga, epd_format_svg, epd_format_avif,
    epd_format_heic;

/* Fails on an empty picture, or one past the limits. */
bool epd_decoder_set_size(struct epd_decoder *decoder, uint32_t width, uint32_t height,
                          struct epd_error *error);

/*
 * Callers size their buffers by the decoder's figures, and a library may not do as it was asked. So
 * a format that has started one holds what it then reports against them.
 */
bool epd_decoder_confirm_rows(const struct epd_decoder *decoder, size_t row_bytes, uint32_t height,
                              struct epd_error *error);

/* Tells the user if there are more than the first, which is the one that is read. */
void epd_decoder_note_frames(struct epd_decoder *decoder, size_t frames);

void epd_decoder_set_damaged(const struct epd_decoder *decoder, const char *cause,
                             struct epd_error *error);
#define epd_fail_damaged(decoder, cause, error) \
    (epd_decoder_set_damaged(decoder, cause, error), false)

#define epd_fail_too_large(decoder, width, height, error)                                     \
    epd_fail(error, EPD_ERROR_DATA,                                                           \
             "%ux%u is too large: the limits for %s are %d pixels a side and %u megapixels; " \
             "scale it down first",                                                           \
             width, height, (decoder)->format->name, EPD_MAX_IMAGE_SIDE,                      \
             (decoder)->format->max_pixels / 1000000)

/* For a sound file of a rare kind. */
#define epd_fail_unsupported(kind, error) \
    epd_fail(error, EPD_ERROR_DATA,       \
             "%s is not supported; save it as PNG from the program that made it", kind)

#endif
