/* SPDX-License-Identifier: MIT */
#include <png.h>

#include "converters/output/preview.h"
#include "tests/converters/halftone/eye.h"

enum { WIDTH = 37, HEIGHT = 20 };

/* Read back by libpng. The frame is freed. */
static struct canvas preview_of(struct epd_frame *frame, const struct epd_palette *palette)
{
    struct epd_error error;
    struct epd_buffer png = {0};
    cr_assert(epd_preview_png(frame, palette, &png, &error));
    png_image image = {.version = PNG_IMAGE_VERSION};
    struct epd_rgb pixels[WIDTH * HEIGHT];
    cr_assert(png_image_begin_read_from_memory(&image, png.data, png.size));
    image.format = PNG_FORMAT_RGB;
    cr_assert(png_image_finish_read(&image, NULL, pixels, 0, NULL));
    struct canvas canvas = flat_canvas(image.width, image.height, 0);
    for (size_t i = 0; i < EPD_COUNT(pixels); i++)
        canvas.colours[i] = packed(pixels[i]);
    epd_buffer_release(&png);
    epd_frame_free(frame);
    return canvas;
}

static struct epd_frame *frame_of(enum epd_ink ink)
{
    struct epd_error error;
    struct epd_frame *frame = epd_frame_new(WIDTH, HEIGHT, &error);
    cr_assert_not_null(frame);
    epd_frame_fill(frame, (struct epd_rect){0, 0, WIDTH, HEIGHT}, ink);
    return frame;
}

/* Each ink's light over the paper's 0.342: black 0.0468; red 0.600, 0.0516 and 0.0422. */
Test(preview, solid_ink_has_its_colour_relative_to_the_paper_and_is_turned_back)
{
    struct epd_frame *frame = frame_of(EPD_INK_WHITE);
    epd_frame_fill(frame, (struct epd_rect){WIDTH - 4, 0, 4, 4}, EPD_INK_RED);
    epd_frame_fill(frame, (struct epd_rect){0, HEIGHT - 4, 4, 4}, EPD_INK_BLACK);
    frame->quarter_turns = 1;
    const struct canvas preview = preview_of(frame, &black_white_red);
    cr_assert(preview.width == HEIGHT && preview.height == WIDTH);
    cr_assert_eq(preview.colours[0], 0xcb403a);
    cr_assert_eq(preview.colours[HEIGHT - 1], 0xffffff);
    cr_assert_eq(preview.colours[WIDTH * HEIGHT - 1], 0x3d3d3d);
}

/* A one-pixel checker was measured at 0.375 of white, where ideal pixels would give 0.537. */
Test(preview, a_checker_is_as_dark_as_on_measured_glass)
{
    for (int ideal = 0; ideal < 2; ideal++) {
        struct epd_frame *frame = frame_of(EPD_INK_BLACK);
        for (size_t i = 0; i < WIDTH * HEIGHT; i += 2)
            frame->inks[i] = EPD_INK_WHITE;
        struct epd_palette palette = black_white;
        palette.dot_gain = ideal ? 1 : DOT_GAIN;
        const struct canvas preview = preview_of(frame, &palette);
        const uint32_t *pair = &preview.colours[5 * WIDTH + 20];
        cr_assert_float_eq((luminance_of(pair[0]) + luminance_of(pair[1])) / 2,
                           ideal ? 0.537 : 0.375, 0.025);
    }
}
