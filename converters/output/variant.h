/* SPDX-License-Identifier: MIT */
/* The user's changes to a target's layout: --rows and --codes. */
#ifndef EPD_VARIANT_H
#define EPD_VARIANT_H

#include "converters/output/target.h"

enum epd_row_order { EPD_ROWS_AS_TARGET, EPD_ROWS_DOWN, EPD_ROWS_UP };

/* Start from {0}, which changes nothing. */
struct epd_variant {
    enum epd_row_order rows;
    uint16_t coded_inks; /* a bit for each ink that has an entry in `codes` */
    uint8_t codes[EPD_INK_COUNT];
};

/* `name` is "rows" or "codes". The caller names the option in an error. */
bool epd_variant_set(struct epd_variant *variant, const char *name, const char *value,
                     struct epd_error *error);
bool epd_variant_is_set(const struct epd_variant *variant);

/* Fails, naming the option, if the codes do not suit the packing's inks and planes. */
bool epd_packing_vary(struct epd_packing *packing, const struct epd_variant *variant,
                      struct epd_error *error);

#endif
