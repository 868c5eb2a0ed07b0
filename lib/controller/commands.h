/* SPDX-License-Identifier: MIT */
/* What each command is called, and which need care. */
#ifndef EPD_CONTROLLER_COMMANDS_H
#define EPD_CONTROLLER_COMMANDS_H

#include "lib/controller/controller.h"

/* Never NULL: the vendors' samples use commands that no datasheet lists. */
const char *epd_command_name(const struct epd_controller *controller, uint8_t opcode);
bool epd_command_programs_otp(const struct epd_controller *controller, uint8_t opcode);

/* Whether it writes RAM behind a header that gives the window. */
bool epd_command_writes_window(const struct epd_controller *controller, uint8_t opcode);

#endif
