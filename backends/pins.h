/* SPDX-License-Identifier: MIT */
/* Which adapter pin carries which signal. SCK and SDA are always D0 and D1. */
#ifndef EPD_PINS_H
#define EPD_PINS_H

#include "lib/base/error.h"

enum epd_signal { EPD_SIGNAL_CS, EPD_SIGNAL_DC, EPD_SIGNAL_BUSY, EPD_SIGNAL_RES, EPD_SIGNAL_PWR };

enum {
    EPD_SIGNAL_COUNT = EPD_SIGNAL_PWR + 1,
    EPD_PIN_SCK = 1 << 0,
    EPD_PIN_SDA_OUT = 1 << 1,
    EPD_PIN_D4 = 1 << 4,
    EPD_PIN_C7 = 1 << 15,
    EPD_PINS_ADBUS = 0x00ff,
    EPD_PINS_ACBUS = 0xff00,
};

/* One bit each: D0-D7 are bits 0-7, C0-C7 bits 8-15, and 0 is not connected. */
struct epd_pins {
    uint16_t masks[EPD_SIGNAL_COUNT];
};

struct epd_pins epd_pins_default(void);

/* "cs=C0,busy=D7,pwr=none". Signals that are not named keep their default pins. */
bool epd_pins_parse(const char *text, struct epd_pins *pins, struct epd_error *error);

/* "D5", "C0" or "none" */
const char *epd_pin_name(const struct epd_pins *pins, enum epd_signal signal);

#endif
