/* SPDX-License-Identifier: MIT */
#include "converters/output/png_writer.h"

#include <png.h>
#include <stdlib.h>

#include "converters/colour/srgb.h"
#include "converters/picture/orientation.h"

enum { FULL_TURN = 4 };

/* A palette PNG whose indices are the inks. */
struct ink_picture {
    const struct epd_frame *frame;
    struct epd_orientation orientation;
    png_color colours[EPD_INK_COUNT];
};

/* Our settings are valid and the output is memory, so only an allocation can fail. */
static void on_error(png_structp png, png_const_charp message)
{
    (void)message;
    png_longjmp(png, 1);
}

static void on_warning(png_structp png, png_const_charp message)
{
    (void)png;
    (void)message;
}

static void write_bytes(png_structp png, png_bytep bytes, size_t count)
{
    epd_buffer_append(png_get_io_ptr(png), bytes, count);
}

static void flush_nothing(png_structp png)
{
    (void)png;
}

static int bits_for_inks(const struct epd_frame *frame)
{
    unsigned bits_set = 0;
    for (size_t i = 0; i < (size_t)frame->width * frame->height; i++)
        bits_set |= frame->inks[i];
    return bits_set < 2 ? 1 : bits_set < 4 ? 2 : 4;
}

static void write_chunks(png_structp png, png_infop info, const struct ink_picture *picture,
                         uint8_t *row)
{
    const struct epd_frame *frame = picture->frame;
    const struct epd_raster raster = {frame->inks, {frame->width, frame->height}, 1};
    const struct epd_size size = epd_oriented_size(picture->orientation, raster.size);
    const int bits = bits_for_inks(frame);
    png_set_IHDR(png, info, size.width, size.height, bits, PNG_COLOR_TYPE_PALETTE,
                 PNG_INTERLACE_NONE, PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
    png_set_PLTE(png, info, picture->colours, EPD_MIN(1 << bits, EPD_INK_COUNT));
    png_write_info(png, info);
    png_set_packing(png);
    for (uint32_t y = 0; y < size.height; y++) {
        epd_oriented_row(picture->orientation, &raster, y, row);
        png_write_row(png, row);
    }
    png_write_end(png, NULL);
}

static bool try_to_write(png_structp png, png_infop info, const struct ink_picture *picture,
                         uint8_t *row)
{
    if (setjmp(png_jmpbuf(png)))
        return false;
    write_chunks(png, info, picture, row);
    return true;
}

static bool encode(const struct ink_picture *picture, struct epd_buffer *file,
                   struct epd_error *error)
{
    uint8_t *row = malloc(EPD_MAX(picture->frame->width, picture->frame->height));
    png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, NULL, on_error, on_warning);
    png_infop info = png_create_info_struct(png);
    png_set_write_fn(png, file, write_bytes, flush_nothing);
    const bool written = row && info && try_to_write(png, info, picture, row);
    png_destroy_write_struct(&png, &info);
    free(row);
    return written ? epd_buffer_check(file, error) : epd_fail_memory(error);
}

static png_color png_colour(struct epd_rgb colour)
{
    return (png_color){colour.r, colour.g, colour.b};
}

static struct ink_picture in_nominal_colours(const struct epd_frame *frame)
{
    struct ink_picture picture = {.frame = frame};
    for (size_t ink = 0; ink < EPD_INK_COUNT; ink++)
        picture.colours[ink] = png_colour(epd_ink_nominal((enum epd_ink)ink));
    return picture;
}

bool epd_png_of_frame(const struct epd_frame *frame, struct epd_buffer *png,
                      struct epd_error *error)
{
    const struct ink_picture picture = in_nominal_colours(frame);
    return encode(&picture, png, error);
}

bool epd_png_preview(const struct epd_conversion *conversion, const struct epd_palette *palette,
                     struct epd_buffer *png, struct epd_error *error)
{
    struct ink_picture picture = in_nominal_colours(conversion->frame);
    picture.orientation = epd_orientation_clockwise(FULL_TURN - (unsigned)conversion->turned);
    for (size_t i = 0; i < palette->count; i++)
        picture.colours[palette->inks[i]] =
            png_colour(epd_light_to_rgb(epd_ink_on_paper(palette, i)));
    return encode(&picture, png, error);
}
