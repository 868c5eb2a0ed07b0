/* SPDX-License-Identifier: MIT */
/* Any supported image file as rows of 8-bit pixels. No message here names the file. */
#ifndef EPD_DECODER_H
#define EPD_DECODER_H

#include "converters/decode/geometry.h"
#include "converters/decode/input.h"
#include "converters/decode/remarks.h"

/* The longest side is libjpeg's, and holds for every format. */
enum { EPD_MAX_IMAGE_SIDE = 65500, EPD_MAX_IMAGE_PIXELS = 1 << 28 };

#define EPD_PLAIN_GAMMA 2.2

/* Alpha is not premultiplied. In CMYK, 255 is no ink, as Adobe stores it. */
enum epd_pixel_format {
    EPD_PIXELS_GREY,
    EPD_PIXELS_GREY_ALPHA,
    EPD_PIXELS_RGB,
    EPD_PIXELS_RGB_ALPHA,
    EPD_PIXELS_BGR_ALPHA,
    EPD_PIXELS_CMYK,
};

size_t epd_pixel_bytes(enum epd_pixel_format format);
bool epd_pixel_has_alpha(enum epd_pixel_format format);

/* A colour space by the numbers of ITU-T H.273. {0} is sRGB. */
struct epd_colour_codes {
    uint8_t primaries, transfer;
};

/* Call open, start, read until every row is in, and close. After a failure, only close. */
struct epd_decoder {
    /* Known once it is open. */
    struct epd_size size;
    struct epd_size proportions; /* finer than `size` where that had to be rounded */
    enum epd_pixel_format pixel_format;
    struct epd_orientation upright;       /* what shows it the right way up */
    struct epd_buffer icc_profile;        /* empty if there is none */
    struct epd_colour_codes colour_codes; /* in place of a profile */
    bool plain_gamma;    /* the samples follow EPD_PLAIN_GAMMA, not the curve of sRGB */
    uint32_t max_shrink; /* a power of two: how much smaller it can decode, cheaply */
    bool scalable;       /* it is a drawing, for epd_decoder_start_scaled() */
    struct epd_remarks remarks;

    /* Known once it has started. */
    uint32_t shrink;
    struct epd_axis across, down; /* of a scalable one */
    struct epd_size decoded;
    size_t row_bytes;
    uint32_t rows_read;

    /* For the formats. */
    const struct epd_image_format *format;
    const struct epd_input *input;
    void *state;           /* format->state_bytes, zeroed */
    const uint8_t *pixels; /* every row, from a format that decodes them all as it starts */
    size_t pixels_stride;  /* 0 if they have no padding */
};

/* Tells the format by content and reads the header. The input must outlive the decoder. */
bool epd_decoder_open(struct epd_decoder *decoder, struct epd_input *input,
                      struct epd_error *error);

/* `shrink` is a power of two up to max_shrink. Each side is divided by it and rounded up. */
bool epd_decoder_start(struct epd_decoder *decoder, uint32_t shrink, struct epd_error *error);

/* In place of epd_decoder_start() if it is scalable: its rows are just what these axes keep. */
bool epd_decoder_start_scaled(struct epd_decoder *decoder, struct epd_axis across,
                              struct epd_axis down, struct epd_error *error);

/* The next `count` rows, back to back. With the last row, the rest of the file is checked. */
bool epd_decoder_read(struct epd_decoder *decoder, uint8_t *rows, uint32_t count,
                      struct epd_error *error);

/* In place of start and read, to learn only whether the file is whole. Not for a scalable one. */
bool epd_decoder_verify(struct epd_decoder *decoder, struct epd_error *error);
void epd_decoder_close(struct epd_decoder *decoder);

#endif
