/* SPDX-License-Identifier: MIT */
/* The sizes that a picture may have, by what is written about it. */
#ifndef EPD_CLUES_H
#define EPD_CLUES_H

#include "converters/readback/listing.h"
#include "converters/readback/tokens.h"

/* How the names of LVGL's colour formats start. */
#define EPD_LVGL_9_FORMAT "LV_COLOR_FORMAT_"
#define EPD_LVGL_8_FORMAT "LV_IMG_CF_"

/* In the order of trust. */
enum epd_clue_kind {
    EPD_CLUE_GIVEN,          /* --size */
    EPD_CLUE_HEAD,           /* in the bytes themselves */
    EPD_CLUE_STRUCT,         /* that points to the array */
    EPD_CLUE_COMMENTED_HEAD, /* Image2Lcd's */
    EPD_CLUE_OWN_CONSTANTS,  /* LOGO_WIDTH, for the array logo */
    EPD_CLUE_COMMENT, /* since the array before; from here on, a clue may be about anything */
    EPD_CLUE_NAME,
    EPD_CLUE_PANEL,
    EPD_CLUE_OTHER_CONSTANTS,
    EPD_CLUE_OTHER_COMMENT,
};

enum { EPD_CLUE_KINDS = EPD_CLUE_OTHER_COMMENT + 1 };

struct epd_clue {
    uint32_t width, height; /* 0 if there is no such clue */
    uint8_t bits_per_pixel; /* 0 if it does not say */
    char place[96];         /* for a message: "the comment on line 3" */
};

/* Start from {0}. */
struct epd_clues {
    struct epd_clue of[EPD_CLUE_KINDS];

    /* If the struct is LVGL's descriptor. */
    struct epd_token lvgl_format;
    uint32_t lvgl_stride;
    bool lvgl_compressed;
};

/* Takes the place of any clue of its kind, unless no frame can have the size. */
struct epd_clue *epd_clue_add(struct epd_clues *clues, enum epd_clue_kind kind, uint32_t width,
                              uint32_t height, const char *place, ...) EPD_PRINTF(5, 6);

/* Adds what the text says about one of its arrays. The listing must outlive the clues. */
void epd_clues_gather(struct epd_clues *clues, const struct epd_listing *listing,
                      const struct epd_listed_array *array);

#endif
