/* SPDX-License-Identifier: MIT */
/* The ink frame. On a panel, x runs along the sources and y along the gates. */
#ifndef EPD_FRAME_H
#define EPD_FRAME_H

#include "lib/frame/ink.h"

enum { EPD_MAX_FRAME_SIDE = 16384 };

struct epd_frame {
    uint32_t width;
    uint32_t height;
    uint8_t quarter_turns; /* clockwise, that conversion gave the picture; a preview undoes them */
    uint8_t inks[];        /* enum epd_ink, row by row with no padding */
};

struct epd_rect {
    uint32_t x, y, width, height;
};

/* Clips `area` to the frame. */
void epd_frame_fill(struct epd_frame *frame, struct epd_rect area, enum epd_ink ink);

#endif
