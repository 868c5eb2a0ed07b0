/* SPDX-License-Identifier: MIT */
#include "tests/support/panels.h"

SCRATCH_SUITE(waveform);

Test(waveform, each_layout_is_decoded_to_the_frames_counted_by_hand)
{
    /* (3+3)*3 + (9+9)*3 + (3+3)*3; class 0,0 gets 9 of VSL, 27 of each, then 9 of VSH. */
    const char *info = run_ok("epd-push -p GDEM029E97 --panel-info | tr -s ' '");
    assert_contains(info, "70-byte layout, 90 frames, 1.80 s at 50 Hz\n");
    assert_contains(info, " 0A 3 3 VSL . VSL .\n 0B 3 3 . VSH . VSH\n 1A 9 3 VSH VSH VSH VSH\n");
    assert_contains(info, " 2B 3 3 . VSL . VSL\n net VSH-VSL frames +0 +0 +0 +0\n");
    assert_contains(info, " 0A 10 1 . VSL VSH .\n net VSH-VSL frames +0 -10 +10 +0\n");
    assert_contains(info, "gdem029e97-b1 (full, with --lut)");
    assert_contains(info, "150 frames, 3.00 s");

    info = run_ok("epd-push -p GDEM0213U23 --panel-info | tr -s ' '");
    assert_contains(info, "29-byte layout, 274 frames, 5.48 s");
    assert_contains(info, "29-byte layout, 369 frames, 7.38 s");
    assert_contains(info, " 2A 2 20 VSL VSL VSL VSL\n"); /* 62 42: 1 + 3 + 8*2 runs */

    /* (7+35+23+2) + 12*3 + 15*5 + 4*2 */
    assert_contains(run_ok("epd-push -p GDEM133T91 --panel-info"),
                    "105-byte layout, 186 frames, 3.72 s at 50 Hz (assumed)");
}

Test(waveform, a_users_file_replaces_the_waveform_of_its_role)
{
    run_ok("sed 's/^data 0a/data 0c/; s/^data 80/data c0/' "
           "$SOURCE_DIR/lut/gdem029e97-a-partial.lut > my.lut");
    const char *info = run_ok("epd-push -p GDEM029E97 --lut my.lut --mode partial --panel-info");
    assert_contains(info, "my.lut (partial)");
    assert_contains(info, "VSH2 frames             +0   +12    +0    +0");
    assert_contains(info, "gdem029e97-a (full)");
    assert_fails(run("epd-push -p GDEM029E97 --lut my.lut -b hex --clear"), 2,
                 "my.lut has the role 'partial', which the GDEM029E97 does not load in full mode");
}

Test(waveform, a_replacement_must_bring_its_voltages_and_is_given_its_time)
{
#define EDITED                                                                                    \
    "sed '%s' $SOURCE_DIR/lut/gdem029e97-a.lut > my.lut; epd-push -p GDEM029E97 --lut my.lut -b " \
    "hex --clear"
    assert_fails(run(EDITED, "/^cmd 2c/d"), 1, "my.lut: no 1-byte command 2c (VCOM voltage)");
    assert_fails(run(EDITED, "s/04 41 a8 32/04 41/"), 1, "my.lut: no 3-byte command 04");
    /* 18 + 18 * 48 + 18 frames are 18 s. */
    assert_contains(run_ok(EDITED, "s/09 09 00 00 02/09 09 00 00 2f/"), "wait 36s refresh");
}

Test(waveform, the_wrong_layout_is_refused)
{
    assert_fails(run("epd-push -p GDEM029E97 --lut gdem0213u23-bw -b hex --clear"), 1,
                 "a 29-byte waveform, but the SSD1675A takes the 70-byte layout");
    assert_fails(run("epd-push -p GDEY133F91 --lut gdem029e97-a -b hex --clear"), 1,
                 "not for the SSD2677");
    assert_fails(run("epd-push -p GDEM029E97 --lut b1 -b hex --clear"), 2, "gdem029e97-b1");
    assert_fails(run("epd-push -p GDEM029E97 --lut gone.lut -b hex --clear"), 1,
                 "gone.lut: cannot read");
}

Test(waveform, a_bad_file_is_named_with_its_line)
{
    static const char *const cases[][2] = {
        {"epd-lut 3\n", "my.lut:1: epd-lut 3 is newer"},
        {"epd-lut 1\ncmd 32 00\n", "my.lut:2: no 'layout' line"},
        {"epd-lut 1\nlayout 70\n", "my.lut:2: no table"},
        {"epd-lut 1\nlayout 70\ncmd 32 00 00\n", "my.lut:3: the table has 2 bytes"},
        {"epd-lut 1\nlayout 1\ncmd 32 00\ncmd 32 00\n", "my.lut:4: a second table"},
        {"epd-lut 1\nlayout 1\ncmd 30\n", "my.lut:3: command 30 does not belong"},
        {"epd-lut 2\ngroup-bytes 6\ncmd 82 12\n", "my.lut:3: no table; add it as 'cmd 20"},
        {"epd-lut 2\ngroup-bytes 6\ncmd 20 00\n",
         "my.lut:3: the table has 1 bytes, less than a group"},
        {"epd-lut 2\ngroup-bytes 6\ncmd 12\n", "my.lut:3: command 12 does not belong"},
        {"epd-lut 2\ngroup-bytes 6\nlayout 70\n", "keep one"},
        {"epd-lut 1\nrole quick\n", "my.lut:2: 'quick' is not known"},
        {"epd-lut 1\nreset\n", "my.lut:2: 'reset' is not known"},
    };
    for (size_t i = 0; i < EPD_COUNT(cases); i++) {
        write_text("my.lut", cases[i][0]);
        assert_fails(run("epd-push -p GDEM029E97 --lut my.lut -b hex --clear"), 1, cases[i][1]);
    }
}

Test(waveform, a_uc81xx_takes_a_users_tables_and_describes_them)
{
    run_ok("sed 's/^cmd 82 12/cmd 82 1c/' $SOURCE_DIR/lut/gdew042t2-gxepd2-partial.lut > my.lut");
    write_random_picture("a.png", "GxEPD2_420", 1);
    write_random_picture("b.png", "GxEPD2_420", 2);
    assert_contains(run_ok("epd-push -p GxEPD2_420 --mode partial --lut my.lut -b hex a.png b.png"),
                    "cmd 82 1c");
    /* Table 22 starts 5a 19 01 04 19 01: VSH for 25 + 1 frames, VSL for 4 + 25, then 1 idle. */
    assert_contains(run_ok("epd-push -p GxEPD2_420 --panel-info"), "    22         56     -3\n");
}
