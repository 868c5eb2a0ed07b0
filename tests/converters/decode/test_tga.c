/* SPDX-License-Identifier: MIT */
#include "tests/converters/pictures.h"

SCRATCH_SUITE(decode_tga);

/* The header of a 2x1 picture of 32 bits, up to its last byte. */
#define TWO_PIXELS "\0\0\2\0\0\0\0\0\0\0\0\0\2\0\1\0\x20"

/* Its width is the code of '<', after small numbers, and its colour spells "svg". */
Test(decode_tga, is_not_taken_for_svg)
{
    run_ok("convert -size 60x2 xc:#677673 -type TrueColor a.tga");
    cr_assert_eq(colour_at(draw_file("a.tga", ""), 0, 0), 0x677673);
}

Test(decode_tga, every_type)
{
    static const char *const kinds[] = {
        "tga",
        "-orient TopLeft -compress RLE tga",
        "-colorspace Gray tga",
        "-colors 50 -type Palette tga",
        "-colors 4 -type Palette -compress RLE tga",
    };
    for (size_t i = 0; i < EPD_COUNT(kinds); i++) {
        assert_reads_as_magick_does(kinds[i], 0);
        assert_every_cut_is_refused("unnamed");
    }
    assert_reads_as_magick_does(WITH_ALPHA " tga", 1);
}

Test(decode_tga, right_to_left)
{
    const struct picture picture = draw_bytes(BYTES(TWO_PIXELS "\x18\0\0\xff\xff\xff\0\0\xff"));
    cr_assert_eq(colour_at(picture, 0, 0), 0x0000ff);
    cr_assert_eq(colour_at(picture, 1, 0), 0xff0000);
}

Test(decode_tga, undeclared_alpha_counts_unless_it_is_blank)
{
    cr_assert_eq(colour_at(draw_bytes(BYTES(TWO_PIXELS "\0\3\2\1\0\0\0\0\0")), 0, 0), 0x010203);
    cr_assert_eq(colour_at(draw_bytes(BYTES(TWO_PIXELS "\0\3\2\1\0\0\0\0\xff")), 0, 0), 0xffffff);
}

Test(decode_tga, a_palette_with_an_offset_is_refused)
{
    assert_refused(BYTES("\0\1\1\5\0\1\0\x18\0\0\0\0\1\0\1\0\x08\0rgb\5"), "does not start at 0");
}
