/* SPDX-License-Identifier: MIT */
#include <stdio.h>

#include <jpeglib.h>

#include "tests/converters/pictures.h"

SCRATCH_SUITE(decode_jpeg);

enum { FRAME_PRECISION_AT = 4, FRAME_HEIGHT_AT = 5, END_MARKER_BYTES = 2 };

static const struct epd_buffer *plain_jpeg(void)
{
    run_ok("convert " PHOTO " plain.jpg");
    return read_file("plain.jpg");
}

static void assert_header_refused(size_t at, const void *bytes, size_t size, const char *message)
{
    const struct epd_buffer *file = plain_jpeg();
    file = spliced(file, offset_of(file, BYTES("\xff\xc0")) + at, size, bytes, size);
    assert_refused(file->data, file->size, message);
}

/* A flat 8x8 picture, in ways that ImageMagick cannot write. */
static void write_flat_jpeg(J_COLOR_SPACE space, int channels, const uint8_t *pixel,
                            const jpeg_scan_info *scans, int scan_count)
{
    struct jpeg_error_mgr errors;
    struct jpeg_compress_struct jpeg = {.err = jpeg_std_error(&errors)};
    FILE *file = fopen("flat.jpg", "wb");
    cr_assert_not_null(file);
    jpeg_create_compress(&jpeg);
    jpeg_stdio_dest(&jpeg, file);
    jpeg.image_width = jpeg.image_height = 8;
    jpeg.input_components = channels;
    jpeg.in_color_space = space;
    jpeg_set_defaults(&jpeg);
    jpeg_set_quality(&jpeg, 100, TRUE);
    jpeg.scan_info = scans;
    jpeg.num_scans = scan_count;
    jpeg_start_compress(&jpeg, TRUE);
    uint8_t row[8 * 4];
    for (int i = 0; i < 8 * channels; i++)
        row[i] = pixel[i % channels];
    for (int y = 0; y < 8; y++)
        jpeg_write_scanlines(&jpeg, &(JSAMPROW){row}, 1);
    jpeg_finish_compress(&jpeg);
    jpeg_destroy_compress(&jpeg);
    cr_assert_eq(fclose(file), 0);
}

Test(decode_jpeg, baseline_progressive_grey_and_ycck)
{
    assert_reads_as_magick_does("-sampling-factor 1x1 jpg", 0);
    assert_reads_as_magick_does("-sampling-factor 2x2 jpg", 0);
    assert_reads_as_magick_does("-sampling-factor 2x1 -interlace JPEG jpg", 0);
    assert_reads_as_magick_does("-colorspace Gray jpg", 0);
    assert_reads_as_magick_does("-colorspace CMYK jpg", 1);
}

Test(decode_jpeg, cmyk)
{
    /* No cyan, all magenta, 60% yellow and 20% black, inverted as Adobe stores them. */
    write_flat_jpeg(JCS_CMYK, 4, (const uint8_t[]){255, 0, 102, 204}, NULL, 0);
    cr_assert_eq(colour_at(draw_file("flat.jpg", ""), 3, 3), 0xcc0052);
}

Test(decode_jpeg, cut_off)
{
    const struct epd_buffer *file = plain_jpeg();
    write_file("unended.jpg", file->data, file->size - END_MARKER_BYTES);
    assert_every_cut_is_refused("unended.jpg");
    run_ok("jpegtran -arithmetic -outfile arithmetic.jpg plain.jpg");
    assert_every_cut_is_refused("arithmetic.jpg");
    run_ok("convert " PHOTO " -interlace JPEG progressive.jpg");
    assert_every_cut_is_refused("progressive.jpg");
}

Test(decode_jpeg, a_download_whose_end_is_still_zeros_is_cut_off)
{
    const struct epd_buffer *file = plain_jpeg();
    for (size_t zeros = END_MARKER_BYTES; zeros < 200; zeros++) {
        memset(file->data + file->size - zeros, 0, zeros);
        assert_refused(file->data, file->size, "cut off");
    }
}

Test(decode_jpeg, missing_or_surplus_data_is_refused)
{
    const struct epd_buffer *file = plain_jpeg();
    const struct epd_buffer *gap = spliced(file, file->size - 202, 200, "", 0);
    assert_refused(gap->data, gap->size, "damaged");
    const struct epd_buffer *surplus =
        spliced(file, file->size - 2, 0, BYTES("twenty bytes of junk"));
    assert_refused(surplus->data, surplus->size, "jpegtran -copy all -outfile out.jpg in.jpg");
    write_file("in.jpg", surplus->data, surplus->size);
    run_ok("jpegtran -copy all -outfile out.jpg in.jpg || test $? = 2");
    assert_pictures_match(draw_file("out.jpg", ""), magick("plain.jpg"), 0, "cleaned");
}

Test(decode_jpeg, harmless_oddities_pass)
{
    static const uint8_t zeros[40000];
    const struct epd_buffer *file = plain_jpeg();
    const struct epd_buffer *odd[] = {
        spliced(file, file->size - 2, 0, zeros, 100),
        spliced(file, file->size - END_MARKER_BYTES, END_MARKER_BYTES, "", 0),
        spliced(file, file->size, 0, BYTES("a motion photo's video")),
        spliced(file, offset_of(file, BYTES("\xff\xdb")), 0, BYTES("junk")),
        spliced(file, offset_of(file, BYTES("JFIF")) + 5, 1, BYTES("\7")),
        with_jpeg_segment(file, 0xed, zeros, sizeof zeros),
    };
    const struct picture expected = magick("plain.jpg");
    for (size_t i = 0; i < EPD_COUNT(odd); i++)
        assert_pictures_match(draw_bytes(odd[i]->data, odd[i]->size), expected, 0, "odd");
}

Test(decode_jpeg, rare_kinds_are_refused_by_name)
{
    assert_header_refused(FRAME_PRECISION_AT, BYTES("\x0c"), "12-bit JPEG is not supported");
    assert_header_refused(FRAME_HEIGHT_AT, BYTES("\0\0"), "DNL");
    assert_header_refused(1, BYTES("\xc7"), "hierarchical");
    write_flat_jpeg(JCS_UNKNOWN, 2, (const uint8_t[]){1, 2}, NULL, 0);
    assert_refused(read_file("flat.jpg")->data, read_file("flat.jpg")->size, "not grey, RGB");
}

/* The library reads it from version 3, and then at its full size whatever scale is asked for. */
Test(decode_jpeg, a_lossless_file_large_enough_to_be_shrunk)
{
    /* 2048x1200 grey. Its one code, a 0 bit, says that a sample is the last; the first is 128. */
    write_file("header", BYTES("\xff\xd8\xff\xc3\0\x0b\x08\x04\xb0\x08\0\1\1\x11\0"
                               "\xff\xc4\0\x14\0\1\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0"
                               "\xff\xda\0\x08\1\1\0\1\0\0"));
    run_ok("{ cat header; head -c 307200 /dev/zero; printf '\\377\\331'; } > a.jpg");
#if LIBJPEG_TURBO_VERSION_NUMBER >= 3000000
    assert_pictures_match(draw_file("a.jpg", "size=128x75"), magick("-size 128x75 xc:#808080"), 0,
                          "lossless");
#else
    assert_refused(read_file("a.jpg")->data, read_file("a.jpg")->size, "lossless");
#endif
}

Test(decode_jpeg, limits)
{
    assert_header_refused(FRAME_HEIGHT_AT, BYTES("\x75\x30\x75\x30"), "30000x30000 is too large");
    assert_header_refused(FRAME_HEIGHT_AT, BYTES("\0\x01\xff\xff"), "65535x1 is too large");

    jpeg_scan_info scans[64 * 4];
    for (int i = 0; i < 64 * 4; i++) {
        const int bit = 3 - i % 4;
        scans[i] = (jpeg_scan_info){1, {0}, i / 4, i / 4, bit == 3 ? 0 : bit + 1, bit};
    }
    write_flat_jpeg(JCS_GRAYSCALE, 1, (const uint8_t[]){99}, scans, EPD_COUNT(scans));
    assert_refused(read_file("flat.jpg")->data, read_file("flat.jpg")->size, "more than 200 scans");
}

Test(decode_jpeg, decoding_at_a_smaller_scale_keeps_the_picture_in_place)
{
    /* Neither side divides by two, so the last decoded pixel is only partly picture. */
    run_ok("convert rose: -sample 1801x1203! -quality 90 large.jpg && convert large.jpg large.ppm");
    const char *options = "size=301x177 fit=cover";
    const double difference =
        mean_difference(draw_file("large.jpg", options), draw_file("large.ppm", options));
    cr_assert(difference > 0 && difference < 0.5, "%f", difference);
}

Test(decode_jpeg, a_small_file_is_resized_in_linear_light)
{
    run_ok("convert -size 64x64 pattern:gray50 -quality 100 checks.jpg");
    assert_pictures_match(draw_file("checks.jpg", "size=8x8"), magick("-size 8x8 xc:#bcbcbc"), 1,
                          "half the light");
}
