/* SPDX-License-Identifier: MIT */
/* Finding and opening an FT232H, FT2232H or FT4232H. */
#ifndef EPD_ADAPTER_H
#define EPD_ADAPTER_H

#include "lib/base/buffer.h"

struct ftdi_context;

/* Appends a line for each adapter: index, chip, serial number, USB address, product. */
bool epd_adapter_list(struct epd_buffer *text, struct epd_error *error);

/* `selector` is a serial number or an index, with :A or :B for the port; NULL for the only one. */
struct ftdi_context *epd_adapter_open(const char *selector, bool needs_acbus,
                                      struct epd_error *error);

/* Also hands the port back to the kernel's serial driver. */
void epd_adapter_close(struct ftdi_context *ftdi);

#endif
