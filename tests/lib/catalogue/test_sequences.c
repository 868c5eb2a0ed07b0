/* SPDX-License-Identifier: MIT */
/* Each sequence of the first five panels against its source, which the panel's file names. */
#include "tests/support/panels.h"

#define WAKE "RST; W; 12; W; "
#define ZERO5 " 00 00 00 00 00"
#define ZERO7 " 00 00 00 00 00 00 00"

#define T61_INIT WAKE "01: AF 00 00; 3C: 05; 18: 80; "
#define T61_WINDOW "11: 01; 44: 00 17; 45: AF 00 00 00; "
#define T61_RAM(command) "4E: 00; 4F: AF 00; " command ": [4224]; "

#define E97_INIT WAKE "74: 54; 7E: 3B; 01: 27 01 00; 11: 01; 44: 00 0F; 45: 27 01 00 00; "
#define E97_RAM(command) "4E: 00; 4F: 27 01; " command ": [4736]; "
#define E97_VOLTAGES "2C: 26; 03: 15; 04: 41 A8 32; 3A: 30; 3B: 0A; "
#define E97_SET_A                                                                                \
    "3C: 03; " E97_VOLTAGES "32: 80 60 40 00 00 00 00 10 60 20 00 00 00 00 80 60 40 00 00 00 00" \
    " 10 60 20 00 00 00 00" ZERO7                                                                \
    " 03 03 00 00 02 09 09 00 00 02 03 03 00 00 02" ZERO5 ZERO5 ZERO5 ZERO5 "; "

#define T91_INIT                                                                                 \
    WAKE "0C: AE C7 C3 C0 80; 01: A7 02 00; 3C: 01; 18: 80; 11: 03; 44: 00 00 BF 03; 45: 00 00 " \
         "A7 02; "
#define T91_RAM(command) "4E: 00 00; 4F: 00 00; " command ": [81600]; "

/* A white picture, and in partial mode a second with black at (17,3) and (24,4). */
static void assert_plan(const char *name, const char *option, const char *value,
                        const char *expected)
{
    struct epd_panel *panel = open_panel(name, NULL);
    set_panel(panel, option, value);
    struct epd_frame *frames[] = {white_frame(panel), white_frame(panel)};
    frames[1]->inks[3 * panel->width + 17] = frames[1]->inks[4 * panel->width + 24] = EPD_INK_BLACK;
    struct epd_script *script = plan_frames(panel, frames, panel->mode == EPD_MODE_PARTIAL ? 2 : 1);
    assert_notation(script, expected);
    epd_script_free(script);
    epd_frame_free(frames[0]);
    epd_frame_free(frames[1]);
    epd_panel_free(panel);
}

Test(sequences, gdem0122t61)
{
    assert_plan("GDEM0122T61", "mode", "full",
                T61_INIT T61_WINDOW T61_RAM("24") "22: F7; 20; W!; 10: 01");
    assert_plan("GDEM0122T61", "entry-mode", "2", /* the vendor's 180-degree form */
                T61_INIT "11: 02; 44: 17 00; 45: 00 00 AF 00; 4E: 17; 4F: 00 00; 24: [4224]; "
                         "22: F7; 20; W!; 10: 01");
    assert_plan("GDEM0122T61", "mode", "fast",
                T61_INIT "22: B1; 20; W; 1A: 64 00; 22: 91; 20; W; " T61_WINDOW T61_RAM(
                    "24") "22: C7; 20; W!; 10: 01");
    assert_plan(
        "GDEM0122T61", "mode", "partial",
        T61_INIT T61_WINDOW T61_RAM("24") T61_RAM(
            "26") "22: F7; 20; W!; "
                  "RST; W; 01: AF 00 00; 18: 80; 3C: 80; 11: 01; 44: 02 03; 45: 04 00 03 00; "
                  "4E: 02; 4F: 04 00; 24: FF 7F BF FF; 22: FF; 20; W!; "
                  "4E: 02; 4F: 04 00; 26: FF 7F BF FF; 4E: 02; 4F: 04 00; 24: FF 7F BF FF; 10: 01");
}

Test(sequences, gdem029e97)
{
    assert_plan("GDEM029E97", "mode", "full",
                E97_INIT E97_SET_A E97_RAM("24") "22: C7; 20; W!; 10: 01");
    assert_plan("GDEM029E97", "lut", "GDEM029E97-B1",
                E97_INIT "3C: 01; 2C: 26; 03: 17; 04: 41 00 32; 3A: 30; 3B: 0A; "
                         "32: A0 90 50 00 00 00 00 50 90 A0 00 00 00 00 A0 90 50 00 00 00 00"
                         " 50 90 A0 00 00 00 00" ZERO7
                         " 0F 0F 00 00 00 0F 0F 00 00 02 0F 0F 00 00 00" ZERO5 ZERO5 ZERO5 ZERO5
                         "; " E97_RAM("24") "22: C7; 20; W!; 10: 01");
    assert_plan(
        "GDEM029E97", "mode", "partial",
        E97_INIT E97_SET_A E97_RAM("24") E97_RAM(
            "26") "22: C7; 20; W!; "
                  "3C: 01; " E97_VOLTAGES "32:" ZERO7
                  " 80 00 00 00 00 00 00 40 00 00 00 00 00 00" ZERO7 ZERO7
                  " 0A 00 00 00 00" ZERO5 ZERO5 ZERO5 ZERO5 ZERO5 ZERO5 "; "
                  "37: 00 00 00 00 40 00 00; 22: C0; 20; W; 11: 01; 44: 02 03; 45: 04 00 03 00; "
                  "4E: 02; 4F: 04 00; 24: FF 7F BF FF; 22: 0C; 20; W!; "
                  "4E: 02; 4F: 04 00; 26: FF 7F BF FF; 4E: 02; 4F: 04 00; 24: FF 7F BF FF; "
                  "22: 03; 20; W; 10: 01");
}

Test(sequences, gdem0213u23)
{
    assert_plan("GDEM0213U23", "mode", "full",
                "RST; 100ms; W; 12; W; 01: F9 01; 11: 03; 44: 00 0F; 45: 00 F9; "
                "4E: 00; 4F: 00; 24: [4000]; 4E: 00; 4F: 00; 26: [4000]; "
                "03: 10 0A; 04: 19; 05: 00; 2C: 8F; 3C: 71; 3A: 06; 3B: 0B; "
                "32: A0 A0 54 A2 AA 55 08 01 A0 50 00 00 00 00 00 00 2A 0A 32 13 62 42 2F 10 26 03 "
                "00 00 00; W; 75: 00 00 00; 22: C7; 20; W!; 100ms; "
                "03: 02 0A; 04: 33; 05: C0; 2C: 8F; 3C: 71; 3A: 06; 3B: 0B; "
                "32: 88 44 88 44 20 01 44 44 00 00 00 00 00 00 00 00 C4 18 C3 0F A1 03 0A 0D 00 00 "
                "00 00 00; W; 75: 00 80 00; 22: C7; 20; W!; 100ms; 10: 01");
}

Test(sequences, gdem133t91)
{
    assert_plan("GDEM133T91", "mode", "full", T91_INIT T91_RAM("24") "22: F7; 20; W!; 10: 03");
    assert_plan(
        "GDEM133T91", "mode", "partial",
        T91_INIT T91_RAM("24") T91_RAM(
            "26") "22: F7; 20; W!; "
                  "3C: 80; 11: 03; 44: 10 00 1F 00; 45: 03 00 04 00; "
                  "4E: 10 00; 4F: 03 00; 24: BF FF FF 7F; 22: FF; 20; W!; 4E: 10 00; 4F: 03 00; "
                  "26: BF FF FF 7F; 4E: 10 00; 4F: 03 00; 24: BF FF FF 7F; 10: 03");
    assert_plan("GDEM133T91", "mode", "gray4",
                T91_INIT
                "3C: 00; 32: 80 48 4A 22 00" ZERO5 " 0A 48 68" ZERO7 " 88 48 60" ZERO7
                " A8 48 45" ZERO7 ZERO5 ZERO5 " 07 23 17 02 00 05 01 05 01 02 08 02 01 04 04"
                " 00 02 00 02 01" ZERO5 ZERO5 ZERO5 ZERO5 ZERO5 " 00 00 00 00 01 22 22 22 22 22; "
                "03: 17; 04: 41 A8 32; 2C: 30; " T91_RAM("24")
                    T91_RAM("26") "22: C7; 20; W!; 10: 03");
}

Test(sequences, gdey133f91)
{
    assert_plan("GDEY133F91", "mode", "full",
                "100ms; RST; W; 00: 2F 29; 01: 07 00 20 1E 78 20; 03: 00 00 00; 06: 0F 98 A5 F3; "
                "30: 08; 41: 00; 50: 37; 60: 04 02; 61: 03 C0 02 A8; 65: 00 00 00 00; E7: 16; "
                "E3: 65; E0: 00; E9: 01; 62: 77 77 77 5C 9F 8C 77 63; 04; W; 10: [163200]; "
                "12: 00; W!; 02: 00; W; 07: A5");
}
