/* SPDX-License-Identifier: MIT */
/* C and C++: a header that stands alone, or a file of definitions with a header beside it. */
#ifndef EPD_C_SOURCE_H
#define EPD_C_SOURCE_H

#include "converters/output/document.h"

/* The definitions if the document has a `header_name`, else the whole header. */
bool epd_write_c(const struct epd_document *document, struct epd_buffer *contents,
                 struct epd_error *error);

/* The header beside the definitions. */
bool epd_write_c_declarations(const struct epd_document *document, struct epd_buffer *contents,
                              struct epd_error *error);

#endif
