/* SPDX-License-Identifier: MIT */
#include "lib/base/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void append_formatted(struct epd_error *error, const char *format, va_list arguments)
    EPD_PRINTF(2, 0);

static void append_formatted(struct epd_error *error, const char *format, va_list arguments)
{
    const size_t used = strlen(error->message);
    vsnprintf(error->message + used, sizeof error->message - used, format, arguments);
}

void epd_error_set(struct epd_error *error, enum epd_status status, const char *format, ...)
{
    error->status = status;
    error->message[0] = '\0';
    va_list arguments;
    va_start(arguments, format);
    append_formatted(error, format, arguments);
    va_end(arguments);
}

void epd_error_append(struct epd_error *error, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    append_formatted(error, format, arguments);
    va_end(arguments);
}

void epd_error_prefix(struct epd_error *error, const char *format, ...)
{
    struct epd_error whole = {.status = error->status};
    va_list arguments;
    va_start(arguments, format);
    append_formatted(&whole, format, arguments);
    va_end(arguments);
    epd_error_append(&whole, ": %s", error->message);
    *error = whole;
}

void *epd_alloc(size_t count, size_t size, struct epd_error *error)
{
    void *memory = calloc(count ? count : 1, size ? size : 1);
    if (!memory)
        epd_error_set(error, EPD_ERROR_MEMORY, "out of memory");
    return memory;
}

char *epd_strdup(const char *text, struct epd_error *error)
{
    const size_t size = strlen(text) + 1;
    char *copy = epd_alloc(size, 1, error);
    return copy ? memcpy(copy, text, size) : NULL;
}
