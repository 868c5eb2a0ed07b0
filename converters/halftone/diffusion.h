/* SPDX-License-Identifier: MIT */
/* Serpentine error diffusion of ink shares. */
#ifndef EPD_DIFFUSION_H
#define EPD_DIFFUSION_H

#include "converters/halftone/mixer.h"

enum { EPD_DIFFUSION_ROWS = 3 };

struct epd_diffusion {
    const struct epd_kernel *kernel; /* NULL for the kernel of `auto` */
    size_t width;
    bool leftward;
    uint8_t dirty_rows;                     /* how many of `errors` may hold any */
    word_lanes *errors[EPD_DIFFUSION_ROWS]; /* for this row and the next ones */
    word_lanes *memory;
};

bool epd_diffusion_init(struct epd_diffusion *diffusion, enum epd_dither method, size_t width,
                        struct epd_error *error);
void epd_diffusion_release(struct epd_diffusion *diffusion);

/* Chooses inks[start] to inks[end - 1] of this row. Error that reaches no span is dropped. */
void epd_diffusion_span(struct epd_diffusion *diffusion, struct epd_mixes mixes, size_t start,
                        size_t end, uint8_t *inks);
void epd_diffusion_next_row(struct epd_diffusion *diffusion);

#endif
