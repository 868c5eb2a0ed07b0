/* SPDX-License-Identifier: MIT */
/* Which pin of an adapter or a board carries which signal. SCK and SDA cannot be moved. */
#ifndef EPD_PINS_H
#define EPD_PINS_H

#include "lib/base/error.h"

enum epd_signal {
    EPD_SIGNAL_CS,
    EPD_SIGNAL_CS2, /* of a panel's second controller */
    EPD_SIGNAL_DC,
    EPD_SIGNAL_BUSY,
    EPD_SIGNAL_RES,
    EPD_SIGNAL_PWR,
};

enum { EPD_SIGNAL_COUNT = EPD_SIGNAL_PWR + 1, EPD_CHIP_NAME_SIZE = 32, EPD_PIN_NAME_SIZE = 48 };

enum epd_pin_style {
    EPD_PINS_ADAPTER, /* D3 to D7 are numbers 3 to 7, and C0 to C7 are 8 to 15 */
    EPD_PINS_GPIO,    /* LINE or CHIP:LINE */
};

struct epd_pin {
    bool wired;
    uint32_t number;
    char chip[EPD_CHIP_NAME_SIZE]; /* a GPIO chip's name or label; "" for the board's main one */
    char name[EPD_PIN_NAME_SIZE];  /* "D5", "GPIO24" or "none"; "" if nothing was said of it */
};

struct epd_pins {
    struct epd_pin of[EPD_SIGNAL_COUNT];
};

/* "cs=C0,busy=D7,pwr=none": the user's changes to the usual wiring. */
bool epd_pins_parse(const char *text, enum epd_pin_style style, struct epd_pins *changes,
                    struct epd_error *error);

/* The wiring that `usual` describes, with the changes. Fails if two signals then share a pin. */
bool epd_pins_merge(const char *usual, enum epd_pin_style style, const struct epd_pins *changes,
                    struct epd_pins *pins, struct epd_error *error);

/* An adapter's usual wiring. */
const char *epd_adapter_wiring(bool two_selects);

/* As --pins has it: "dc" */
const char *epd_signal_name(enum epd_signal signal);

#endif
