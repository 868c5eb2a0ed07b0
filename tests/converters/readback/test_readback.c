/* SPDX-License-Identifier: MIT */
#include "converters/readback/readback.h"
#include "tests/converters/output/fixtures.h"

/* For GxEPD2, 9x2, with a black pixel at the top left and another at the bottom right. */
#define ARRAY "0x7f, 0xff, 0xff, 0x7f"
#define SIZE "#define A_WIDTH 9\n#define A_HEIGHT 2\n"
#define PICTURE "#......../........#/"

struct request {
    const char *panel, *name;
    uint32_t width, height;
    bool lvgl;
};

/* The picture as rows of characters, or else the error. Valid until the next call. */
static const char *read_back(struct request request, const char *text, size_t size)
{
    static struct epd_error result;
    struct epd_panel *panel = open_panel(request.panel ? request.panel : MONO_PANEL, "full");
    struct epd_packing packing;
    cr_assert(epd_packing_init(&packing, request.lvgl ? EPD_TARGET_LVGL : EPD_TARGET_GXEPD2, panel,
                               &result));
    const struct epd_readback readback = {&packing,      EPD_INPUT_SOURCE, request.name,
                                          request.width, request.height,   NULL};
    struct epd_frame *frame =
        epd_read_back(&readback, &(struct epd_source){"a.h", (const uint8_t *)text, size}, &result);
    if (frame)
        result.message[0] = '\0';
    for (uint32_t i = 0; frame && i < frame->width * frame->height; i++)
        epd_error_append(&result, "%c%s", "#.yrbg"[frame->inks[i]],
                         (i + 1) % frame->width ? "" : "/");
    epd_frame_free(frame);
    epd_panel_free(panel);
    return result.message;
}

#define READ(text, ...) read_back((struct request){__VA_ARGS__}, text, strlen(text))

Test(readback, reads_arrays_as_tools_and_people_write_them)
{
    static const char *const sources[] = {
        "// 'a, b', 9x2px\nconst unsigned char epd_bitmap_a [] PROGMEM = {\n\t" ARRAY "\n};\n"
        "// Array of all bitmaps for convenience. (Total bytes used to store images in PROGMEM = "
        "32)\n"
        "const int epd_bitmap_allArray_LEN = 1;\n"
        "const unsigned char* epd_bitmap_allArray[1] = {\n\tepd_bitmap_a\n};\n",
        "// 'a', 9x2px\n" ARRAY,
        "const unsigned char gImage_a[10] = { 0X00,0X01,0X09,0X00,0X02,0X00,\r\n"
        "0X7F,0XFF,0XFF,0X7F,};\r\n",
        "const unsigned char gImage_a[4] = { /* 0X00,0X01,0X09,0X00,0X02,0X00, */\n" ARRAY "};",
        "uint8_t high_byte_first[] = {0X10,0X01,0X00,0X09,0X00,0X02," ARRAY "};",
        "uint8_t scanned_vertically[] = { /* 0X81,0X01,0X02,0X00,0X09,0X00, */" ARRAY "};",
        SIZE "uint8_t no_head[] = { /* 0, 1, 2, 3 */" ARRAY "};",
        "A_WIDTH = 9\nA_HEIGHT = 2\na = bytes([" ARRAY "])\nb = bytes[0]\nc = []\n",
        SIZE "[" ARRAY "]",
        SIZE "{" ARRAY "}",
        SIZE
        "uint8_t a[2][2] __attribute__((aligned(4))) = {{127, 0377}, {0b11111111u, B01111111}};",
        SIZE "uint8_t a[] = { // {1, 2\n 0x7f, /* } */ 0xff, \\\n 0xff, 0x7f };",
        SIZE "const char *s = \"x[] = {1};\", c = '\"';\nuint8_t a[] = {" ARRAY "};\n"
             "void f(void) { if (a[0] == 1) { g(2); } }",
        "#define a_width 9 /* a comment\n that goes on */\n#  define a_height 2\nchar a_bits[] = "
        "{" ARRAY "};",
        "\xef\xbb\xbf" SIZE "// caf\xe9\nuint8_t a[] = {" ARRAY "};",
        SIZE "uint8_t a_rle[] = {0x00, 0x7f, 0x80, 0xff, 0xff, 0x00, 0x7f};\nuint8_t a_script[] = "
             "{1, 3};",
        SIZE "uint8_t not_rle[] = {" ARRAY "};",
        "# it's /* Python\nA_WIDTH = 9\nA_HEIGHT = 2\na = bytearray(b'\\x7f\\xff' "
        "b\"\\xFF\\x7f\")\n",
    };
    for (size_t i = 0; i < EPD_COUNT(sources); i++)
        cr_expect_str_eq(READ(sources[i], NULL), PICTURE, "%s\n%s", sources[i],
                         READ(sources[i], NULL));
}

Test(readback, reads_utf16_and_the_escapes_of_repr)
{
    static const char utf16[] = "\xff\xfe"
                                "1\0"
                                "2\0"
                                "7\0";
    cr_assert_str_eq(read_back((struct request){.width = 8, .height = 1}, utf16, sizeof utf16 - 1),
                     "#......./");
    cr_assert_str_eq(READ("a = b'U\\n\\''", .width = 8, .height = 3),
                     "#.#.#.#./####.#.#/##.##.../");
}

Test(readback, takes_two_planes_from_one_array_or_two)
{
    static const char *const sources[] = {
        "uint8_t both[] = {0x7f, 0xbf};",
        "uint8_t first[] = {0x7f}, second[] = {0xbf};",
        "uint8_t a_red[] = {0xbf};\nuint8_t a_bw[] = {0x7f};",
        "uint8_t under_red[] = {0x3f, 0xbf};",
    };
    for (size_t i = 0; i < EPD_COUNT(sources); i++)
        cr_expect_str_eq(READ(sources[i], .panel = RED_PANEL, .width = 3, .height = 1), "#r./");
}

Test(readback, picks_a_picture_by_name_with_its_own_size)
{
    const char *source = "uint16_t tones[] = {440, 880};\n" SIZE "uint8_t a[] = {" ARRAY "};\n"
                         "// 'b', 2x1px\nuint8_t b_bits[] = {0x80};";
    cr_assert_str_eq(READ(source, .name = "a"), PICTURE);
    cr_assert_str_eq(READ(source, .name = "b"), ".#/");
    cr_assert_str_eq(READ(source, .name = "b_bits", .width = 3, .height = 1), ".##/");
    assert_contains(READ(source, NULL), "2 arrays are too many for one picture; choose with --name "
                                        "from a, b");
    assert_contains(READ(source, .name = "c"), "no array is named 'c'");
}

Test(readback, a_whole_screen_outweighs_a_stated_size_but_not_a_given_one)
{
    struct epd_buffer source = {0};
    epd_buffer_append_text(&source, "#define FONT_WIDTH 8\n#define FONT_HEIGHT 12\na[] = {0x7f");
    for (size_t i = 1; i < 128 / 8 * 296; i++)
        epd_buffer_append_text(&source, ",255");
    epd_buffer_append_text(&source, "};");
    const char *text = epd_buffer_text(&source), *picture = READ(text, NULL);
    cr_assert(picture[0] == '#' && strspn(picture + 1, ".") == 127 && picture[128] == '/');
    assert_contains(READ(text, .width = 8, .height = 12), "4736 bytes, but 8x12");
    epd_buffer_release(&source);
}

Test(readback, follows_an_lvgl_palette_of_any_order)
{
    cr_assert_str_eq(
        READ("{250,250,250,255, 9,9,9,255, 0x80}", .width = 2, .height = 1, .lvgl = true), "#./");
    cr_assert_str_eq(READ("{0,0,0,0, 0,0,0,255, 0x40}", .width = 2, .height = 1, .lvgl = true),
                     ".#/");
}

Test(readback, says_what_is_wrong_and_never_guesses)
{
    static const char *const cases[][2] = {
        {"", "a.h: no array of bytes found"},
        {"extern const uint8_t a[4];", "give the file that defines it"},
        {"\n\nuint8_t a[] = {0x7f, 0xf", "the array that opens on line 3 never closes"},
        {"uint8_t a[] = {0x7f, /* 0xff };", "never closes"},
        {"uint16_t a[] = {\n0x7f,\n0xffff};", "line 3: '0xffff' is not a byte"},
        {"uint8_t a[] = {0xGG};", "'0xGG' is not a byte"},
        {"uint8_t a[] = {1, 09};", "'09' is not a byte"},
        {"uint8_t a[] = {1, 0b2};", "'0b2' is not a byte"},
        {"uint8_t a[] = {1, -1};", "'-' is not a byte"},
        {"uint8_t a[] = {1, WHITE};", "'WHITE' is not a byte"},
        {"a = b'\\q'", "'\\q' is not a byte"},
        {"uint8_t a[] = {1, 2};",
         "2 bytes, but 128x296 for the GDEM029E97 and target gxepd2 takes 4736"},
        {SIZE "uint8_t a[] = {1, 2, 3, 4, 5, 6, 7, 8, 9};", "try --size 2x9"},
        {"\x01\x02", "not a text file"},
    };
    for (size_t i = 0; i < EPD_COUNT(cases); i++)
        assert_contains(READ(cases[i][0], NULL), cases[i][1]);
    assert_contains(READ(SIZE "{" ARRAY "}", .panel = RED_PANEL), "that is one plane of two");
    assert_contains(READ("{0x71}", .panel = "GDEP073E01", .width = 2, .height = 1),
                    "the code 7, which is no ink");
}

Test(readback, a_cut_off_array_is_never_a_picture)
{
    const char *source = SIZE "/* a */ const uint8_t a[4] = {" ARRAY "}";
    for (size_t size = 0; size < strlen(source); size++)
        assert_contains(read_back((struct request){0}, source, size), "a.h: ");
}
