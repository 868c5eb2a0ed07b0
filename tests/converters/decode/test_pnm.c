/* SPDX-License-Identifier: MIT */
#include "tests/converters/pictures.h"

SCRATCH_SUITE(decode_pnm);

Test(decode_pnm, every_kind)
{
    static const char *const kinds[] = {
        "-compress none pbm",
        "-compress none pgm",
        "-compress none -depth 16 ppm",
        "pbm",
        "-depth 4 pgm",
        "-blur 0x1 -depth 16 ppm",
        "-resize 200x200 ppm",
        WITH_ALPHA " -depth 8 pam",
        "-colorspace Gray " WITH_ALPHA " -depth 8 pam",
    };
    for (size_t i = 0; i < EPD_COUNT(kinds); i++)
        assert_reads_as_magick_does(kinds[i], 1);
}

Test(decode_pnm, comments_spacing_and_odd_maxima)
{
    const struct picture bits = draw_bytes(BYTES("P1#one\r2#two\n\t1 10"));
    cr_assert_eq(colour_at(bits, 0, 0), 0x000000);
    cr_assert_eq(colour_at(bits, 1, 0), 0xffffff);
    cr_assert_eq(colour_at(draw_bytes(BYTES("P3 1 1 1000 1000 # red\n200 0")), 0, 0), 0xff3300);
    /* The first pixel is a line feed and the second a number sign. */
    const struct picture binary = draw_bytes(BYTES("P5 2 1 255\n\n#"));
    cr_assert_eq(colour_at(binary, 0, 0), 0x0a0a0a);
    cr_assert_eq(colour_at(binary, 1, 0), 0x232323);
}

Test(decode_pnm, cut_off)
{
    static const char *const kinds[] = {"pbm", "pgm", "-depth 16 ppm", "pam"};
    for (size_t i = 0; i < EPD_COUNT(kinds); i++) {
        run_ok("convert " PHOTO " %s:whole", kinds[i]);
        assert_every_cut_is_refused("whole");
    }
    assert_refused(BYTES("P1 2 2 1 0 1\n"), "cut off");
    assert_refused(BYTES("P2 2 2 9 1 0 1"), "cut off");
    assert_refused(BYTES("P2 2 2 # no end"), "cut off");
}

Test(decode_pnm, later_pictures_of_a_stream_are_noted)
{
    run_ok("printf 'P5 1 1 255 a' > one.pgm; cat one.pgm one.pgm > two.pgm; echo '  ' >> one.pgm");
    assert_contains(run_ok("epd-convert -p GDEM029E97 two.pgm -o a.bin 2>&1"),
                    "only the first of its pictures");
    cr_assert_str_empty(run_ok("epd-convert -p GDEM029E97 one.pgm -o a.bin 2>&1"));
}

Test(decode_pnm, nonsense_is_refused)
{
    assert_refused(BYTES("P2 1 1 9 10"), "above the maximum");
    assert_refused(BYTES("P1 1 1 2"), "above the maximum");
    assert_refused(BYTES("P2 1 -1 9 1"), "bad number");
    assert_refused(BYTES("P2 4294967297 1 9 1"), "bad number");
    assert_refused(BYTES("P2 1 1 0 0"), "maximum value");
    assert_refused(BYTES("P2 1 1 65536 0"), "maximum value");
    assert_refused(BYTES("P7\nWIDTH 1\nHEIGHT 1\nDEPTH 5\nMAXVAL 9\nENDHDR\n"), "depth");
    assert_refused(BYTES("P7\nTUPLTYPE CMYK\nENDHDR\n"), "CMYK PAM is not supported");
}

Test(decode_pnm, the_limits_are_exact)
{
    assert_refused(BYTES("P5 65500 1 255 "), "cut off");
    assert_refused(BYTES("P5 65501 1 255 "), "65501x1 is too large");
    assert_refused(BYTES("P5 16384 16384 255 "), "cut off");
    assert_refused(BYTES("P5 16384 16385 255 "), "268 megapixels");
}
