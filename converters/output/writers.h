/* SPDX-License-Identifier: MIT */
/* The writers behind epd_document_write(), and what those of source code share. */
#ifndef EPD_WRITERS_H
#define EPD_WRITERS_H

#include "converters/output/output.h"

typedef bool epd_writer(const struct epd_document *document, struct epd_buffer *contents,
                        struct epd_error *error);

epd_writer epd_write_c, epd_write_c_declarations, epd_write_python, epd_write_xbm;

/* Fails if the bytes would pass the end of the 32-bit address space. */
bool epd_write_ihex(const struct epd_buffer *bytes, uint32_t address, struct epd_buffer *text,
                    struct epd_error *error);

/* ---- arrays.c ---- */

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

/* ---- legend.c ---- */

/* What the bytes are and how they are drawn, as comment lines that each start with `margin`. */
void epd_write_legend(const struct epd_document *document, const char *margin,
                      struct epd_buffer *text);

/* The same, as a C comment. */
void epd_write_c_legend(const struct epd_document *document, struct epd_buffer *text);

/* One line of anyone's text, such that it cannot end a comment, or go on to the next line. */
void epd_write_inert(const char *untrusted, size_t length, struct epd_buffer *text);

/* "logo.png, 17x13px in rows of 3 bytes": the way back takes the size from this. */
void epd_write_caption(const struct epd_packing *packing, const struct epd_asset *asset,
                       struct epd_buffer *text);

#endif
