/* SPDX-License-Identifier: MIT */
/* What a controller answers to a read, and what that means. */
#ifndef EPD_REPLY_H
#define EPD_REPLY_H

#include "lib/controller/controller.h"

enum ssd_status_bit {
    SSD_STATUS_CHIP_ID = 0x03,
    SSD_STATUS_BUSY = 0x04,
    SSD_STATUS_LOW_SUPPLY = 0x10,      /* valid after command 15 */
    SSD_STATUS_NO_HIGH_VOLTAGE = 0x20, /* valid after command 14 */
};

enum { EPD_UNDRIVEN_BYTE = 0xff }; /* a line that nobody drives reads high */

struct epd_reply {
    uint8_t opcode;
    const uint8_t *bytes;
    size_t size;
};

/* Whether BUSY must be waited out between the command and its reply. */
bool epd_reply_comes_late(const struct epd_controller *controller, uint8_t opcode);
bool epd_reply_is_all(struct epd_reply reply, uint8_t byte);
bool epd_reply_shows_low_supply(const struct epd_controller *controller, struct epd_reply reply);

/* False if it is no temperature. */
bool epd_reply_celsius(const struct epd_controller *controller, struct epd_reply reply,
                       int *celsius);

/* Whether it is the chip's ID, and differs from the one in the controller's datasheet. */
bool epd_reply_shows_other_chip(const struct epd_controller *controller, struct epd_reply reply);

/* Appends the register's name, its bytes and their meaning; or, unless `driven`, "cannot read". */
void epd_reply_write(const struct epd_controller *controller, struct epd_reply reply, bool driven,
                     struct epd_buffer *text);

#endif
