/* SPDX-License-Identifier: MIT */
/* From a controller's RAM, along its sources and gates, to the pixels of the glass. */
#ifndef EPD_SIM_GLASS_H
#define EPD_SIM_GLASS_H

#include "backends/sim/chip.h"
#include "backends/sim/film.h"

/* How a refresh reads the RAMs. */
struct sim_scan {
    uint32_t sources, gates; /* at least those of the glass, and no more than the RAM holds */
    bool sources_backward, gates_backward;
    struct epd_rect area;           /* the pixels of the RAM that are driven */
    uint8_t opcodes[SIM_RAM_COUNT]; /* that write each RAM */
    size_t ram_count, old_ram;
};

/* One past the last source that is wired to the glass. */
uint32_t epd_sim_source_end(const struct sim_chip *chip);

/* Complains of RAM that matters and is unwritten, and of pixels that come out wrong. */
void epd_sim_drive_glass(struct sim_chip *chip, const struct sim_scan *scan,
                         const struct sim_effect *effect);

#endif
