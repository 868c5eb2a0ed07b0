/* SPDX-License-Identifier: MIT */
/* The SSD16xx's commands, update stages and self-tests. */
#ifndef EPD_SIM_SSD16XX_H
#define EPD_SIM_SSD16XX_H

#include "backends/sim/chip.h"

extern const struct sim_family epd_sim_ssd16xx;

/* Whether each chip of a cascade takes the command apart. */
bool epd_sim_ssd16xx_addresses_ram(uint8_t opcode);

#endif
