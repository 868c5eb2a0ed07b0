/* SPDX-License-Identifier: MIT */
#include "converters/decode/pixels.h"

#include "converters/decode/format.h"

static const struct epd_image_format in_memory = {
    .name = "pixels in memory",
    .max_pixels = EPD_MAX_IMAGE_PIXELS,
};

bool epd_pixels_open(struct epd_decoder *decoder, const struct epd_pixels *pixels,
                     struct epd_error *error)
{
    *decoder = (struct epd_decoder){
        .pixel_format = pixels->format,
        .max_shrink = 1,
        .format = &in_memory,
        .pixels = pixels->data,
        .pixels_stride = pixels->stride,
    };
    if (!pixels->data || pixels->width == 0 || pixels->height == 0)
        return epd_fail(error, EPD_ERROR_USAGE, "there are no pixels");
    if (!epd_decoder_set_size(decoder, pixels->width, pixels->height, error))
        return false;
    const size_t row_bytes = pixels->width * epd_pixel_bytes(pixels->format);
    return pixels->stride == 0 || pixels->stride >= row_bytes ||
           epd_fail(error, EPD_ERROR_USAGE,
                    "the stride is %zu, but a row of %u pixels takes %zu bytes; give it in bytes",
                    pixels->stride, pixels->width, row_bytes);
}
