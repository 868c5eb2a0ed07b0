/* SPDX-License-Identifier: MIT */
/* What is known of an image while it is read: the formats fill it in, and later stages read it. */
#ifndef EPD_DECODER_STATE_H
#define EPD_DECODER_STATE_H

#include "converters/decode/geometry.h"
#include "converters/decode/input.h"
#include "converters/decode/pixel_format.h"
#include "converters/decode/remarks.h"

/* The longest side is libjpeg's, and holds for every format. */
enum { EPD_MAX_IMAGE_SIDE = 65500, EPD_MAX_IMAGE_PIXELS = 1 << 28 };

#define EPD_PLAIN_GAMMA 2.2

/* A colour space by the numbers of ITU-T H.273. {0} is sRGB. */
struct epd_colour_codes {
    uint8_t primaries, transfer;
};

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

#endif
