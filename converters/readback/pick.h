/* SPDX-License-Identifier: MIT */
/* Picking the arrays of one picture out of a source file. */
#ifndef EPD_PICK_H
#define EPD_PICK_H

#include "converters/readback/listing.h"
#include "lib/frame/pack.h"

struct epd_listed_picture {
    size_t count;
    const struct epd_listed_array *arrays[EPD_MAX_PLANES];
};

/* `name` may be NULL. Fails unless there is exactly one such picture, and it is all bytes. */
bool epd_listing_pick(const struct epd_listing *listing, const struct epd_layout *layout,
                      const char *name, struct epd_listed_picture *picture,
                      struct epd_error *error);

/* Whether the array's name says that epd-convert compressed it. */
bool epd_array_looks_compressed(const struct epd_listed_array *array);

#endif
