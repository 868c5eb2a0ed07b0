/* SPDX-License-Identifier: MIT */
#include "backends/board.h"

#include "lib/base/value.h"

#define WAVESHARE_LINES "dc=25,busy=24,res=17,pwr=18"
#define INKY_LINES "dc=22,busy=17,res=27,pwr=none"

/* From each maker's own driver: epdconfig.py, the inky library and epd_bonnet.py. */
static const struct epd_board boards[] = {
    {"waveshare", "cs=8," WAVESHARE_LINES, "cs=8,cs2=7," WAVESHARE_LINES, false},
    {"inky", "cs=8," INKY_LINES, "cs=26,cs2=16," INKY_LINES, true},
    {"adafruit", "cs=8," INKY_LINES, "cs=8," INKY_LINES, false},
};

const struct epd_board *epd_board_find(const char *name, struct epd_error *error)
{
    const char *names[EPD_COUNT(boards)];
    for (size_t i = 0; i < EPD_COUNT(boards); i++)
        names[i] = boards[i].name;
    size_t index;
    return epd_parse_choice(name, names, EPD_COUNT(names), &index, error) ? &boards[index] : NULL;
}
