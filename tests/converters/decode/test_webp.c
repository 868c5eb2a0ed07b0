/* SPDX-License-Identifier: MIT */
#include "tests/converters/pictures.h"

SCRATCH_SUITE(decode_webp);

Test(decode_webp, lossy_lossless_and_transparent)
{
    assert_reads_as_magick_does("webp", 0);
    assert_reads_as_magick_does(WITH_ALPHA " webp", 1);
    assert_reads_as_magick_does(WITH_ALPHA " -define webp:lossless=true webp", 1);
    run_ok("convert " PHOTO " a.ppm && cwebp -quiet -lossless a.ppm -o a.webp");
    assert_pictures_match(draw_file("a.webp", ""), magick(PHOTO), 0, "lossless");
}

Test(decode_webp, an_animation_gives_its_first_frame_in_place)
{
    run_ok("convert -size 2x2 xc:red a.ppm && cwebp -quiet -lossless a.ppm -o a.webp && "
           "convert -size 6x4 xc:blue b.ppm && cwebp -quiet -lossless b.ppm -o b.webp && "
           "webpmux -frame a.webp +100+4+2 -frame b.webp +100+0+0 -o both.webp");
    assert_pictures_match(draw_file("both.webp", ""),
                          magick("-size 6x4 xc:white a.ppm -geometry +4+2 -composite"), 0, "frame");
    assert_contains(remarks_on("both.webp"), "only the first of its 2 frames");
    cr_assert_str_empty(remarks_on("a.webp"));
}

Test(decode_webp, cut_off_or_damaged)
{
    run_ok("convert " PHOTO " -define webp:lossless=true a.webp");
    assert_every_cut_is_refused("a.webp");
    const struct epd_buffer *file = read_file("a.webp");
    const size_t chunk = offset_of(file, BYTES("VP8L"));
    const struct epd_buffer *overlong = spliced(file, chunk + 4, 4, BYTES("\0\0\1\0"));
    assert_refused(overlong->data, overlong->size, "WebP file is damaged");
    memset(file->data + chunk + 13, 0xff, 40);
    assert_refused(file->data, file->size, "WebP file is damaged");
}
