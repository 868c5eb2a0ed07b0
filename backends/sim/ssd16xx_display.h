/* SPDX-License-Identifier: MIT */
/* What an SSD16xx's display stage does to the glass. */
#ifndef EPD_SIM_SSD16XX_DISPLAY_H
#define EPD_SIM_SSD16XX_DISPLAY_H

#include "backends/sim/chip.h"

void epd_sim_ssd16xx_display(struct sim_chip *chip);

#endif
