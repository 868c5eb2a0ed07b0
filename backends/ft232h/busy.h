/* SPDX-License-Identifier: MIT */
/* Waiting on the panel's BUSY line, always under a deadline. */
#ifndef EPD_BUSY_H
#define EPD_BUSY_H

#include "backends/ft232h/mpsse.h"

/* Plays a WAIT step. `selected` says that CS# is low, so that SCK must rest. */
bool epd_busy_wait(struct epd_mpsse *mpsse, const struct epd_bench *bench,
                   const struct epd_step *step, bool selected, struct epd_error *error);

#endif
