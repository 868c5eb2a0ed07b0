/* SPDX-License-Identifier: MIT */
/* How a glass is wired to its controller, or to its two. */
#ifndef EPD_GLASS_H
#define EPD_GLASS_H

#include "lib/frame/frame.h"

/* The order in which the gates drive the rows. */
enum epd_interleave {
    EPD_INTERLEAVE_NONE,
    EPD_INTERLEAVE_FROM_TOP,    /* the first row, the last, the second, ... */
    EPD_INTERLEAVE_FROM_BOTTOM, /* the last row, the first, the last but one, ... */
};

/*
 * How two controllers are told apart. The first drives the left half of the columns. On one chip
 * select the halves face each other: the second's source 0 is at the right edge.
 */
enum epd_pair {
    EPD_PAIR_NONE,
    EPD_PAIR_CHIP_SELECTS,
    EPD_PAIR_CASCADE, /* SSD16xx: SSD_SECOND_CHIP is added to the second's commands */
    EPD_PAIR_COMMAND, /* UC_CHOOSE_CHIP: 1 for the first, 2 for the second, 0 for both */
};

struct epd_glass {
    uint32_t gates;         /* that are driven; the glass is on the first of them */
    uint32_t source_offset; /* pixels of RAM before the glass's first column */
    bool mirror_rows;       /* gate 0 is at the bottom of the picture */
    bool mirror_columns;    /* source 0, of the first controller, is at its right */
    enum epd_interleave interleave;
    enum epd_pair pair;
};

/* One controller's part of a window. */
struct epd_share {
    bool second;
    bool from_right;      /* its X addresses count from the right edge */
    struct epd_rect area; /* on the glass; x and width in bytes */
    uint32_t first_byte;  /* of the glass's row, where this controller's columns begin */
};

enum { EPD_MAX_CHIPS = 2 };

/*
 * Divides `window` (x and width in bytes) among the controllers that it touches, and returns how
 * many. A byte that lies across the middle of the row goes to both.
 */
size_t epd_glass_share(const struct epd_glass *glass, uint32_t row_bytes, struct epd_rect window,
                       struct epd_share shares[EPD_MAX_CHIPS]);

#endif
