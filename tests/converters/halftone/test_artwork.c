/* SPDX-License-Identifier: MIT */
#include <math.h>

#include "tests/converters/halftone/canvas.h"

TestSuite(artwork, .timeout = HANG_SECONDS);

static const struct epd_rect line = {6, 9, 116, 15};
static const enum epd_dither clean_methods[] = {EPD_DITHER_AUTO, EPD_DITHER_BEST};

static struct canvas text_canvas(uint32_t ground, uint32_t colour, double stroke_width)
{
    struct canvas canvas = flat_canvas(128, 32, ground);
    write_rings(&canvas, line, stroke_width, colour);
    return canvas;
}

/* What the rings mostly cover has the ink, what they miss has the ground, and no pixel has
 * a third. */
static void assert_clean_text(const struct print *print, double stroke_width, enum epd_ink ground,
                              enum epd_ink ink, const char *what)
{
    const struct canvas cover = text_canvas(0, 0xff, stroke_width);
    size_t wrong = 0;
    for (size_t i = 0; i < cover.width * cover.height; i++)
        wrong += !(print->inks[i] == ink && cover.colours[i] > 0) &&
                 !(print->inks[i] == ground && cover.colours[i] < 190);
    cr_assert_eq(wrong, 0, "%s: %zu wrong pixels", what, wrong);
}

static const struct text_case {
    const char *name;
    uint32_t ground, colour;
    enum epd_ink ground_ink, ink;
    int jpeg_quality;
} texts[] = {
    {"black", 0xffffff, 0x000000, EPD_INK_WHITE, EPD_INK_BLACK, 60},
    {"red", 0xffffff, 0xd0021b, EPD_INK_WHITE, EPD_INK_RED, 75},
    {"amber", 0xffffff, 0xffc107, EPD_INK_WHITE, EPD_INK_YELLOW, 90},
    {"light grey", 0xffffff, 0xcccccc, EPD_INK_WHITE, EPD_INK_BLACK, 95},
    {"blue", 0xffffff, 0x0d6efd, EPD_INK_WHITE, EPD_INK_BLACK, 75},
    {"brown", 0xffffff, 0x856404, EPD_INK_WHITE, EPD_INK_BLACK, 90},
    {"on off-white", 0xf5f5f5, 0x333333, EPD_INK_WHITE, EPD_INK_BLACK, 75},
    {"on red", 0xe3000f, 0xffffff, EPD_INK_RED, EPD_INK_WHITE, 75},
    {"on yellow", 0xffed00, 0x000000, EPD_INK_YELLOW, EPD_INK_BLACK, 75},
    {"dark mode", 0x121212, 0x9e9e9e, EPD_INK_BLACK, EPD_INK_WHITE, 85},
};

Test(artwork, anti_aliased_text_is_solid_and_has_no_fringe)
{
    for (size_t i = 0; i < 2 * EPD_COUNT(texts); i++) {
        const struct text_case *text = &texts[i / 2];
        for (int tenths = 12; tenths < 50; tenths += 14) {
            const struct canvas canvas = text_canvas(text->ground, text->colour, tenths / 10.0);
            const struct print print = print_by(&canvas, &four_colours, clean_methods[i % 2]);
            assert_clean_text(&print, tenths / 10.0, text->ground_ink, text->ink, text->name);
        }
    }
}

Test(artwork, jpeg_ringing_leaves_no_specks)
{
    for (size_t i = 0; i < 2 * EPD_COUNT(texts); i++) {
        const struct text_case *text = &texts[i / 2];
        const struct canvas drawn = text_canvas(text->ground, text->colour, 2);
        const struct canvas canvas = through_jpeg(&drawn, text->jpeg_quality);
        const struct print print = print_by(&canvas, &four_colours, clean_methods[i % 2]);
        assert_clean_text(&print, 2, text->ground_ink, text->ink, text->name);
    }
}

Test(artwork, text_takes_blue_green_and_grey_inks_where_there_are_any)
{
    const struct canvas blue = text_canvas(0xffffff, 0x0d6efd, 2),
                        green = text_canvas(0xffffff, 0x198754, 2),
                        grey = text_canvas(0xffffff, 0xdddddd, 2);
    struct print print = print_by(&blue, &six_colours, EPD_DITHER_AUTO);
    assert_clean_text(&print, 2, EPD_INK_WHITE, EPD_INK_BLUE, "blue");
    print = print_by(&green, &six_colours, EPD_DITHER_AUTO);
    assert_clean_text(&print, 2, EPD_INK_WHITE, EPD_INK_GREEN, "green");
    print = print_by(&grey, &four_greys, EPD_DITHER_AUTO);
    assert_clean_text(&print, 2, EPD_INK_WHITE, EPD_INK_LIGHT_GREY, "grey");
}

Test(artwork, the_coloured_edges_of_lcd_text_take_no_colour)
{
    struct canvas canvas = flat_canvas(64, 32, 0xffffff);
    for (uint32_t x = 8; x < 56; x += 7) {
        fill(&canvas, (struct epd_rect){x, 10, 1, 11}, 0xdd8833);
        fill(&canvas, (struct epd_rect){x + 1, 10, 1, 11}, 0x3388dd);
    }
    const struct print print = print_by(&canvas, &six_colours, EPD_DITHER_AUTO);
    cr_assert_gt(share_of(&print, EPD_INK_BLACK), 0.03);
    cr_assert_eq(share_of(&print, EPD_INK_BLACK) + share_of(&print, EPD_INK_WHITE), 1);
}

Test(artwork, lines_that_cross_keep_their_own_inks)
{
    struct canvas canvas = flat_canvas(96, 64, 0xffffff);
    fill(&canvas, (struct epd_rect){4, 30, 88, 2}, 0x1f77b4);
    fill(&canvas, (struct epd_rect){30, 4, 2, 56}, 0xd62728);
    fill(&canvas, (struct epd_rect){60, 4, 1, 56}, 0x606060);
    const struct print print = print_by(&canvas, &six_colours, EPD_DITHER_AUTO);
    cr_assert_geq(share_in(&print, (struct epd_rect){4, 30, 88, 2}, EPD_INK_BLUE), 0.9);
    cr_assert_geq(share_in(&print, (struct epd_rect){30, 4, 2, 56}, EPD_INK_RED), 0.95);
    cr_assert_geq(share_in(&print, (struct epd_rect){60, 4, 1, 56}, EPD_INK_BLACK), 0.95);
}

Test(artwork, an_orange_line_differs_from_a_red_one)
{
    struct canvas canvas = flat_canvas(96, 32, 0xffffff);
    const struct epd_rect orange = {8, 8, 80, 2}, red = {8, 20, 80, 2};
    fill(&canvas, orange, 0xff7f0e);
    fill(&canvas, red, 0xd62728);
    struct print print = print_by(&canvas, &black_white_red, EPD_DITHER_AUTO);
    cr_assert_eq(share_in(&print, red, EPD_INK_RED), 1);
    cr_assert_float_eq(share_in(&print, orange, EPD_INK_RED), 0.6, 0.1, "dashed");
    print = print_by(&canvas, &four_colours, EPD_DITHER_AUTO);
    cr_assert(share_in(&print, red, EPD_INK_RED) == 1 &&
              share_in(&print, orange, EPD_INK_YELLOW) == 1);
}

Test(artwork, an_orange_line_with_no_red_one_is_solid)
{
    struct canvas canvas = flat_canvas(96, 32, 0xffffff);
    const struct epd_rect orange = {8, 8, 80, 2};
    fill(&canvas, orange, 0xff7f0e);
    const struct print print = print_by(&canvas, &black_white_red, EPD_DITHER_AUTO);
    cr_assert_eq(share_in(&print, orange, EPD_INK_RED), 1);
}

/* As on a word clock, which tells the time by nothing else. */
Test(artwork, dimmed_bold_letters_differ_from_lit_ones)
{
    const struct epd_rect lit = {6, 41, 116, 15}, dimmed_i = {60, 70, 4, 20};
    struct canvas canvas = flat_canvas(128, 100, 0x000000);
    write_rings(&canvas, line, 4, 0x323232);
    fill(&canvas, dimmed_i, 0x323232);
    const struct print alone = print_by(&canvas, &black_white, EPD_DITHER_AUTO);
    write_rings(&canvas, lit, 4, 0xffffff);
    const struct print print = print_by(&canvas, &black_white, EPD_DITHER_AUTO);
    const double solid = share_in(&print, lit, EPD_INK_WHITE);
    cr_assert_float_eq(share_in(&alone, line, EPD_INK_WHITE), solid, 0.02);
    cr_assert_float_eq(share_in(&print, line, EPD_INK_WHITE), solid / 2, 0.02);
    cr_assert_eq(share_in(&print, dimmed_i, EPD_INK_WHITE), 0.5);
}

/* On this glass yellow is 6 L* from the paper, and red 15 from black. */
Test(artwork, ink_goes_by_contrast_first_unless_the_colour_is_nominal)
{
    static const struct text_case cases[] = {
        {"orange", 0xffffff, 0xff9800, EPD_INK_WHITE, EPD_INK_RED, 0},
        {"olive", 0xffffff, 0x808000, EPD_INK_WHITE, EPD_INK_BLACK, 0},
        {"coral on black", 0x121212, 0xff453a, EPD_INK_BLACK, EPD_INK_WHITE, 0},
        {"nominal yellow", 0xffffff, 0xffff00, EPD_INK_WHITE, EPD_INK_YELLOW, 0},
        {"nominal red on black", 0x000000, 0xff0000, EPD_INK_BLACK, EPD_INK_RED, 0},
    };
    for (size_t i = 0; i < EPD_COUNT(cases); i++) {
        const struct canvas canvas = text_canvas(cases[i].ground, cases[i].colour, 2);
        const struct print print = print_by(&canvas, &six_colours, EPD_DITHER_AUTO);
        assert_clean_text(&print, 2, cases[i].ground_ink, cases[i].ink, cases[i].name);
    }
}

Test(artwork, a_big_letter_is_solid_throughout_and_a_bar_of_its_colour_is_a_tint)
{
    struct canvas canvas = flat_canvas(160, 64, 0xffffff);
    const struct epd_rect stem = {8, 10, 10, 44}, foot = {8, 45, 28, 9}, serif = {4, 10, 18, 1},
                          one = {42, 10, 10, 44}, bar = {130, 10, 10, 44};
    const struct epd_rect parts[] = {stem, foot, serif, one, bar};
    for (size_t i = 0; i < EPD_COUNT(parts); i++)
        fill(&canvas, parts[i], 0x1976d2);
    const struct print print = print_by(&canvas, &black_white, EPD_DITHER_AUTO);
    for (size_t i = 0; i + 1 < EPD_COUNT(parts); i++)
        cr_expect_eq(share_in(&print, parts[i], EPD_INK_BLACK), 1, "part %zu", i);
    cr_assert_float_eq(share_in(&print, bar, EPD_INK_WHITE), 0.33, 0.05);
}

Test(artwork, a_button_that_its_text_fills_is_solid)
{
    struct canvas canvas = flat_canvas(128, 40, 0xffffff);
    fill(&canvas, (struct epd_rect){2, 6, 116, 21}, 0x039be5);
    write_rings(&canvas, line, 1.6, 0xffffff);
    const struct print print = print_by(&canvas, &black_white, EPD_DITHER_AUTO);
    cr_assert_eq(share_in(&print, (struct epd_rect){2, 6, 116, 3}, EPD_INK_BLACK), 1);
}

Test(artwork, a_small_shaded_icon_keeps_its_colours)
{
    struct canvas canvas = flat_canvas(48, 32, 0xffffff);
    const struct epd_rect face = {14, 7, 18, 18};
    for (uint32_t y = 0; y < face.height; y++)
        fill(&canvas, (struct epd_rect){face.x, face.y + y, face.width, 1},
             0xffe030 - y * 0x000500);
    fill(&canvas, (struct epd_rect){18, 11, 2, 4}, 0x402010);
    fill(&canvas, (struct epd_rect){26, 11, 2, 4}, 0x402010);
    fill(&canvas, (struct epd_rect){18, 19, 10, 2}, 0x402010);
    const struct print ours = print_by(&canvas, &four_colours, EPD_DITHER_AUTO);
    cr_assert_lt(share_in(&ours, face, EPD_INK_WHITE), 0.15);
    cr_assert_gt(share_in(&ours, face, EPD_INK_YELLOW), 0.6);
    cr_assert_gt(share_in(&ours, (struct epd_rect){18, 19, 10, 2}, EPD_INK_BLACK), 0.5);
}

Test(artwork, colours_of_equal_lightness_are_told_apart)
{
    struct canvas canvas = flat_canvas(128, 64, 0x2e8b3a);
    write_rings(&canvas, line, 2, 0xe53935);
    fill(&canvas, (struct epd_rect){0, 36, 64, 28}, 0xe53935);
    const struct print print = print_by(&canvas, &black_white, EPD_DITHER_AUTO);
    const struct canvas cover = text_canvas(0, 0xff, 2);
    size_t holes = 0;
    for (size_t i = 0; i < cover.width * cover.height; i++)
        holes += cover.colours[i] > 190 && print.inks[i] != EPD_INK_WHITE;
    cr_assert_eq(holes, 0);
    cr_assert_eq(share_in(&print, (struct epd_rect){63, 36, 1, 28}, EPD_INK_WHITE), 1, "a seam");
}

Test(artwork, the_shaded_cream_paper_of_a_scan_is_the_panels_paper)
{
    struct canvas canvas = flat_canvas(128, 96, 0);
    uint64_t seed = 4;
    for (uint32_t i = 0; i < canvas.width * canvas.height; i++)
        canvas.colours[i] =
            blended(0xf2ece0, 0xc8c0b0, (i % canvas.width + random_below(&seed, 24)) / 152.0);
    const struct print blank = print_by(&canvas, &six_colours, EPD_DITHER_AUTO);
    cr_assert_lt(share_of(&blank, EPD_INK_WHITE), 0.8, "with no print it is a picture");
    for (uint32_t y = 4; y < 60; y += 20)
        write_rings(&canvas, (struct epd_rect){line.x, y, line.width, line.height}, 1.6, 0x302820);
    const struct print page = print_by(&canvas, &six_colours, EPD_DITHER_AUTO);
    cr_assert_geq(share_in(&page, (struct epd_rect){0, 64, 128, 32}, EPD_INK_WHITE), 0.99);
    cr_assert_gt(share_of(&page, EPD_INK_BLACK), 0.07);
}

/* The hairline is too far from any black to be a soft edge of it. */
Test(artwork, a_grey_hairline_survives_among_bold_black_letters)
{
    struct canvas canvas = text_canvas(0xffffff, 0x000000, 3.5);
    struct print print = print_by(&canvas, &black_white, EPD_DITHER_AUTO);
    assert_clean_text(&print, 3.5, EPD_INK_WHITE, EPD_INK_BLACK, "alone");
    const struct epd_rect hairline = {10, 29, 40, 1};
    fill(&canvas, hairline, 0xb0b0b0);
    print = print_by(&canvas, &black_white, EPD_DITHER_AUTO);
    cr_assert_eq(share_in(&print, hairline, EPD_INK_BLACK), 1);
}

Test(artwork, a_pale_rule_is_dotted_and_a_dark_one_solid)
{
    struct canvas canvas = flat_canvas(64, 64, 0xffffff);
    const struct epd_rect level = {0, 10, 64, 1}, upright = {20, 16, 1, 28}, dark = {0, 50, 64, 1};
    fill(&canvas, level, 0xe6e6e6);
    fill(&canvas, upright, 0xe6e6e6);
    fill(&canvas, dark, 0x999999);
    const struct print print = print_by(&canvas, &black_white, EPD_DITHER_AUTO);
    cr_assert_eq(share_in(&print, level, EPD_INK_BLACK), 0.5);
    cr_assert_eq(share_in(&print, upright, EPD_INK_BLACK), 0.5);
    cr_assert_eq(share_in(&print, dark, EPD_INK_BLACK), 1);
}

Test(artwork, a_thin_progress_bar_keeps_its_two_tints)
{
    struct canvas canvas = flat_canvas(128, 32, 0xffffff);
    const struct epd_rect done = {4, 13, 60, 5}, to_do = {64, 13, 60, 5};
    fill(&canvas, done, 0x707070);
    fill(&canvas, to_do, 0xc8c8c8);
    const struct print print = print_by(&canvas, &black_white, EPD_DITHER_AUTO);
    cr_assert_float_eq(share_in(&print, done, EPD_INK_WHITE), white_share_of(light_of(0x70)), 0.07);
    cr_assert_float_eq(share_in(&print, to_do, EPD_INK_WHITE), white_share_of(light_of(0xc8)),
                       0.07);
}

Test(artwork, text_on_a_tint_is_solid_while_the_tint_is_dithered)
{
    const struct canvas canvas = text_canvas(0xd0d0d0, 0x606060, 2),
                        cover = text_canvas(0, 0xff, 2);
    const struct print print = print_by(&canvas, &black_white, EPD_DITHER_AUTO);
    size_t holes = 0;
    for (size_t i = 0; i < cover.width * cover.height; i++)
        holes += cover.colours[i] > 190 && print.inks[i] != EPD_INK_BLACK;
    cr_assert_eq(holes, 0);
    cr_assert_float_eq(share_in(&print, (struct epd_rect){0, 26, 128, 6}, EPD_INK_WHITE),
                       white_share_of(light_of(0xd0)), 0.03);
}

Test(artwork, one_picture_may_hold_text_a_tint_and_a_photo)
{
    const struct epd_rect tint = {7, 37, 45, 70}, photo = {61, 37, 60, 70};
    struct canvas canvas = flat_canvas(128, 120, 0xffffff);
    write_rings(&canvas, line, 2, 0x888888);
    fill(&canvas, tint, 0xe8e8e8);
    paint_photo(&canvas, photo);
    const struct print plain = print_by(&canvas, &four_colours, EPD_DITHER_BLUE_NOISE);
    for (size_t i = 0; i < EPD_COUNT(clean_methods); i++) {
        const struct print print = print_by(&canvas, &four_colours, clean_methods[i]);
        assert_clean_text(&print, 2, EPD_INK_WHITE, EPD_INK_BLACK, "text");
        cr_assert_float_eq(share_in(&print, tint, EPD_INK_WHITE), white_share_of(light_of(0xe8)),
                           0.02);
        for (enum epd_ink ink = EPD_INK_BLACK; ink <= EPD_INK_RED; ink++)
            cr_assert_float_eq(share_in(&print, photo, ink), share_in(&plain, photo, ink), 0.02);
        cr_assert_eq(share_in(&print, (struct epd_rect){52, 32, 9, 88}, EPD_INK_WHITE), 1);
        cr_assert_eq(share_in(&print, (struct epd_rect){0, 107, 128, 13}, EPD_INK_WHITE), 1);
    }
}

Test(artwork, a_slow_pale_gradient_is_not_taken_for_an_off_white_page)
{
    struct canvas canvas = flat_canvas(192, 64, 0);
    for (uint32_t x = 0; x < 192; x++)
        fill(&canvas, (struct epd_rect){x, 0, 1, 64}, (0xf7 - x / 16) * 0x010101);
    const struct print print = print_by(&canvas, &black_white, EPD_DITHER_AUTO);
    for (uint32_t x = 16; x < 192; x += 16)
        cr_assert_float_eq(share_in(&print, (struct epd_rect){x, 16, 16, 48}, EPD_INK_WHITE),
                           white_share_of(light_of(0xf7 - x / 16)), 0.025, "at %u", x);
}
