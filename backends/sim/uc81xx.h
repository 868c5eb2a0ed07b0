/* SPDX-License-Identifier: MIT */
/* The commands of the UC81xx, and of the multi-colour controllers that share them. */
#ifndef EPD_SIM_UC81XX_H
#define EPD_SIM_UC81XX_H

#include "backends/sim/chip.h"

extern const struct sim_family epd_sim_uc81xx;

#endif
