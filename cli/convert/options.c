/* SPDX-License-Identifier: MIT */
#include "cli/convert/options.h"

#include "cli/common_options.h"

static const struct cli_option main_options[] = {
    {"output", 'o', CLI_OWN, "FILE|DIR/",
     "a folder takes many images; x.c gets its own x.h; - is standard output"},
    {"format", 'f', CLI_OWN, "FORMAT",
     "bin, c, ihex, png, bmp, bmp24, script, python or xbm; by default, from the extension"},
    {"target", 0, CLI_OWN, "NAME",
     "who reads the bytes: ram (default), gxepd2, waveshare, gfx, xbm, lvgl or micropython"},
    {"name", 0, CLI_OWN, "IDENT", "the array's name; by default, from the file's"},
    {"size", 0, CLI_CONVERTER, "WxH|source", "an icon or sprite rather than a whole screen"},
    {0},
};

static const struct cli_option firmware_options[] = {
    {"player", 0, CLI_OWN, NULL,
     "add the panel's commands to the C, for epd_player.c to run with no driver library"},
    {"compress", 0, CLI_OWN, NULL, "with --player: run-length code the planes"},
    {"address", 0, CLI_OWN, "N", "where Intel HEX starts, such as 0x10000"},
    {"rows", 0, CLI_OWN, "down|up", "the order of the rows, if not the target's own"},
    {"codes", 0, CLI_OWN, "INK=N,...", "other values for the inks, such as black=1,red=0"},
    {"from", 0, CLI_OWN, "KIND",
     "image, or bin or source to turn --target's bytes back into a PNG; by default, from the "
     "extension"},
    {0},
};

static const struct cli_option build_options[] = {
    {"depfile", 0, CLI_OWN, "FILE", "write a make rule that lists every file read"},
    {"keep-unchanged", 0, CLI_OWN, NULL, "do not touch an output that would stay the same"},
    {"jobs", 'j', CLI_CONVERTER, "N", "threads; the bytes never depend on it"},
    {0},
};

static const struct cli_group groups[] = {
    {"Common", cli_panel_option},
    {NULL, main_options},
    {"Picture", cli_picture_options},
    {"Tone", cli_tone_options},
    {"Firmware", firmware_options},
    {"Builds", build_options},
    {"Refresh", cli_drive_options},
    {"Information", cli_query_options},
    {0},
};

const struct cli_program convert_program = {
    .name = "epd-convert",
    .synopsis = "Usage: epd-convert -p PANEL [options] IMAGE... -o OUT\n"
                "Turn images into the bytes that an e-paper panel or its library takes.\n",
    .groups = groups,
    .epilogue = "Examples:\n"
                "  epd-convert -p GDEM0213U23 label.png -o label.h --preview look.png\n"
                "  epd-convert -p GDEY133F91 --fit cover photo.jpg -o photo.bin\n"
                "  epd-convert -p GDEM029E97 --target gfx --size source icons/*.png -o icons.h\n"
                "  epd-convert -p GDEM0213U23 labels/*.png -f bin -o out/\n"
                "  epd-convert -p GDEM0213U23 --player --compress label.png -o label.c\n"
                "  epd-convert -p GDEM029E97 --target gxepd2 old_array.h -o old_array.png\n"
                "\n"
                "Exit status: 0 done, 1 bad input or output, 2 wrong usage.\n"
                "More in epd-convert(1).\n",
};
