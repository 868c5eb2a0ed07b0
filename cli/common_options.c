/* SPDX-License-Identifier: MIT */
#include "cli/common_options.h"

const struct cli_option cli_panel_option[] = {
    {"panel", 'p', CLI_OWN, "NAME|FILE", "a panel, its driver or its file; also $EPD_PANEL"},
    {0},
};

const struct cli_option cli_picture_options[] = {
    {"fit", 0, CLI_CONVERTER, "HOW", "contain (default), cover, stretch or none"},
    {"rotate", 0, CLI_CONVERTER, "TURN", "auto (default), 0, 90, 180 or 270, clockwise"},
    {"flip", 0, CLI_CONVERTER, "h|v", "mirror the picture, before --rotate"},
    {"crop", 0, CLI_CONVERTER, "WxH+X+Y", "use only this part of the source"},
    {"align", 0, CLI_CONVERTER, "WHERE", "centre (default), top, left, top-left and so on"},
    {"margin", 0, CLI_CONVERTER, "N|T,R,B,L", "panel pixels kept clear, as for a frame's mat"},
    {"invert", 0, CLI_CONVERTER, NULL, "swap light and dark; red stays red"},
    {"layer", 0, CLI_CONVERTER, "INK=FILE", "FILE's dark pixels take that ink; may be repeated"},
    {"dither", 0, CLI_CONVERTER, "NAME",
     "auto (default), best, none, floyd-steinberg, atkinson, stucki, jarvis, sierra, burkes, "
     "bayer or blue-noise"},
    {"background", 0, CLI_CONVERTER, "COLOUR", "for margins and under transparency (white)"},
    {"preview", 0, CLI_SITTING, "FILE.png", "also write how the picture will look"},
    {0},
};

const struct cli_option cli_tone_options[] = {
    {"gamma", 0, CLI_CONVERTER, "N", "above 1 lightens the mid-tones, below darkens"},
    {"brightness", 0, CLI_CONVERTER, "N", "a factor; 1 changes nothing"},
    {"contrast", 0, CLI_CONVERTER, "N", "a factor; 1 changes nothing"},
    {"saturation", 0, CLI_CONVERTER, "N", "a factor; 0 gives greys"},
    {"map", 0, CLI_CONVERTER, "COLOUR=INK", "force a colour to an ink; may be repeated"},
    {"inks", 0, CLI_PANEL, "RRGGBB,...", "the panel's real colours, in --panel-info's order"},
    {"dot-gain", 0, CLI_PANEL, "N", "how much dots darken each other; 1 is not at all"},
    {0},
};

const struct cli_option cli_drive_options[] = {
    {"mode", 0, CLI_PANEL, "MODE", "full (default), fast, partial or gray4, as the panel offers"},
    {"full-every", 0, CLI_PANEL, "N", "a full refresh after N partial ones; 0 for never"},
    {"border", 0, CLI_PANEL, "INK", "the ink round the glass"},
    {"entry-mode", 0, CLI_PANEL, "0..7", "SSD16xx byte order; the picture stays the same"},
    {"lut", 0, CLI_PANEL, "NAME|FILE", "another waveform, built in or from a file"},
    {0},
};

const struct cli_option cli_query_options[] = {
    {"list-panels", 0, CLI_OWN, "[tsv]", "list the built-in panels"},
    {"panel-info", 0, CLI_OWN, NULL, "describe the panel, its modes and its waveforms"},
    {"print-panel", 0, CLI_OWN, NULL, "print the panel's file, to start your own from"},
    {"help", 'h', CLI_OWN, NULL, "show this help"},
    {"version", 'V', CLI_OWN, NULL, "show the version"},
    {0},
};
