/* SPDX-License-Identifier: MIT */
/* RAM bytes against values worked out by hand from the datasheets. */
#include <stdlib.h>

#include "tests/support/panels.h"

struct dot {
    const char *panel;
    const char *entry_mode; /* NULL for the panel's own */
    uint32_t x, y;
    enum epd_ink ink;
    uint32_t offset; /* of the only byte that differs from a white picture */
    uint8_t byte;
};

static uint8_t *pack(const struct epd_panel *panel, const struct epd_frame *frame)
{
    uint8_t *ram = malloc(epd_panel_ram_size(panel));
    struct epd_error error;
    cr_assert(epd_panel_pack(panel, frame, ram, &error), "%s", error.message);
    return ram;
}

static void assert_dots(const struct dot *dots, size_t count)
{
    for (const struct dot *dot = dots; dot < dots + count; dot++) {
        struct epd_panel *panel = open_panel(dot->panel, NULL);
        if (dot->entry_mode)
            set_panel(panel, "entry-mode", dot->entry_mode);
        struct epd_frame *frame = white_frame(panel);
        uint8_t *expected = pack(panel, frame);
        expected[dot->offset] = dot->byte;
        frame->inks[dot->y * frame->width + dot->x] = dot->ink;
        uint8_t *actual = pack(panel, frame);
        cr_assert(memcmp(actual, expected, epd_panel_ram_size(panel)) == 0, "%s, case %td",
                  dot->panel, dot - dots);
        free(actual);
        free(expected);
        epd_frame_free(frame);
        epd_panel_free(panel);
    }
}

Test(pack, the_corners_of_each_panel)
{
    static const struct dot dots[] = {
        /* Entry mode 1 starts at the last gate. 24 bytes a row. */
        {"GDEM0122T61", NULL, 0, 175, EPD_INK_BLACK, 0, 0x7f},
        {"GDEM0122T61", NULL, 191, 175, EPD_INK_BLACK, 23, 0xfe},
        {"GDEM0122T61", NULL, 0, 0, EPD_INK_BLACK, 4200, 0x7f},
        {"GDEM0122T61", NULL, 191, 0, EPD_INK_BLACK, 4223, 0xfe},
        {"GDEM029E97", NULL, 0, 295, EPD_INK_BLACK, 0, 0x7f},
        {"GDEM029E97", NULL, 127, 295, EPD_INK_BLACK, 15, 0xfe},
        {"GDEM029E97", NULL, 0, 0, EPD_INK_BLACK, 4720, 0x7f},
        {"GDEM029E97", NULL, 127, 0, EPD_INK_BLACK, 4735, 0xfe},
        /* RAM row 0 drives gate 249, and source 121 is bit 6 of a row's byte 15. */
        {"GDEM0213U23", NULL, 0, 249, EPD_INK_BLACK, 0, 0x7f},
        {"GDEM0213U23", NULL, 121, 249, EPD_INK_BLACK, 15, 0xbf},
        {"GDEM0213U23", NULL, 0, 0, EPD_INK_BLACK, 3984, 0x7f},
        {"GDEM0213U23", NULL, 121, 0, EPD_INK_BLACK, 3999, 0xbf},
        {"GDEM0213U23", NULL, 0, 249, EPD_INK_RED, 4000, 0x80},
        {"GDEM0213U23", NULL, 121, 249, EPD_INK_RED, 4015, 0x40},
        {"GDEM0213U23", NULL, 0, 0, EPD_INK_RED, 7984, 0x80},
        {"GDEM0213U23", NULL, 121, 0, EPD_INK_RED, 7999, 0x40},
        {"GDEM133T91", NULL, 0, 0, EPD_INK_BLACK, 0, 0x7f},
        {"GDEM133T91", NULL, 959, 0, EPD_INK_BLACK, 119, 0xfe},
        {"GDEM133T91", NULL, 0, 679, EPD_INK_BLACK, 81480, 0x7f},
        {"GDEM133T91", NULL, 959, 679, EPD_INK_BLACK, 81599, 0xfe},
        /* 00 black, 01 white, 10 yellow, 11 red. */
        {"GDEY133F91", NULL, 0, 0, EPD_INK_BLACK, 0, 0x15},
        {"GDEY133F91", NULL, 959, 0, EPD_INK_YELLOW, 239, 0x56},
        {"GDEY133F91", NULL, 0, 679, EPD_INK_RED, 162960, 0xd5},
        {"GDEY133F91", NULL, 959, 679, EPD_INK_BLACK, 163199, 0x54},
    };
    assert_dots(dots, EPD_COUNT(dots));
}

Test(pack, one_pixel_in_each_entry_mode)
{
    /* 16 bytes by 296 rows. Gate 2 is row 293 when Y counts down. */
    static const struct dot dots[] = {
        {"GDEM029E97", "0", 1, 2, EPD_INK_BLACK, 293 * 16 + 15, 0xfd},
        {"GDEM029E97", "1", 1, 2, EPD_INK_BLACK, 293 * 16, 0xbf},
        {"GDEM029E97", "2", 1, 2, EPD_INK_BLACK, 2 * 16 + 15, 0xfd},
        {"GDEM029E97", "3", 1, 2, EPD_INK_BLACK, 2 * 16, 0xbf},
        {"GDEM029E97", "4", 1, 2, EPD_INK_BLACK, 15 * 296 + 293, 0xfd},
        {"GDEM029E97", "5", 1, 2, EPD_INK_BLACK, 293, 0xbf},
        {"GDEM029E97", "6", 1, 2, EPD_INK_BLACK, 15 * 296 + 2, 0xfd},
        {"GDEM029E97", "7", 1, 2, EPD_INK_BLACK, 2, 0xbf},
        /* Y down on gates scanned backward is a plain raster; X down puts the padding first. */
        {"GDEM0213U23", "1", 0, 0, EPD_INK_BLACK, 0, 0x7f},
        {"GDEM0213U23", "0", 121, 0, EPD_INK_BLACK, 0, 0xfd},
    };
    assert_dots(dots, EPD_COUNT(dots));
}

Test(pack, solid_inks_and_the_padding_of_a_122_pixel_row)
{
    static const struct {
        enum epd_ink ink;
        uint8_t bw, bw_last, red, red_last;
    } fills[] = {{EPD_INK_WHITE, 0xff, 0xff, 0x00, 0x00},
                 {EPD_INK_BLACK, 0x00, 0x3f, 0x00, 0x00},
                 {EPD_INK_RED, 0xff, 0xff, 0xff, 0xc0}};
    struct epd_panel *panel = open_panel("GDEM0213U23", NULL);
    struct epd_frame *frame = white_frame(panel);
    cr_assert_eq(epd_panel_ram_size(panel), 8000);
    for (size_t f = 0; f < EPD_COUNT(fills); f++) {
        uint8_t expected[8000];
        for (size_t i = 0; i < 4000; i++) {
            expected[i] = i % 16 == 15 ? fills[f].bw_last : fills[f].bw;
            expected[4000 + i] = i % 16 == 15 ? fills[f].red_last : fills[f].red;
        }
        epd_frame_fill(frame, (struct epd_rect){0, 0, 122, 250}, fills[f].ink);
        uint8_t *ram = pack(panel, frame);
        cr_assert(memcmp(ram, expected, sizeof expected) == 0, "%s", epd_ink_name(fills[f].ink));
        free(ram);
    }
    epd_frame_free(frame);
    epd_panel_free(panel);
}

Test(pack, four_greys_have_waveshares_bits)
{
    struct epd_panel *panel = open_panel("GDEM133T91", "gray4");
    struct epd_frame *frame = white_frame(panel);
    frame->inks[1] = EPD_INK_LIGHT_GREY;
    frame->inks[2] = EPD_INK_DARK_GREY;
    frame->inks[3] = EPD_INK_BLACK;
    uint8_t *ram = pack(panel, frame);
    cr_assert_eq(ram[0], 0x50);
    cr_assert_eq(ram[81600], 0x30);
    free(ram);
    epd_frame_free(frame);
    epd_panel_free(panel);
}

Test(pack, a_frame_that_is_not_the_panels_is_refused)
{
    struct epd_panel *panel = open_panel("GDEM0122T61", NULL);
    struct epd_frame *frame = white_frame(panel);
    uint8_t ram[4224];
    struct epd_error error;
    frame->inks[5 * 192 + 7] = 200;
    cr_assert_not(epd_panel_pack(panel, frame, ram, &error));
    assert_contains(error.message, "pixel (7,5) has an ink that the GDEM0122T61 lacks");
    frame->height--;
    cr_assert_not(epd_panel_pack(panel, frame, ram, &error));
    assert_contains(error.message, "192x175");
    cr_assert_null(epd_frame_new(0, 1, &error));
    epd_frame_free(frame);
    epd_panel_free(panel);
}
