/* SPDX-License-Identifier: MIT */
/* Serpentine error diffusion of colour, among the inks that have a share in each pixel. */
#ifndef EPD_DIFFUSION_H
#define EPD_DIFFUSION_H

#include "converters/halftone/mixer.h"
#include "converters/halftone/settings.h"

enum { EPD_DIFFUSION_ROWS = 3 };

struct epd_diffusion {
    const struct epd_kernel *kernel; /* NULL for the kernel of `auto` */
    size_t width;
    bool leftward;
    uint8_t ink_count;
    uint8_t dirty_rows;                     /* how many of `errors` may hold any */
    word_lanes *errors[EPD_DIFFUSION_ROWS]; /* as pulls, for this row and the next ones */
    word_lanes *memory;

    /* For each place in the palette. */
    uint8_t inks[WORD_LANES];
    word_lanes pulls[WORD_LANES], pulls_ahead[WORD_LANES];
    word_lanes thresholds; /* a pull less this is greatest for the nearest ink */
};

bool epd_diffusion_init(struct epd_diffusion *diffusion, enum epd_dither method,
                        const struct epd_mixer *mixer, const struct epd_palette *palette,
                        size_t width, struct epd_error *error);
void epd_diffusion_release(struct epd_diffusion *diffusion);

/* Back to the first row, with no error. */
void epd_diffusion_restart(struct epd_diffusion *diffusion);

/* Chooses the span's part of a row of inks. Error that reaches no span is dropped. */
void epd_diffusion_span(struct epd_diffusion *diffusion, struct epd_span span, uint8_t *inks);
void epd_diffusion_next_row(struct epd_diffusion *diffusion);

#endif
