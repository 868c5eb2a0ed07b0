/* SPDX-License-Identifier: MIT */
/* What differs from one controller chip to the next. */
#ifndef EPD_CONTROLLER_H
#define EPD_CONTROLLER_H

#include "lib/base/buffer.h"
#include "lib/controller/registers.h"

enum epd_command_set {
    EPD_COMMANDS_SSD16XX, /* two 1-bit RAMs behind an address counter */
    EPD_COMMANDS_UC81XX,  /* two 1-bit RAMs, each written whole */
    EPD_COMMANDS_COLOUR,  /* UC81xx commands, with one RAM of 2 or 4 bits a pixel */
};

struct epd_controller {
    const char *name;
    enum epd_command_set commands;
    uint16_t max_sources, max_gates;
    uint8_t bits_per_pixel;

    /* SSD16xx */
    uint8_t x_address_bytes; /* one byte counts RAM bytes; two count pixels */
    uint8_t y_address_bytes;
    uint8_t lut_bytes;
    uint8_t ping_pong_byte; /* which byte of command 37 holds the bit, from 1; 0 if none */
    bool needs_host_lut;    /* nothing says that its OTP holds a waveform */
    bool two_passes;        /* black and white, then red, with the RAMs changing roles between */
    bool sleeps_keeping_ram, sleeps_losing_ram;

    /* UC81xx and colour */
    uint8_t resolution_bytes;
    uint8_t polarity_shift;    /* of DDX in the first byte of command 50 */
    uint8_t polarity_at_reset; /* DDX */
};

/* By name, in any case. */
const struct epd_controller *epd_controller_find(const char *name, struct epd_error *error);

#endif
