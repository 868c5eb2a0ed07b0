/* SPDX-License-Identifier: MIT */
#include "lib/base/error.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "lib/base/escape.h"

void epd_error_append_list(struct epd_error *error, const char *format, va_list arguments)
{
    char raw[EPD_MESSAGE_SIZE];
    vsnprintf(raw, sizeof raw, format, arguments);
    const size_t used = strlen(error->message);
    epd_escape(raw, strchr(format, '\n') ? "\n" : "", error->message + used,
               sizeof error->message - used);
}

void epd_error_set(struct epd_error *error, enum epd_status status, const char *format, ...)
{
    error->status = status;
    error->message[0] = '\0';
    va_list arguments;
    va_start(arguments, format);
    epd_error_append_list(error, format, arguments);
    va_end(arguments);
}

void epd_error_append(struct epd_error *error, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    epd_error_append_list(error, format, arguments);
    va_end(arguments);
}

void epd_error_prefix(struct epd_error *error, const char *format, ...)
{
    struct epd_error whole = {.status = error->status};
    va_list arguments;
    va_start(arguments, format);
    epd_error_append_list(&whole, format, arguments);
    va_end(arguments);
    epd_error_append(&whole, ": ");
    strncat(whole.message, error->message, sizeof whole.message - 1 - strlen(whole.message));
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

bool epd_replace_text(char **text, const char *value, struct epd_error *error)
{
    char *copy = epd_strdup(value, error);
    if (!copy)
        return false;
    free(*text);
    *text = copy;
    return true;
}
