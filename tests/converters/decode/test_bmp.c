/* SPDX-License-Identifier: MIT */
#include "tests/converters/pictures.h"

SCRATCH_SUITE(decode_bmp);

enum { BLACK = 0, RED = 0xff0000, BLUE = 0x0000ff };

struct bmp {
    int32_t width, height;
    uint32_t bits, compression;
    const char *table; /* the palette or the masks */
    size_t table_bytes;
    const char *pixels;
    size_t pixel_bytes;
};

#define THREE_COLOURS  \
    BYTES("\0\0\0\0"   \
          "\0\0\xff\0" \
          "\xff\0\0\0")

static const struct epd_buffer *write_bmp(struct bmp bmp)
{
    const uint32_t fields[13] = {0,
                                 0,
                                 54 + (uint32_t)bmp.table_bytes,
                                 40,
                                 (uint32_t)bmp.width,
                                 (uint32_t)bmp.height,
                                 1 | bmp.bits << 16,
                                 bmp.compression};
    struct epd_buffer file = {0};
    epd_buffer_append_text(&file, "BM");
    for (size_t i = 0; i < sizeof fields; i++)
        epd_buffer_append_byte(&file, (uint8_t)(fields[i / 4] >> i % 4 * 8));
    epd_buffer_append(&file, bmp.table, bmp.table_bytes);
    epd_buffer_append(&file, bmp.pixels, bmp.pixel_bytes);
    write_file("a.bmp", file.data, file.size);
    epd_buffer_release(&file);
    return read_file("a.bmp");
}

static void assert_bmp_shows(struct bmp bmp, const uint32_t *colours)
{
    write_bmp(bmp);
    const struct picture picture = draw_file("a.bmp", "");
    for (uint32_t i = 0; i < picture.width * picture.height; i++)
        cr_assert_eq(colour_at(picture, i % picture.width, i / picture.width), colours[i],
                     "pixel %u", i);
    assert_every_cut_is_refused("a.bmp");
}

static void assert_bmp_refused(struct bmp bmp, const char *message)
{
    const struct epd_buffer *file = write_bmp(bmp);
    assert_refused(file->data, file->size, message);
}

Test(decode_bmp, every_version_and_depth)
{
    static const char *const kinds[] = {
        "bmp",
        "bmp2",
        "bmp3",
        "-monochrome bmp3",
        "-colors 16 bmp2",
        "-colors 16 -compress none bmp3",
        "-colors 256 -compress none bmp",
        "-colors 256 -compress RLE bmp3",
        "-define bmp:subtype=RGB565 bmp",
        "-define bmp:subtype=RGB555 bmp",
    };
    for (size_t i = 0; i < EPD_COUNT(kinds); i++)
        assert_reads_as_magick_does(kinds[i], 0);
    assert_reads_as_magick_does(WITH_ALPHA " bmp", 1);
    assert_every_cut_is_refused("unnamed");
}

Test(decode_bmp, top_down_with_a_short_palette)
{
    assert_bmp_shows((struct bmp){2, -2, 8, 0, THREE_COLOURS,
                                  BYTES("\1\2\0\0"
                                        "\x09\1\0\0")},
                     (const uint32_t[]){RED, BLUE, BLACK, RED});
}

Test(decode_bmp, a_palette_before_true_colour_is_skipped)
{
    assert_bmp_shows((struct bmp){1, 1, 24, 0, THREE_COLOURS, BYTES("\x56\x34\x12\0")},
                     (const uint32_t[]){0x123456});
}

Test(decode_bmp, an_unused_fourth_byte_is_not_transparency)
{
    assert_bmp_shows((struct bmp){1, 1, 32, 0, BYTES(""), BYTES("\x56\x34\x12\0")},
                     (const uint32_t[]){0x123456});
}

Test(decode_bmp, ten_bit_masks)
{
    assert_bmp_shows((struct bmp){1, 1, 32, 3,
                                  BYTES("\0\0\xf0\x3f"
                                        "\0\xfc\x0f\0"
                                        "\xff\x03\0\0"),
                                  BYTES("\x04\0\xf8\x3f")},
                     (const uint32_t[]){0xff8001});
}

Test(decode_bmp, four_bit_runs)
{
    /* A run of two alternating colours, a row's end, three literal pixels, the picture's end. */
    assert_bmp_shows((struct bmp){3, 2, 4, 2, THREE_COLOURS,
                                  BYTES("\3\x12"
                                        "\0\0"
                                        "\0\3\x22\x10"
                                        "\0\1")},
                     (const uint32_t[]){BLUE, BLUE, RED, RED, BLUE, RED});
}

Test(decode_bmp, eight_bit_runs_with_a_move)
{
    assert_bmp_shows((struct bmp){4, 2, 8, 1, THREE_COLOURS,
                                  BYTES("\0\3\1\2\1\0"
                                        "\0\2\0\1"
                                        "\1\2"
                                        "\0\1")},
                     (const uint32_t[]){BLACK, BLACK, BLACK, BLUE, RED, BLUE, RED, BLACK});
}

Test(decode_bmp, nonsense_is_refused)
{
    assert_bmp_refused((struct bmp){4, 1, 8, 1, THREE_COLOURS, BYTES("\5\1\0\1")}, "outside");
    assert_bmp_refused((struct bmp){4, 1, 8, 1, THREE_COLOURS, BYTES("\0\0\1\1\0\1")}, "outside");
    assert_bmp_refused((struct bmp){1, 1, 8, 0, BYTES(""), BYTES("\0\0\0\0")}, "no palette");
    assert_bmp_refused((struct bmp){1, 1, 16, 3, THREE_COLOURS, BYTES("\0\0\0\0")}, "mask");
    assert_bmp_refused((struct bmp){1, 1, 24, 4, BYTES(""), BYTES("\0\0\0\0")}, "not supported");
    assert_bmp_refused((struct bmp){0, 1, 24, 0, BYTES(""), BYTES("")}, "no pixels");
    assert_bmp_refused((struct bmp){1, INT32_MIN, 24, 0, BYTES(""), BYTES("")}, "too large");
    assert_bmp_refused((struct bmp){16000, 16000, 24, 0, BYTES(""), BYTES("")}, "cut off");
    assert_refused(BYTES("BM\0\0\0\0\0\0\0\0\x40\0\0\0\x0d\0\0\0............"), "wrong length");
}
