/* SPDX-License-Identifier: MIT */
/* Powers from IEEE arithmetic alone: unlike pow(), they have the same bits on every machine. */
#ifndef EPD_POWER_H
#define EPD_POWER_H

/* To seven digits, for results between 1e-300 and 1e300. A base of 0 or less gives 0. */
double epd_power(double base, double exponent);

#endif
