/* SPDX-License-Identifier: MIT */
/*
 * Colours to mixes of inks. A mix has a lane for each enum epd_ink, holding the share of the area
 * that the ink should cover. Dithering works on these shares, so every error can be paid back and
 * an ink with no share in a pixel is never put there.
 */
#ifndef EPD_MIXER_H
#define EPD_MIXER_H

#include "converters/colour/gamut.h"
#include "converters/halftone/rows.h"

/* What the shares of every mix add up to, exactly. */
enum { EPD_WHOLE_MIX = 1 << 14 };

/* Mixes are worked out at the nodes of a grid, and interpolated in between. */
enum { EPD_CELL_SIDE = 8, EPD_WHOLE_NODE = EPD_WHOLE_MIX / EPD_CELL_SIDE };

/* Where a colour lies in the grid. */
struct epd_position {
    uint16_t cell; /* its first node */
    uint16_t place;
};

/* A place in a cell, as four corners with weights that add up to EPD_CELL_SIDE. */
struct epd_place {
    _Alignas(8) uint16_t weights[4];
    uint16_t steps[3]; /* from the first node to the other three */
};

/* A row of colours that have been located. */
struct epd_mixes {
    const struct epd_position *positions;
    const word_lanes *nodes;
    const struct epd_place *places;
};

/* Fills in its grid as pictures first need each cell. Threads may share one. */
struct epd_mixer;

struct epd_mixer *epd_mixer_new(const struct epd_palette *palette, struct epd_error *error);
void epd_mixer_free(struct epd_mixer *mixer);

/* Fills `positions` from `start`, a multiple of BYTE_LANES, up to the first one from `end`. */
struct epd_mixes epd_mixer_locate(struct epd_mixer *mixer, const struct epd_row *row, size_t start,
                                  size_t end, struct epd_position *positions);

/* Inline, because it then costs diffusion little: that mostly waits for the previous pixel. */
static inline word_lanes epd_mix_at(struct epd_mixes mixes, size_t x)
{
    const word_lanes *nodes = mixes.nodes + mixes.positions[x].cell;
    const struct epd_place *place = &mixes.places[mixes.positions[x].place];
    word_lanes w;
    memcpy(&w, place, sizeof(w));
    w = __builtin_shufflevector(w, w, 0, 0, 1, 1, 2, 2, 3, 3);
    return nodes[0] * __builtin_shufflevector(w, w, 0, 1, 0, 1, 0, 1, 0, 1) +
           nodes[place->steps[0]] * __builtin_shufflevector(w, w, 2, 3, 2, 3, 2, 3, 2, 3) +
           nodes[place->steps[1]] * __builtin_shufflevector(w, w, 4, 5, 4, 5, 4, 5, 4, 5) +
           nodes[place->steps[2]] * __builtin_shufflevector(w, w, 6, 7, 6, 7, 6, 7, 6, 7);
}

#endif
