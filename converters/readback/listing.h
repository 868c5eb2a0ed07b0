/* SPDX-License-Identifier: MIT */
/* The byte arrays that a source file lists. */
#ifndef EPD_LISTING_H
#define EPD_LISTING_H

#include "converters/output/identifier.h"
#include "lib/base/text.h"

struct epd_listed_array {
    struct epd_identifier name; /* empty for a bare list of bytes */
    size_t offset, size;        /* in the listing's bytes */
    const char *start, *end;    /* of its elements, in the listing's text */
    bool doubtful;              /* more likely a string or a struct than a picture */

    /* The first thing in it that is no byte. That only matters if this array is asked for. */
    uint32_t fault_line; /* 0 if there is none */
    char fault[24];
};

/* Start from {0}. */
struct epd_listing {
    struct epd_buffer text;
    struct epd_buffer arrays; /* struct epd_listed_array */
    struct epd_buffer bytes;
};

/*
 * Finds the lists of numbers and the strings of escapes in C, C++ and Python, without compiling
 * them. Fails on a file that is no text or is cut off; the caller names the file.
 */
bool epd_listing_parse(struct epd_listing *listing, const struct epd_source *source,
                       struct epd_error *error);
void epd_listing_release(struct epd_listing *listing);

size_t epd_listing_count(const struct epd_listing *listing);
const struct epd_listed_array *epd_listing_array(const struct epd_listing *listing, size_t index);

#endif
