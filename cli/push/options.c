/* SPDX-License-Identifier: MIT */
#include "cli/push/options.h"

#include "cli/common_options.h"

static const struct cli_option main_options[] = {
    {"backend", 'b', CLI_OWN, "NAME",
     "ft232h (default), spi (a Linux board), sim (a simulated panel), hex (the script) or vcd "
     "(a pin trace)"},
    {"board", 0, CLI_BACKEND, "HAT", "waveshare, inky or adafruit; implies -b spi"},
    {"output", 'o', CLI_BACKEND, "FILE|DIR/",
     "the simulated glass as PNG (in a folder, after each picture), or the dump or trace"},
    {"state", 0, CLI_SITTING, "FILE", "remember the glass, for --mode partial across runs"},
    {"watch", 0, CLI_OWN, NULL, "push again whenever the file is saved, until Ctrl-C"},
    {"interval", 0, CLI_SITTING, "SECONDS", "pause between several images"},
    {0},
};

static const struct cli_option source_options[] = {
    {"test-pattern", 0, CLI_OWN, NULL, "shows mirroring, shear, swapped inks and tone"},
    {"clear", 0, CLI_OWN, NULL, "all white, as a panel should be stored"},
    {"script", 0, CLI_OWN, "FILE", "a command script, as -b hex writes it"},
    {"raw", 0, CLI_OWN, "FILE.bin", "RAM bytes, as epd-convert writes them"},
    {"probe", 0, CLI_OWN, NULL, "test BUSY, the data line, the supply and the booster"},
    {0},
};

static const struct cli_option bench_options[] = {
    {"list-devices", 0, CLI_OWN, NULL, "list the adapters, or with -b spi the SPI devices"},
    {"device", 'd', CLI_BACKEND, "WHICH",
     "a serial number or an index, with :B for port B; for spi, a path"},
    {"pins", 0, CLI_BACKEND, "LIST",
     "changes to cs=D3,dc=D4,busy=D5,res=D6,pwr=D7,cs2=C1; for spi, GPIO numbers"},
    {"speed", 0, CLI_BACKEND, "HZ", "the SPI clock (4MHz), up to the panel's limit"},
    {"three-wire", 0, CLI_BACKEND, NULL, "9-bit SPI, for a panel with BS1 high"},
    {"busy-timeout", 0, CLI_BACKEND, "SECONDS", "the limit for each wait on BUSY"},
    {"allow-otp", 0, CLI_BACKEND, NULL, "let a script program the panel's OTP, for good"},
    {0},
};

static const struct cli_group groups[] = {
    {"Common", cli_panel_option},
    {NULL, main_options},
    {"In place of an image", source_options},
    {"Picture", cli_picture_options},
    {"Tone", cli_tone_options},
    {"Refresh", cli_drive_options},
    {"Bench", bench_options},
    {"Information", cli_query_options},
    {0},
};

const struct cli_program push_program = {
    .name = "epd-push",
    .synopsis = "Usage: epd-push -p PANEL [options] IMAGE...\n"
                "Show pictures on an e-paper panel: by FT232H, on a Raspberry Pi, or simulated.\n",
    .groups = groups,
    .epilogue = "Examples:\n"
                "  epd-push -p GDEM0213U23 -b sim label.png -o glass.png\n"
                "  epd-push -p GDEM0213U23 --probe\n"
                "  epd-push -p GDEM0213U23 --test-pattern\n"
                "  epd-push -p GDEM029E97 --mode partial --watch screen.png\n"
                "  epd-push --board waveshare -p epd2in13_V4 --mode partial --state glass t.png\n"
                "\n"
                "FT232H: D0 SCK, D1 SDA (joined to D2 for reads), D3 CS#, D4 D/C#, D5 BUSY,\n"
                "D6 RES#, D7 PWR. Supply the panel with 3.3 V.\n"
                "Exit status: 0 done, 1 bad input or output, 2 wrong usage, 3 adapter or panel\n"
                "fault. More in epd-push(1).\n",
};
