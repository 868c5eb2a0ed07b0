/* SPDX-License-Identifier: MIT */
/* Text from a user's file or command line, made harmless for a terminal. */
#ifndef EPD_ESCAPE_H
#define EPD_ESCAPE_H

#include <stddef.h>

/*
 * Copies as much of `text` as fits into `out`, ends that with a NUL, and returns the rest. Control
 * characters other than those in `kept`, marks that reorder text and bytes that are no UTF-8 are
 * spelt out, as in \x1b or \u202e. Escaping twice changes nothing more.
 */
const char *epd_escape(const char *text, const char *kept, char *out, size_t out_size);

#endif
