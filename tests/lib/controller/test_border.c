/* SPDX-License-Identifier: MIT */
/* --border, against the controllers' datasheets and Pimoroni's drivers. */
#include "tests/support/panels.h"

SCRATCH_SUITE(border);

Test(border, the_last_setting_before_the_refresh_names_the_ink)
{
    static const char *const cases[][2] = {
        {"GDEM0122T61 --border black", "3c 04"},
        {"GDEM0122T61 --border white", "3c 05"},
        {"GDEM029E97 --border black", "3c 00"}, /* which its waveform file sets */
        {"GDEM133T91 --mode gray4 --border black", "3c 03"},
        {"GDEY042Z98 --mode partial --border black", "3c 04"},
        {"inky-what-ssd1683-yellow --border yellow", "3c 07"},
        {"GDEW029T5D --border black", "50 57"},
        {"GDEW029T5D --border white", "50 97"},
        {"GDEH029Z13 --border black", "50 37"},
        {"GDEH029Z13 --border red", "50 b7"},
        {"GDEY075T7 --border black", "50 20"},
        {"GDEY075T7 --border white", "50 10"},
        {"GDEY075Z08 --border red", "50 21"},
        {"GDEY133F91 --border yellow", "50 57"},
        {"inky-impression-5in7 --border orange", "50 d7"},
        {"GDEW075T8 --border black", "50 17"},
    };
    for (size_t i = 0; i < EPD_COUNT(cases); i++)
        cr_expect_str_eq(
            run_ok("epd-push -b hex --clear -p %s | awk '/^cmd (3c|50)/ {last = $2 \" \" $3}"
                   " /^wait.*refresh/ {printf \"%%s\", last}'",
                   cases[i][0]),
            cases[i][1], "%s", cases[i][0]);
}

Test(border, nothing_else_changes)
{
    write_random_picture("a.png", "GDEM0122T61", 1);
    write_random_picture("b.png", "GDEM0122T61", 2);
    run_ok("epd-push -p GDEM0122T61 --mode partial -b hex a.png b.png > plain");
    run_ok("epd-push -p GDEM0122T61 --mode partial -b hex a.png b.png --border black | "
           "sed 's/^cmd 3c 04/cmd 3c 05/' | cmp - plain");
}

Test(border, it_is_refused_where_no_source_says_how)
{
    static const char *const cases[][2] = {
        {"GDEM0122T61 --border red", "'red' is not known; choose black or white"},
        {"GDEM0213U23 --border black", "no source says how the IL3895 chooses its border"},
        {"waveshare-7in5-v2 --mode gray4 --border black", "in gray4 mode"},
        {"GDEW042T2 --border black", "leaves the border (command 50) as the OTP has it"},
    };
    for (size_t i = 0; i < EPD_COUNT(cases); i++)
        assert_fails(run("epd-push -b hex --clear -p %s", cases[i][0]), 2, cases[i][1]);
}
