/* SPDX-License-Identifier: MIT */
/* A MicroPython module. It imports framebuf only on demand, so that any Python can load it. */
#ifndef EPD_PYTHON_H
#define EPD_PYTHON_H

#include "converters/output/document.h"

bool epd_write_python(const struct epd_document *document, struct epd_buffer *contents,
                      struct epd_error *error);

#endif
