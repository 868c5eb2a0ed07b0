/* SPDX-License-Identifier: MIT */
#include "tests/converters/pictures.h"

SCRATCH_SUITE(decode_heif);

/* Coding is the slow part, and is the same for any content. */
#define AVIFENC "avifenc --speed 10 --min 0 --max 0 --minalpha 0 --maxalpha 0 "

static void write_source(const char *arguments)
{
    skip_without_library("libheif.so.1");
    run_ok("convert %s -strip a.png", arguments);
}

Test(decode_heif, heic_and_avif_show_their_source)
{
    write_source("rose: -resize 64x96!");
    run_ok("heif-enc -q 95 a.png -o a.heic && " AVIFENC "a.png a.avif && " AVIFENC
           "--depth 10 a.png deep.avif");
    /* HEIC's colours are halved in each direction. */
    cr_assert_lt(mean_difference(draw_file("a.heic", ""), magick("a.png")), 3);
    assert_pictures_match(draw_file("a.avif", ""), magick("a.png"), 3, "AVIF");
    assert_pictures_match(draw_file("deep.avif", ""), magick("a.png"), 3, "10 bits");
    cr_assert_str_empty(remarks_on("a.heic"));
    assert_every_cut_is_refused("a.avif");
}

Test(decode_heif, straight_and_premultiplied_alpha)
{
    write_source(PHOTO " " WITH_ALPHA);
    run_ok(AVIFENC "a.png a.avif && " AVIFENC "--premultiply a.png multiplied.avif");
    assert_pictures_match(draw_file("a.avif", ""), magick("a.png"), 3, "straight");
    assert_pictures_match(draw_file("multiplied.avif", ""), magick("a.png"), 3, "premultiplied");
}

Test(decode_heif, a_photo_that_says_its_turn_twice_is_turned_once)
{
    write_source(PHOTO);
    write_file("exif", BYTES("MM\0*\0\0\0\x08\0\1\1\x12\0\3\0\0\0\1\0\6\0\0\0\0\0\0"));
    run_ok(AVIFENC "--irot 3 --exif exif a.png a.avif");
    assert_pictures_match(draw_file("a.avif", ""), magick("a.png -rotate 90"), 3, "turned");
}

Test(decode_heif, colour_codes_are_obeyed)
{
    /*
     * Display P3 by the matrices of CSS Color 4. By BT.2100, 128/255 is 94.1 nits in PQ and 51.2 in
     * HLG; white is 203, so these are 0.463 and 0.252 of its light.
     */
    static const struct {
        const char *source, *codes;
        uint8_t expected[3];
    } cases[] = {
        {"-size 8x8 xc:#c86432", "1/13/6", {0xc8, 0x64, 0x32}},
        {"-size 8x8 xc:#c86432", "2/2/6", {0xc8, 0x64, 0x32}},
        {"-size 8x8 xc:#c86432", "12/13/6", {0xd7, 0x5d, 0x1f}},
        {"-size 8x8 xc:#808080", "1/8/6", {188, 188, 188}},
        {"-size 8x8 xc:#808080", "9/16/9", {181, 181, 181}},
        {"-size 8x8 xc:#808080", "9/18/9", {137, 137, 137}},
        {"-size 8x8 xc:white", "9/16/9", {255, 255, 255}},
    };
    for (size_t i = 0; i < EPD_COUNT(cases); i++) {
        write_source(cases[i].source);
        run_ok(AVIFENC "--cicp %s a.png a.avif", cases[i].codes);
        assert_pictures_match((struct picture){1, 1, draw_file("a.avif", "").rgb},
                              (struct picture){1, 1, cases[i].expected}, 2, cases[i].codes);
    }
}

/* EXIF data that describes an item which the library does not know, as in a photo from iOS 18. */
Test(decode_heif, an_old_library_is_named_when_it_refuses_a_new_photo)
{
    write_source(PHOTO);
    write_file("exif", BYTES("MM\0*\0\0\0\x08\0\0\0\0\0\0"));
    run_ok(AVIFENC "--exif exif a.png a.avif");
    const struct epd_buffer *file = read_file("a.avif");
    file = spliced(file, offset_of(file, BYTES("cdsc")) + 8, 2, BYTES("\0\2"));
    write_file("new.avif", file->data, file->size);
    if (run("heif-enc 2>&1 | grep -E 'version: 1\\.1[0-7]\\.'").status != 0)
        cr_skip_test("this libheif is new enough");
    assert_fails(run("epd-convert -p gdem029e97 new.avif -o a.bin"), 1, "is too old for this AVIF");
}

Test(decode_heif, the_stated_size_is_held_to_the_limits)
{
    write_source(PHOTO);
    run_ok(AVIFENC "a.png a.avif");
    const struct epd_buffer *file = read_file("a.avif");
    file = spliced(file, offset_of(file, BYTES("ispe")) + 8, 8, BYTES("\0\0\x4e\x20\0\0\x4e\x20"));
    assert_refused(file->data, file->size, "too large");
}
