/* SPDX-License-Identifier: MIT */
/* What the simulator tells of itself, and the defects that it can be given. */
#ifndef EPD_SIM_STATUS_H
#define EPD_SIM_STATUS_H

#include <stdbool.h>
#include <stdint.h>

#define EPD_SIM_FOREVER_US UINT32_MAX

/* A fault would go wrong on a real panel; anything else is only suspect. */
typedef void epd_sim_listener(void *context, bool fault, const char *text);

enum epd_sim_defect {
    EPD_SIM_DEAD_BOOSTER = 0x1, /* nothing is drawn; a UC81xx stays busy once it is powered on */
    EPD_SIM_LOW_SUPPLY = 0x2,
};

struct epd_sim_status {
    uint32_t busy_us; /* how much longer BUSY stays active */
    bool refreshing;
    bool high_voltage;
    bool asleep;
    uint32_t refreshes;
};

#endif
