/* SPDX-License-Identifier: MIT */
/* Colour pixels to inks: tone controls, mapping into the inks' gamut, and dithering. */
#ifndef EPD_HALFTONE_H
#define EPD_HALFTONE_H

#include "lib/frame/frame.h"

enum epd_dither {
    EPD_DITHER_AUTO,
    EPD_DITHER_NONE,
    EPD_DITHER_FLOYD_STEINBERG,
    EPD_DITHER_ATKINSON,
    EPD_DITHER_STUCKI,
    EPD_DITHER_JARVIS,
    EPD_DITHER_SIERRA,
    EPD_DITHER_BURKES,
    EPD_DITHER_BAYER,
    EPD_DITHER_BLUE_NOISE,
    EPD_DITHER_BEST,
};

enum { EPD_MAX_FORCED_COLOURS = 64 };

struct epd_forced_colour {
    struct epd_rgb colour;
    enum epd_ink ink;
};

/* Each tone control leaves the picture alone at 1. */
struct epd_halftone_options {
    enum epd_dither dither;
    double gamma;
    double brightness;
    double contrast;
    double saturation;
    size_t forced_count;
    struct epd_forced_colour forced[EPD_MAX_FORCED_COLOURS];
};

/* What depends on the options and the palette alone. Threads and pictures may share one. */
struct epd_halftone_tables;

/* Fails with EPD_ERROR_USAGE if a colour is forced to an ink that the palette lacks. */
struct epd_halftone_tables *epd_halftone_tables_new(const struct epd_halftone_options *options,
                                                    const struct epd_palette *palette,
                                                    struct epd_error *error);
void epd_halftone_tables_free(struct epd_halftone_tables *tables);

/* The one ink that stands for a colour, for margins. */
enum epd_ink epd_halftone_solid_ink(const struct epd_halftone_tables *tables,
                                    struct epd_rgb colour);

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
