/* SPDX-License-Identifier: MIT */
/* Colour pixels to inks: tone controls, mapping into the inks' gamut, and dithering. */
#ifndef EPD_HALFTONE_H
#define EPD_HALFTONE_H

#include "converters/halftone/tables.h"
#include "lib/frame/frame.h"

/* One picture on its way into `area` of a frame. Nothing outside the area is touched. */
struct epd_halftone;

/*
 * `reduction` is how many times smaller the picture was made by mixing light; 1 if it was not.
 * `threads` is how many epd_halftone_finish() may use; the inks never depend on it.
 */
struct epd_halftone *epd_halftone_new(const struct epd_halftone_tables *tables,
                                      struct epd_frame *frame, struct epd_rect area,
                                      double reduction, uint32_t threads, struct epd_error *error);

/* The next row from the top: area.width sRGB pixels of three bytes, not used after the call. */
void epd_halftone_push_row(struct epd_halftone *halftone, const uint8_t *rgb);

/* Completes the area, after its last row. Returns false if memory runs out. */
bool epd_halftone_finish(struct epd_halftone *halftone);
void epd_halftone_free(struct epd_halftone *halftone);

#endif
