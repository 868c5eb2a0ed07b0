/* SPDX-License-Identifier: MIT */
/* What each family of controllers remembers between commands. */
#ifndef EPD_SIM_REGISTERS_H
#define EPD_SIM_REGISTERS_H

#include "lib/frame/frame.h"

enum {
    SIM_MAX_PARAMETERS = 256,
    SIM_MEASURED = -1, /* for a temperature that the host has not forced */
    SIM_TABLE_COUNT = 10,
    SIM_TABLE_BYTES = 60,
};

/* One axis of an SSD16xx's address counter. X counts bytes. */
struct sim_axis {
    uint32_t start, end, counter;
    uint32_t counter_as_set;
    bool lost; /* the counter had to move on from outside the window */
};

/* Drivers rely on these to outlast a reset pulse, though not sleep or a software reset. */
struct sim_ssd_geometry {
    struct sim_axis x, y;
    uint8_t entry_mode, scan, ram_options, source_range;
    uint32_t gates;
};

struct sim_ssd_registers {
    struct sim_ssd_geometry geometry;
    size_t wrapped_at; /* the byte of this write that follows the window's last; 0 before then */
    uint8_t stages, ram_to_read, detected;
    bool clock, ping_pong, red_pass, red_analog, narrow_gate_lines;
    uint8_t temperature[2];
    bool temperature_forced;
    enum { SIM_LUT_NONE, SIM_LUT_OTP, SIM_LUT_HOST } lut_source;
    int lut_temperature; /* for which OTP's was loaded */
    uint8_t lut[SIM_MAX_PARAMETERS];
};

struct sim_uc_registers {
    uint8_t panel_setting, polarity, temperature;
    bool temperature_forced, copies_new_to_old, partial;
    uint32_t sources, gates;
    uint8_t first_lines[4];
    struct epd_rect window;
    struct epd_rect written; /* where the data under way goes, with x and width in bytes */
    uint8_t tables[SIM_TABLE_COUNT][SIM_TABLE_BYTES];
};

#endif
