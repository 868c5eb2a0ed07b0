/* SPDX-License-Identifier: MIT */
/* What each command is called, and what its reply means. */
#ifndef EPD_CONTROLLER_COMMANDS_H
#define EPD_CONTROLLER_COMMANDS_H

#include "lib/controller/controller.h"

/* Never NULL: the vendors' samples use commands that no datasheet lists. */
const char *epd_command_name(const struct epd_controller *controller, uint8_t opcode);
bool epd_command_programs_otp(const struct epd_controller *controller, uint8_t opcode);

/* Whether it writes RAM behind a header that gives the window. */
bool epd_command_writes_window(const struct epd_controller *controller, uint8_t opcode);

/* Whether BUSY must be waited out between the command and its reply. */
bool epd_command_replies_late(const struct epd_controller *controller, uint8_t opcode);

#define EPD_UNREADABLE_REPLY "cannot read"

/* Appends one line, with no line end: the register's name, its bytes, and what they mean. */
void epd_reply_describe(const struct epd_controller *controller, uint8_t opcode,
                        const uint8_t *reply, size_t size, struct epd_buffer *text);

#endif
