/* SPDX-License-Identifier: MIT */
/* An X bitmap file. Its readers match fixed phrases near the top, so the comment comes last. */
#ifndef EPD_XBM_H
#define EPD_XBM_H

#include "converters/output/document.h"

bool epd_write_xbm(const struct epd_document *document, struct epd_buffer *contents,
                   struct epd_error *error);

#endif
