/* SPDX-License-Identifier: MIT */
/* A frame as the named arrays of a source file. */
#ifndef EPD_ARRAYS_H
#define EPD_ARRAYS_H

#include "converters/output/document.h"

struct epd_array {
    char pattern[EPD_NAME_SIZE + 8]; /* its name, for epd_identifier_expand() */
    char field[EPD_NAME_SIZE + 8]; /* in the index: the plane's name, or "data" for the only one */
    struct epd_buffer bytes;
};

struct epd_arrays {
    size_t count;
    struct epd_array at[EPD_MAX_PLANES];
};

/* The arrays that each asset has, with their names but no bytes. */
struct epd_arrays epd_arrays_named(const struct epd_recipe *recipe);

/* Release the arrays either way. */
bool epd_arrays_fill(struct epd_arrays *arrays, const struct epd_recipe *recipe,
                     const struct epd_frame *frame, struct epd_error *error);
void epd_arrays_release(struct epd_arrays *arrays);

/* The lines between the braces of a C array. */
void epd_write_c_bytes(const struct epd_buffer *bytes, struct epd_buffer *text);

#endif
