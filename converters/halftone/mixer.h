/* SPDX-License-Identifier: MIT */
/*
 * Colours to mixes of inks, quickly. Mixes are worked out at the nodes of a grid over sRGB, and
 * interpolated in between. Every vector here has a lane for each place in the palette.
 */
#ifndef EPD_MIXER_H
#define EPD_MIXER_H

#include "converters/colour/gamut.h"
#include "converters/halftone/sheet.h"

enum {
    EPD_CORNERS = 4,
    EPD_WEIGHT_STEPS = 16,   /* what a pixel's weights add up to */
    EPD_WHOLE_MIX = 1 << 14, /* what its shares add up to, exactly */
    EPD_WEIGHT_SHIFT = 10,   /* a weight is stored shifted, for words_scale() */
    EPD_NODE_GAIN = 4,       /* which then divides by this */
};

/*
 * A colour's pull towards an ink is the dot product of their tones, in a space where lightness
 * counts for more than hue. Pulls add as tones do, so errors can be carried as pulls.
 */
struct epd_node {
    word_lanes shares; /* they add up to EPD_WHOLE_MIX / EPD_WEIGHT_STEPS */
    word_lanes pulls;  /* times EPD_NODE_GAIN */
};

/* A pixel, as four nodes. A node with no weight repeats one that has some. */
struct epd_blend {
    uint16_t nodes[EPD_CORNERS];
    uint16_t weights[EPD_CORNERS];
};

/* Part of a row. */
struct epd_span {
    const struct epd_node *nodes;
    const struct epd_blend *blends; /* of the whole row */
    size_t start, end;
};

/* Fills in its grid as pictures first need each cell. Threads may share one. */
struct epd_mixer;

struct epd_mixer *epd_mixer_new(const struct epd_gamut *gamut, struct epd_error *error);
void epd_mixer_free(struct epd_mixer *mixer);

/* The node of an ink alone. */
const struct epd_node *epd_mixer_solid(const struct epd_mixer *mixer, enum epd_ink ink);

/* Fills `blends` for part of row `y`, BYTE_LANES at a time; `start` is a multiple of that. */
struct epd_span epd_mixer_locate(struct epd_mixer *mixer, const struct epd_sheet *sheet, uint32_t y,
                                 size_t start, size_t end, struct epd_blend *blends);

/* One pixel's nodes, and their weights in every lane. */
struct epd_corners {
    const struct epd_node *nodes[EPD_CORNERS];
    word_lanes weights[EPD_CORNERS];
};

/* Inline, because it then costs diffusion little: that mostly waits for the previous pixel. */
static inline struct epd_corners epd_span_corners(const struct epd_span *span, size_t x)
{
    const struct epd_blend *blend = &span->blends[x];
    word_lanes w;
    memcpy(&w, blend, sizeof(w));
    w = __builtin_shufflevector(w, w, 4, 4, 5, 5, 6, 6, 7, 7);
    return (struct epd_corners){{span->nodes + blend->nodes[0], span->nodes + blend->nodes[1],
                                 span->nodes + blend->nodes[2], span->nodes + blend->nodes[3]},
                                {__builtin_shufflevector(w, w, 0, 1, 0, 1, 0, 1, 0, 1),
                                 __builtin_shufflevector(w, w, 2, 3, 2, 3, 2, 3, 2, 3),
                                 __builtin_shufflevector(w, w, 4, 5, 4, 5, 4, 5, 4, 5),
                                 __builtin_shufflevector(w, w, 6, 7, 6, 7, 6, 7, 6, 7)}};
}

static inline word_lanes epd_corners_shares(const struct epd_corners *corners)
{
    word_lanes shares = {0};
#pragma GCC unroll 4
    for (size_t i = 0; i < EPD_CORNERS; i++)
        shares += corners->nodes[i]->shares * (corners->weights[i] >> EPD_WEIGHT_SHIFT);
    return shares;
}

/* All ones for the inks that have no share. */
static inline word_lanes epd_corners_absent(const struct epd_corners *corners)
{
    const struct epd_node *const *nodes = corners->nodes;
    return (nodes[0]->shares | nodes[1]->shares | nodes[2]->shares | nodes[3]->shares) == 0;
}

static inline word_lanes epd_corners_pulls(const struct epd_corners *corners)
{
    word_lanes pulls = {0};
#pragma GCC unroll 4
    for (size_t i = 0; i < EPD_CORNERS; i++)
        pulls += words_scale(corners->nodes[i]->pulls, corners->weights[i]);
    return pulls;
}

#endif
