/* SPDX-License-Identifier: MIT */
/* Choosing the size that a picture's bytes fit. */
#ifndef EPD_FIT_H
#define EPD_FIT_H

#include "converters/output/target.h"
#include "converters/readback/clues.h"
#include "converters/readback/indexed.h"

/* Bytes, and all that is known about their shape. */
struct epd_fitting {
    const struct epd_packing *packing;
    const struct epd_indexed *indexed; /* NULL if they are the packing's planes */
    struct epd_clues clues;
    size_t size;
};

/* The most trusted clue that takes exactly that many bytes, or NULL. A given size has no rival. */
const struct epd_clue *epd_fit(const struct epd_fitting *fitting);

/* Adds a note for each clue that gives reason to doubt the one that fits. */
void epd_fit_note_doubts(const struct epd_fitting *fitting, const char *file_name,
                         struct epd_buffer *notes);

/* Says why none fits, and what to try. */
void epd_fit_explain(const struct epd_fitting *fitting, struct epd_error *error);

#endif
