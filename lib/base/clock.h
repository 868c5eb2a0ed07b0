/* SPDX-License-Identifier: MIT */
/* Host time, for deadlines. */
#ifndef EPD_BASE_CLOCK_H
#define EPD_BASE_CLOCK_H

#include <stdint.h>

/* Safe in a signal handler. */
uint64_t epd_now_us(void);

/* Signals do not cut it short. */
void epd_sleep_us(uint32_t microseconds);

#endif
