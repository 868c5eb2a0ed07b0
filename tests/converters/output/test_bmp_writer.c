/* SPDX-License-Identifier: MIT */
#include "tests/converters/output/fixtures.h"

SCRATCH_SUITE(bmp_writer);

#define ASSERT_BYTES(file, at, expected) \
    cr_assert(memcmp((file)->data + (at), expected, sizeof(expected) - 1) == 0)

Test(bmp_writer, a_mono_screen_is_what_trmnl_checks_for)
{
    write_text("a.pbm", "P1 1 1 1");
    run_ok("epd-convert -p GDEY075T7 --fit none --align top-left a.pbm -o a.bmp");
    const struct epd_buffer *file = read_file("a.bmp");
    cr_assert_eq(file->size, 48062);
    ASSERT_BYTES(file, 0,
                 "BM\xbe\xbb\0\0\0\0\0\0\x3e\0\0\0\x28\0\0\0\x20\x03\0\0\xe0\x01\0\0"
                 "\x01\0\x01\0\0\0\0\0\x80\xbb\0\0");
    ASSERT_BYTES(file, 46, "\x02\0\0\0\x02\0\0\0\0\0\0\0\xff\xff\xff\0\xff");
    ASSERT_BYTES(file, 62 + 479 * 100, "\x7f\xff");
}

/* Each is padded before its pixels, to the 138 bytes that CircuitPython needs. */
Test(bmp_writer, colours_take_4_or_24_bits_in_rows_from_the_bottom)
{
    write_text("a.ppm", "P3 3 2 1  0 0 0  1 1 1  1 1 0  1 0 0  0 0 1  0 1 0");
    run_ok("export EPD_PANEL=GDEP073E01; epd-convert --size source a.ppm -o a.bmp && "
           "epd-convert --size source a.ppm -f bmp24 -o b.bmp");
    const struct epd_buffer *indexed = read_file("a.bmp"), *rgb = read_file("b.bmp");
    cr_assert(indexed->size == 138 && indexed->data[10] == 130 && indexed->data[28] == 4);
    ASSERT_BYTES(indexed, 54, "\0\0\0\0\xff\xff\xff\0\0\xff\xff\0\0\0\xff\0\xff\0\0\0\0\xff\0\0");
    ASSERT_BYTES(indexed, 130, "\x34\x51\0\0\x01\x21\0\0");
    cr_assert(rgb->size == 138 && rgb->data[10] == 114 && rgb->data[28] == 24);
    ASSERT_BYTES(rgb, 114, "\0\0\xff\xff\0\0\0\xff\0\0\0\0\0\0\0\xff\xff\xff\0\xff\xff\0\0\0");
}

Test(bmp_writer, greys_are_numbered_by_their_level)
{
    write_text("a.pgm", "P2 4 1 3  0 1 2 3");
    run_ok("epd-convert -p GDEM133T91 --mode gray4 --size source a.pgm -o a.bmp");
    ASSERT_BYTES(read_file("a.bmp"), 54 + 5 * 4, "\x55\x55\x55\0");
    ASSERT_BYTES(read_file("a.bmp"), 134, "\x05\xaf\0\0");
}

Test(bmp_writer, pillow_sees_the_same_picture_as_in_the_png)
{
    static const char *const panels[] = {MONO_PANEL, RED_PANEL, "GDEY073D46"};
    for (size_t i = 0; i < EPD_COUNT(panels); i++) {
        epd_frame_free(noise_png("a.png", panels[i], 37, 5));
        run_ok("for format in png bmp bmp24; do epd-convert -p %s --size source a.png -f $format "
               "-o %zu.$format; done",
               panels[i], i);
    }
    run_ok("/usr/bin/python3 -c 'from PIL import Image\n"
           "for n in \"012\": assert len({Image.open(n + end).convert(\"RGB\").tobytes() "
           "for end in (\".png\", \".bmp\", \".bmp24\")}) == 1'");
}
