/* SPDX-License-Identifier: MIT */
/* The SSD16xx's commands that address its RAMs. */
#ifndef EPD_SIM_SSD16XX_RAM_H
#define EPD_SIM_SSD16XX_RAM_H

#include "backends/sim/chip.h"

enum { SIM_FILL_RED_RAM = 0x46, SIM_FILL_BW_RAM = 0x47 };

void epd_sim_ssd16xx_set_gates(struct sim_chip *chip);

/* The entry mode, a window, a counter, or the RAM to read. */
void epd_sim_ssd16xx_set_address(struct sim_chip *chip);

/* False if the window runs against the entry mode. */
bool epd_sim_ssd16xx_has_window(const struct sim_chip *chip);

void epd_sim_ssd16xx_write(struct sim_chip *chip, uint8_t byte);
uint8_t epd_sim_ssd16xx_read(struct sim_chip *chip);
void epd_sim_ssd16xx_fill(struct sim_chip *chip);

#endif
