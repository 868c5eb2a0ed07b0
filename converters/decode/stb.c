/* SPDX-License-Identifier: MIT */
#include "converters/decode/stb.h"

#include <string.h>

/*
 * Most systems ship stb as a header alone, so it is compiled here: privately, since a program that
 * links libepd.a may have its own.
 */
#define STB_IMAGE_IMPLEMENTATION
#define STB_IMAGE_STATIC
#define STBI_NO_LINEAR
#define STBI_NO_STDIO
#define STBI_ONLY_BMP
#define STBI_ONLY_GIF
#define STBI_ONLY_TGA
#pragma GCC diagnostic ignored "-Wunused-function"
#include <stb_image.h>

bool epd_stb_decode(struct epd_decoder *decoder, struct epd_error *error)
{
    struct epd_stb *stb = decoder->state;
    if (!epd_buffer_check(&stb->file, error))
        return false;
    int width, height, channels;
    stb->pixels = stbi_load_from_memory(stb->file.data, (int)stb->file.size, &width, &height,
                                        &channels, (int)epd_pixel_bytes(decoder->pixel_format));
    epd_buffer_release(&stb->file);
    if (!stb->pixels) {
        const char *reason = stbi_failure_reason();
        if (reason && strcmp(reason, "outofmem") == 0)
            return epd_fail_memory(error);
        return epd_fail_damaged(decoder, "its pixels cannot be decoded", error);
    }
    decoder->pixels = stb->pixels;
    return epd_decoder_confirm_rows(decoder, (size_t)width * epd_pixel_bytes(decoder->pixel_format),
                                    (uint32_t)height, error);
}

void epd_stb_close(struct epd_decoder *decoder)
{
    struct epd_stb *stb = decoder->state;
    stbi_image_free(stb->pixels);
    epd_buffer_release(&stb->file);
}
