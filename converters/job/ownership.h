/* SPDX-License-Identifier: MIT */
/* A file that the user did not name may be the user's own, and is replaced only if we made it. */
#ifndef EPD_JOB_OWNERSHIP_H
#define EPD_JOB_OWNERSHIP_H

#include "converters/output/output.h"

/* Plain bytes, Intel HEX and scripts bear no mark of their maker, and always pass. */
bool epd_check_is_ours(const char *path, enum epd_file_format format, struct epd_error *error);

#endif
