/* SPDX-License-Identifier: MIT */
/* Choosing the ink round the glass. */
#ifndef EPD_BORDER_H
#define EPD_BORDER_H

#include "lib/controller/controller.h"
#include "lib/frame/pack.h"

/* The command whose first byte holds the choice. */
uint8_t epd_border_command(const struct epd_controller *controller);

/*
 * That byte with the border changed to `ink`, and all else kept. `three_inks` says whether the
 * refresh is one with red or yellow.
 */
uint8_t epd_border_byte(const struct epd_controller *controller, const struct epd_layout *layout,
                        bool three_inks, enum epd_ink ink, uint8_t byte);

#endif
