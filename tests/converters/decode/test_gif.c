/* SPDX-License-Identifier: MIT */
#include "tests/converters/pictures.h"

SCRATCH_SUITE(decode_gif);

/* A 2x1 screen whose palette is red and blue, with blue as its background. */
#define SCREEN "GIF89a\2\0\1\0\x80\1\0\xff\0\0\0\0\xff"
#define FRAME_OF_WIDTH(width) ",\0\0\0\0" width "\0\1\0\0"
/* Three-bit codes: clear, index 0, end. */
#define ONE_RED_PIXEL "\2\2\x44\x01\0"

Test(decode_gif, plain_interlaced_and_transparent)
{
    assert_reads_as_magick_does("-monochrome gif87", 0);
    assert_reads_as_magick_does("-interlace GIF gif", 0);
    assert_reads_as_magick_does(WITH_ALPHA " gif", 0);
    /* Enough noise to fill the table of codes several times. */
    assert_reads_as_magick_does("-sample 160x120! -seed 1 +noise Random -channel R -separate gif",
                                0);
}

Test(decode_gif, an_animation_gives_its_first_frame)
{
    run_ok("convert -size 9x9 -delay 10 -loop 0 xc:red xc:blue a.gif");
    cr_assert_eq(colour_at(draw_file("a.gif", ""), 4, 4), 0xff0000);
    assert_contains(remarks_on("a.gif"), "only the first of its 2 frames");
    assert_every_cut_is_refused("a.gif");
}

Test(decode_gif, what_no_frame_covers_is_transparent)
{
    const struct picture picture = draw_bytes(BYTES(SCREEN FRAME_OF_WIDTH("\1") ONE_RED_PIXEL ";"));
    cr_assert_eq(colour_at(picture, 0, 0), 0xff0000);
    cr_assert_eq(colour_at(picture, 1, 0), 0xffffff);
}

Test(decode_gif, damage_is_refused)
{
    assert_refused(BYTES(SCREEN FRAME_OF_WIDTH("\2") ONE_RED_PIXEL ";"), "pixels are missing");
    assert_refused(BYTES(SCREEN FRAME_OF_WIDTH("\0") ONE_RED_PIXEL ";"), "bad header");
    assert_refused(BYTES(SCREEN ",\5\0\0\0\1\0\1\0\0" ONE_RED_PIXEL ";"), "cannot be decoded");
    assert_refused(BYTES(SCREEN ";"), "no frame");
    assert_refused(BYTES(SCREEN "?"), "no known kind");
    assert_refused(BYTES(SCREEN "!\xf9\1\0\0;"), "wrong length");
    assert_refused(BYTES("GIF89a\1\x20\0\x20\0\0\0;"), "67 megapixels");
}
