/* SPDX-License-Identifier: MIT */
/* Finding the names that generated source code would define twice. */
#ifndef EPD_NAMES_H
#define EPD_NAMES_H

#include "converters/output/document.h"

/*
 * Fails if two of the names are the same. It needs no frames, and a document with an empty name
 * stands for assets that go to files of their own.
 */
bool epd_check_source_names(const struct epd_document *document, struct epd_error *error);

#endif
