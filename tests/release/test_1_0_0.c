/* SPDX-License-Identifier: MIT */
/*
 * What was written for release 1.0.0 goes on working. The folder 1.0.0 holds what that release's
 * programs wrote, its header, and commands and programs that ran on it. Only the public interface
 * is used here, so a failure is a broken promise: mend the product, not the test.
 */
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "tests/support/support.h"

SCRATCH_SUITE(release);

#define SAVED "$SOURCE_DIR/tests/release/1.0.0/"
#define GLASS_SHOWS_THE_LABEL "convert glass.png -depth 8 rgb:- | cmp - label.rgb"
#define STEPS "sed 's/#.*//; /^epd-script/d; s/^data//' | tr -s ' \\n' '\\n\\n'"
#define WIRE "grep -E '^(cmd|data)' | " STEPS

static const char *const targets[] = {"ram", "gxepd2", "waveshare",  "gfx",
                                      "xbm", "lvgl",   "micropython"};

struct row {
    char panel[32], mode[16], size[16], inks[8];
    char checksums[EPD_COUNT(targets)][12];
};

static char *lines_of(const char *name)
{
    return (char *)run_ok("grep -v '^#' " SAVED "%s", name);
}

static bool next_row(char **lines, struct row *row)
{
    const char *line = strsep(lines, "\n");
    char(*sums)[12] = row->checksums;
    return sscanf(line, "%31s %15s %15s %7s %11s %11s %11s %11s %11s %11s %11s", row->panel,
                  row->mode, row->size, row->inks, sums[0], sums[1], sums[2], sums[3], sums[4],
                  sums[5], sums[6]) > 0;
}

/* label.ppm and label.rgb: blocks of pure inks, with single pixels of them in one corner. */
static void write_label(const char *size, const char *inks)
{
    static const uint8_t colours[][3] = {
        ['k'] = {0, 0, 0},    ['w'] = {255, 255, 255}, ['y'] = {255, 255, 0},
        ['r'] = {255, 0, 0},  ['b'] = {0, 0, 255},     ['g'] = {0, 255, 0},
        ['d'] = {85, 85, 85}, ['l'] = {170, 170, 170}};
    static uint8_t file[32 + 960 * 680 * 3];
    const size_t width = strtoul(size, NULL, 10);
    const size_t height = strtoul(strchr(size, 'x') + 1, NULL, 10);
    const size_t count = strlen(inks);
    const size_t head = (size_t)sprintf((char *)file, "P6\n%zu %zu\n255\n", width, height);
    for (size_t y = 0; y < height; y++)
        for (size_t x = 0; x < width; x++) {
            const size_t speckle = x < 21 && y < 13 ? (x * x + 3 * x * y + y) / 4 : 0;
            const uint8_t ink = (uint8_t)inks[(x / 37 + y / 29 + speckle) % count];
            memcpy(file + head + (y * width + x) * 3, colours[ink], 3);
        }
    write_file("label.ppm", file, head + width * height * 3);
    write_file("label.rgb", file + head, width * height * 3);
}

/* A target that was refused may since have been added, so it is not run. */
static void expect_checksums(const char *panel, const struct row *row, size_t target_count)
{
    char offered[128] = "";
    char expected[128] = "";
    for (size_t i = 0; i < target_count; i++)
        if (row->checksums[i][0] != '-') {
            sprintf(strchr(offered, '\0'), " %s", targets[i]);
            sprintf(strchr(expected, '\0'), "%s\n", row->checksums[i]);
        }
    const char *sums = run_ok("for t in %s; do epd-convert -p %s --mode %s --target $t label.ppm "
                              "-f bin -o $t || exit; done; cksum %s | cut -d' ' -f1",
                              offered, panel, row->mode, offered);
    cr_expect_str_eq(sums, expected, "%s, mode %s, for%s, gives\n%sand not\n%s", panel, row->mode,
                     offered, sums, expected);
}

Test(release, each_panel_name_keeps_its_bytes_for_each_mode_and_target)
{
    struct row row;
    int rows = 0;
    for (char *lines = lines_of("bytes.txt"); next_row(&lines, &row); rows++) {
        write_label(row.size, row.inks);
        expect_checksums(row.panel, &row, EPD_COUNT(targets));
    }
    cr_assert_eq(rows, 63);
}

Test(release, a_saved_panel_file_of_each_family_works_in_each_of_its_modes)
{
    run_ok("for f in " SAVED "*.panel; do cp $f $(sed -n 's/^name //p' $f); done");
    struct row row;
    int tried = 0;
    for (char *lines = lines_of("bytes.txt"); next_row(&lines, &row);) {
        if (access(row.panel, F_OK) != 0)
            continue;
        write_label(row.size, row.inks);
        run_ok("cp %s my.panel", row.panel);
        expect_checksums("./my.panel", &row, 1);
        run_ok("epd-push -p ./my.panel --mode %s -b sim label.ppm -o glass.png "
               "&& " GLASS_SHOWS_THE_LABEL,
               row.mode);
        tried++;
    }
    cr_assert_eq(tried, 17);
}

Test(release, a_saved_script_is_played_whole)
{
    write_label("122x250", "kwr");
    run_ok("epd-push -b sim --script " SAVED "label.epd -o glass.png && " GLASS_SHOWS_THE_LABEL);
    cr_assert_str_eq(run_ok("epd-push -b hex --script " SAVED "label.epd | " STEPS),
                     run_ok("cat " SAVED "label.epd | " STEPS));
}

Test(release, a_saved_waveform_is_sent_whole)
{
    assert_contains(
        run_ok("epd-push -p GDEM029E97 --lut " SAVED "waveform.lut -b hex --clear | " WIRE),
        run_ok("cat " SAVED "waveform.lut | " WIRE));
}

Test(release, todays_player_sends_from_a_saved_header_what_the_saved_script_holds)
{
    cr_assert_str_eq(run_ok("p=$SOURCE_DIR/converters/player; gcc -I$p $p/epd_player.c " SAVED
                            "firmware.c && ./a.out > wire; echo $?; cksum < wire"),
                     run_ok("echo 0; cat " SAVED "label.epd | " WIRE " | cksum"));
}

Test(release, arrays_and_macros_keep_their_names)
{
    write_label("122x250", "kw");
    run_ok("cp label.ppm other.ppm");
    for (char *lines = lines_of("names.txt"); *lines;) {
        char *names = strsep(&lines, "\n");
        const char *arguments = strsep(&names, ":");
        run_ok("epd-convert %s -o - | grep -v '^ *[/*]' > code; "
               "for name in %s; do grep -qw $name code || { echo no $name; exit 1; }; done",
               arguments, names);
    }
}

Test(release, every_flag_is_taken_and_gives_its_exit_status)
{
    write_label("60x40", "kwr");
    run_ok("mv label.ppm a.ppm");
    write_label("50x70", "kw");
    run_ok("mv label.ppm b.ppm");
    for (char *lines = lines_of("commands.txt"); *lines;) {
        const char *line = strsep(&lines, "\n");
        const struct outcome outcome = run("export EPD_PANEL=GDEM029E97; %s", line + 2);
        cr_expect_eq(outcome.status, atoi(line), "exit %d, not %s\n%s", outcome.status, line,
                     outcome.err);
    }
}

Test(release, a_program_built_with_its_header_runs_on_todays_library)
{
    cr_assert_str_empty(run_ok("nm -D --defined-only $BUILD_DIR/libepd.so.1 | cut -d' ' -f3 | "
                               "sort | comm -13 - " SAVED "functions.txt"));
    write_label("122x250", "kwr");
    run_ok("${CC:-gcc} $INSTRUMENT " SAVED "client.c $BUILD_DIR/libepd.so.1 -Wl,-rpath,$BUILD_DIR "
           "&& ./a.out > ram && " GLASS_SHOWS_THE_LABEL);
    cr_assert_str_eq(run_ok("cksum < ram"), "197816850 8000\n");
}

/* Directly: what these libraries load in their turn is the system's affair. */
Test(release, epd_convert_loads_no_more_libraries_for_its_version_or_for_a_png)
{
    static const char *const jobs[] = {"--version", "-p GDEM0213U23 a.png -o a.h"};
    run_ok("convert rose: a.png");
    for (size_t i = 0; i < EPD_COUNT(jobs); i++) {
        run_ok("LD_DEBUG=files epd-convert %s 2>&1 | "
               "sed -En 's/.*file=([^ ]*) .*(needed by .*epd-convert|dynamically loaded).*/\\1/p' "
               "> loaded; grep -q libpng loaded",
               jobs[i]);
        cr_assert_str_empty(run("grep -vE '^lib(png16|z|deflate|jpeg|webp|webpdemux|lcms2|stb|m|c|"
                                "dl|pthread|asan|ubsan)\\.so' loaded")
                                .out);
    }
}
