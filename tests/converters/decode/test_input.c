/* SPDX-License-Identifier: MIT */
#include <fcntl.h>
#include <unistd.h>

#include "tests/converters/pictures.h"

SCRATCH_SUITE(decode_input);

#define LARGER_THAN_A_WINDOW "convert rose: -resize 400x300! a.ppm"

Test(decode_input, a_pipe)
{
    run_ok(LARGER_THAN_A_WINDOW " && mkfifo pipe");
    run_ok("(timeout 1800 sh -c 'cat a.ppm > pipe' > /dev/null 2>&1 &)");
    assert_pictures_match(draw_file("pipe", ""), magick("a.ppm"), 0, "pipe");
}

Test(decode_input, standard_input_is_read_from_where_it_stands)
{
    run_ok(LARGER_THAN_A_WINDOW " && (echo skip; cat a.ppm) > shifted");
    const struct picture expected = magick("a.ppm");
    cr_assert_eq(dup2(open("shifted", O_RDONLY), STDIN_FILENO), STDIN_FILENO);
    cr_assert_eq(lseek(STDIN_FILENO, 5, SEEK_SET), 5);
    assert_pictures_match(draw_file("-", ""), expected, 0, "standard input");
}

static void assert_cannot_open(const char *path, const char *message)
{
    struct epd_input input;
    struct epd_decoder decoder = {0};
    struct epd_error error;
    cr_assert_not(epd_input_open(&input, path, &error) &&
                  epd_decoder_open(&decoder, &input, &error));
    assert_contains(error.message, message);
    epd_decoder_close(&decoder);
    epd_input_close(&input);
}

Test(decode_input, what_is_no_image)
{
    write_text("empty.png", "");
    write_text("text.png", "BMW and P1 are not pictures, whatever the name of the file.\n");
    assert_cannot_open("missing.png", "check the path");
    assert_cannot_open(".", "name the image files");
    assert_cannot_open("empty.png", "empty");
    assert_cannot_open("text.png", "use PNG, JPEG, SVG, WebP, AVIF, HEIC, BMP, GIF, PNM or TGA");
    assert_cannot_open("text.png", "--from bin");
    assert_cannot_open("/dev/zero", "not an image");
    assert_refused(BYTES("\n\n<!DOCTYPE html>\n<html><svg/></html>"), "a web page");
    assert_refused(BYTES("<html><h1>404</h1></html>"), "a web page");
    assert_refused(BYTES("const uint8_t a[] = {0, 1, 2, 3, 4, 5, 6, 7};"), "--from source");
    assert_refused(BYTES("0X00,0x01,0x02,0x03,0x04,0x05,0x06,0xFF,"), "--from source");
    assert_refused(BYTES("a = b'\\x00\\x01\\x02\\x03\\x04\\x05\\x06\\x07'"), "--from source");
    assert_refused(BYTES("day,low,high\n1,2,3\n2,3,4\n3,4,5\n4,5,6\n"), "not an image");
}

Test(decode_input, a_file_too_large_to_hold)
{
    run_ok("convert xc:red a.gif && truncate -s 1025M a.gif");
    assert_cannot_open("a.gif", "larger than 1024 MiB");
}

Test(decode_input, a_file_that_shrinks_while_it_is_read)
{
    run_ok(LARGER_THAN_A_WINDOW);
    struct epd_input input;
    struct epd_error error;
    uint8_t byte;
    cr_assert(epd_input_open(&input, "a.ppm", &error));
    cr_assert_eq(truncate("a.ppm", 10), 0);
    cr_assert_not(epd_input_read(&input, input.size - 1, &byte, 1, &error));
    assert_contains(error.message, "cut off");
    epd_input_close(&input);
}

Test(decode_input, other_formats_are_named_with_a_command)
{
    static const struct {
        const char *bytes;
        size_t size;
        const char *name, *command;
    } files[] = {
        {BYTES("II*\0\x08\0\0\0"), "TIFF", "convert 'in.tif[0]'"},
        {BYTES("MM\0*\0\0\0\x08"), "TIFF", "convert 'in.tif[0]'"},
        {BYTES("%PDF-1.7\n<svg"), "PDF", "pdftoppm"},
        {BYTES("\xff\x0a\xfa"), "JPEG XL", "djxl"},
        {BYTES("#define a_width 1\nstatic char a_bits[]"), "XBM",
         "convert xbm:in.xbm png:- | epd-convert -"},
    };
    for (size_t i = 0; i < EPD_COUNT(files); i++) {
        assert_refused(files[i].bytes, files[i].size, files[i].name);
        assert_refused(files[i].bytes, files[i].size, files[i].command);
    }
}
