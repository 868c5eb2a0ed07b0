/* SPDX-License-Identifier: MIT */
/* Formats that are not read, but are worth naming, with a command that pipes them in as one that
 * is. */
#ifndef EPD_FOREIGN_H
#define EPD_FOREIGN_H

#include "lib/base/error.h"

struct epd_foreign_format {
    const char *name;
    const char *command;
};

/* NULL if the start of the file is none of them. */
const struct epd_foreign_format *epd_foreign_format_of(const uint8_t *head, size_t size);

/* What a download often brings in place of the image. */
bool epd_is_web_page(const uint8_t *head, size_t size);

/* Text with a long list of numbers, as in C or Python. */
bool epd_looks_like_an_array(const uint8_t *head, size_t size);

#endif
