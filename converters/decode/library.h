/* SPDX-License-Identifier: MIT */
/*
 * A library that is loaded only when a file needs it, so that other runs do not pay for it and the
 * product works without it. Its calls are declared here, so building needs none of its headers.
 */
#ifndef EPD_LIBRARY_H
#define EPD_LIBRARY_H

#include "lib/base/error.h"

/* A list of calls is a macro that applies its argument to each one's type, name and parameters. */
#define EPD_CALL_POINTER(type, name, ...) type (*name)(__VA_ARGS__);
#define EPD_CALL_NAME(type, name, ...) #name "\0"

struct epd_library {
    const char *files[2]; /* on Linux, and on macOS */
    const char *package;  /* Debian's */
    const char *names;    /* the list with EPD_CALL_NAME */
};

/* Fills `calls`, a struct of the same list with EPD_CALL_POINTER. They stay valid for good. */
bool epd_library_load(const struct epd_library *library, const char *format_name, void *calls,
                      struct epd_error *error);

#endif
