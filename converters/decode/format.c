/* SPDX-License-Identifier: MIT */
#include "converters/decode/format.h"

bool epd_decoder_set_size(struct epd_decoder *decoder, uint32_t width, uint32_t height,
                          struct epd_error *error)
{
    if (width == 0 || height == 0)
        return epd_fail_damaged(decoder, "it has no pixels", error);
    if (width > EPD_MAX_IMAGE_SIDE || height > EPD_MAX_IMAGE_SIDE ||
        (uint64_t)width * height > decoder->format->max_pixels)
        return epd_fail_too_large(decoder, width, height, error);
    decoder->size = decoder->proportions = (struct epd_size){width, height};
    return true;
}

bool epd_decoder_confirm_rows(const struct epd_decoder *decoder, size_t row_bytes, uint32_t height,
                              struct epd_error *error)
{
    return (row_bytes == decoder->row_bytes && height == decoder->decoded.height) ||
           epd_fail_damaged(decoder, "its pixels are not of the size that it states", error);
}

void epd_decoder_note_frames(struct epd_decoder *decoder, size_t frames)
{
    if (frames > 1)
        epd_remark(&decoder->remarks.notes,
                   "only the first of its %zu frames is used; for the others, split it with: "
                   "convert FILE -coalesce frame%%03d.png",
                   frames);
}

void epd_decoder_set_damaged(const struct epd_decoder *decoder, const char *cause,
                             struct epd_error *error)
{
    epd_error_set(error, EPD_ERROR_DATA, "the %s file is damaged (%s); copy or export it again",
                  decoder->format->name, cause);
}
