/* SPDX-License-Identifier: MIT */
/* The UC81xx's commands that address its RAMs. Rectangles are in pixels of the RAM. */
#ifndef EPD_SIM_UC81XX_RAM_H
#define EPD_SIM_UC81XX_RAM_H

#include "backends/sim/chip.h"

void epd_sim_uc81xx_set_resolution(struct sim_chip *chip);
bool epd_sim_uc81xx_check_resolution(struct sim_chip *chip);
void epd_sim_uc81xx_set_window(struct sim_chip *chip);

/* What a plain write or refresh covers: the window in partial mode, and else everything. */
struct epd_rect epd_sim_uc81xx_area(const struct sim_chip *chip);

/* The rectangle that heads commands 14, 15 and 16 on the chips that have no window. */
struct epd_rect epd_sim_uc81xx_box(const struct sim_chip *chip);

void epd_sim_uc81xx_write(struct sim_chip *chip, uint8_t byte);

#endif
