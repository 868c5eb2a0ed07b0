/* SPDX-License-Identifier: MIT */
/* What a refresh of a UC81xx or a multi-colour controller does to the glass. */
#ifndef EPD_SIM_UC81XX_DISPLAY_H
#define EPD_SIM_UC81XX_DISPLAY_H

#include "backends/sim/chip.h"

void epd_sim_uc81xx_display(struct sim_chip *chip, struct epd_rect area);

#endif
