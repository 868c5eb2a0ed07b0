/* SPDX-License-Identifier: MIT */
#include "converters/halftone/mixer.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>

enum {
    /* Coloured inks are mixed at the nodes of a grid over sRGB, and interpolated in between. */
    CELL_SIDE = 8,
    GRID_SIDE = 256 / CELL_SIDE + 1,
    NODE_COUNT = GRID_SIDE * GRID_SIDE * GRID_SIDE,
    WHOLE_NODE = EPD_WHOLE_MIX / CELL_SIDE,
    PLACES_PER_SIDE = CELL_SIDE + 1,
    PLACE_COUNT = PLACES_PER_SIDE * PLACES_PER_SIDE * PLACES_PER_SIDE,
    DIAGONAL_STEP = GRID_SIDE * GRID_SIDE + GRID_SIDE + 1,

    /* What a camera or a codec leaves of grey, black and white still counts as them. */
    NEUTRAL_CHROMA = 4,
    NEAR_BLACK = 3,
    NEAR_WHITE = 251,

    /* Past its solid colours, an ink gives way to the true mix over this many sRGB steps. */
    SOLID_FADE = 24,
    MAX_GREYS = 4,
};

/* A place in a cell, as weights of four corners: the first, two on the way, and the opposite. */
struct place {
    uint16_t second, third;
    uint8_t weights[4];
};

struct epd_mixer {
    struct epd_palette palette;
    struct epd_gamut gamut;
    word_lanes solid[EPD_INK_COUNT];

    /* Without coloured inks: from black to white, the greys and the light that each stands for. */
    size_t grey_count;
    enum epd_ink greys[MAX_GREYS];
    uint32_t grey_light[MAX_GREYS];

    /* Adding up a colour's three entries gives its cell's first node << 16 | its place. */
    uint32_t positions[3][256];
    struct place places[PLACE_COUNT];

    /* A node is written once, under the lock, before any cell that it is a corner of is ready. */
    pthread_mutex_t lock;
    atomic_bool *cell_ready;
    bool *node_ready;
    word_lanes nodes[];
};

static const uint16_t node_steps[3] = {GRID_SIDE * GRID_SIDE, GRID_SIDE, 1};
static const uint16_t place_steps[3] = {PLACES_PER_SIDE * PLACES_PER_SIDE, PLACES_PER_SIDE, 1};

/* Tetrahedral interpolation: greys lie on the diagonal, and so draw on grey nodes alone. */
static struct place place_at(size_t index)
{
    size_t along[3], most = 0, least = 2;
    for (size_t c = 0; c < 3; c++)
        along[c] = index / place_steps[c] % PLACES_PER_SIDE;
    for (size_t c = 0; c < 3; c++) {
        most = along[c] > along[most] ? c : most;
        least = along[c] < along[least] ? c : least;
    }
    const size_t middle = 3 - most - least;
    return (struct place){node_steps[most],
                          (uint16_t)(node_steps[most] + node_steps[middle]),
                          {(uint8_t)(CELL_SIDE - along[most]),
                           (uint8_t)(along[most] - along[middle]),
                           (uint8_t)(along[middle] - along[least]), (uint8_t)along[least]}};
}

static void init_grid(struct epd_mixer *mixer)
{
    mixer->cell_ready = (atomic_bool *)(mixer->nodes + NODE_COUNT);
    mixer->node_ready = (bool *)(mixer->cell_ready + NODE_COUNT);
    for (uint32_t code = 0; code < 256; code++) {
        uint32_t along = code >= NEAR_WHITE ? CELL_SIDE : code % CELL_SIDE;
        along = code <= NEAR_BLACK ? 0 : along;
        for (size_t c = 0; c < 3; c++)
            mixer->positions[c][code] =
                code / CELL_SIDE * node_steps[c] << 16 | along * place_steps[c];
    }
    for (size_t i = 0; i < PLACE_COUNT; i++)
        mixer->places[i] = place_at(i);
}

/* A grey ink stands for its nominal colour, so that a ramp passes smoothly through solid ink. */
static void init_greys(struct epd_mixer *mixer)
{
    static const enum epd_ink order[MAX_GREYS] = {EPD_INK_BLACK, EPD_INK_DARK_GREY,
                                                  EPD_INK_LIGHT_GREY, EPD_INK_WHITE};
    for (size_t i = 0; i < MAX_GREYS; i++) {
        if (epd_palette_find(&mixer->palette, order[i]) < 0)
            continue;
        mixer->greys[mixer->grey_count] = order[i];
        mixer->grey_light[mixer->grey_count++] = epd_srgb_to_linear[epd_ink_nominal(order[i]).g];
    }
}

struct epd_mixer *epd_mixer_new(const struct epd_palette *palette, struct epd_error *error)
{
    struct epd_gamut gamut;
    epd_gamut_init(&gamut, palette);
    const size_t node_size = sizeof(word_lanes) + sizeof(atomic_bool) + sizeof(bool);
    struct epd_mixer *mixer =
        epd_alloc(1, sizeof(*mixer) + (gamut.wedge_count ? NODE_COUNT * node_size : 0), error);
    if (!mixer)
        return NULL;
    mixer->palette = *palette;
    mixer->gamut = gamut;
    mixer->lock = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
    for (size_t ink = 0; ink < EPD_INK_COUNT; ink++)
        mixer->solid[ink][ink] = EPD_WHOLE_MIX;
    if (gamut.wedge_count)
        init_grid(mixer);
    else
        init_greys(mixer);
    return mixer;
}

void epd_mixer_free(struct epd_mixer *mixer)
{
    if (mixer)
        pthread_mutex_destroy(&mixer->lock);
    free(mixer);
}

/*
 * 1 near an ink's nominal colour, where people mean the ink itself although some mix would match
 * better. It falls to 0 gradually, so that a photo shows no contour.
 */
static double solidity(enum epd_ink ink, struct epd_rgb colour)
{
    static const struct epd_colour_box boxes[EPD_INK_COUNT] = {
        [EPD_INK_YELLOW] = {{0xf0, 0xd8, 0x00}, {0xff, 0xff, 0x20}},
        [EPD_INK_RED] = {{0xc8, 0x00, 0x00}, {0xff, 0x10, 0x20}},
        [EPD_INK_BLUE] = {{0x00, 0x00, 0xc8}, {0x20, 0x20, 0xff}},
        [EPD_INK_GREEN] = {{0x00, 0xc8, 0x00}, {0x20, 0xff, 0x20}},
    };
    const struct epd_rgb low = boxes[ink].low, high = boxes[ink].high;
    const struct epd_rgb inside = {EPD_MIN(EPD_MAX(colour.r, low.r), high.r),
                                   EPD_MIN(EPD_MAX(colour.g, low.g), high.g),
                                   EPD_MIN(EPD_MAX(colour.b, low.b), high.b)};
    return EPD_MAX(0, 1 - (double)epd_rgb_distance(colour, inside) / SOLID_FADE);
}

static void find_shares(const struct epd_mixer *mixer, struct epd_rgb colour,
                        double shares[EPD_MAX_PALETTE_INKS])
{
    const struct epd_light light = epd_light_from_rgb(colour);
    if (colour.r == colour.g && colour.g == colour.b) {
        shares[EPD_INK_BLACK] = 1 - light.rgb[0];
        shares[EPD_INK_WHITE] = light.rgb[0];
        return;
    }
    epd_gamut_mix(&mixer->gamut, light, shares);
    for (size_t i = EPD_INK_WHITE + 1; i < mixer->palette.count; i++) {
        const double solid = solidity(mixer->palette.inks[i], colour);
        for (size_t j = 0; j < mixer->palette.count; j++)
            shares[j] += solid * ((i == j) - shares[j]);
    }
}

static word_lanes mix_node(const struct epd_mixer *mixer, size_t node)
{
    uint8_t codes[3];
    for (size_t c = 0; c < 3; c++)
        codes[c] = (uint8_t)EPD_MIN(node / node_steps[c] % GRID_SIDE * CELL_SIDE, 255);
    double shares[EPD_MAX_PALETTE_INKS] = {0};
    find_shares(mixer, (struct epd_rgb){codes[0], codes[1], codes[2]}, shares);

    word_lanes mix = {0};
    int32_t rest = WHOLE_NODE;
    enum epd_ink chief = EPD_INK_BLACK;
    for (size_t i = 0; i < mixer->palette.count; i++) {
        const enum epd_ink ink = mixer->palette.inks[i];
        mix[ink] = (int16_t)(shares[i] * WHOLE_NODE + 0.5);
        rest -= mix[ink];
        chief = mix[ink] > mix[chief] ? ink : chief;
    }
    mix[chief] = (int16_t)(mix[chief] + rest);
    return mix;
}

__attribute__((noinline)) static void prepare_cell(struct epd_mixer *mixer, size_t cell)
{
    pthread_mutex_lock(&mixer->lock);
    for (size_t corner = 0; corner < 8; corner++) {
        size_t node = cell;
        for (size_t c = 0; c < 3; c++)
            node += (corner >> c & 1) * node_steps[c];
        if (!mixer->node_ready[node]) {
            mixer->nodes[node] = mix_node(mixer, node);
            mixer->node_ready[node] = true;
        }
    }
    atomic_store_explicit(&mixer->cell_ready[cell], true, memory_order_release);
    pthread_mutex_unlock(&mixer->lock);
}

static inline word_lanes mix_colour(struct epd_mixer *mixer, uint8_t r, uint8_t g, uint8_t b)
{
    const uint32_t position =
        mixer->positions[0][r] + mixer->positions[1][g] + mixer->positions[2][b];
    const size_t cell = position >> 16;
    if (!atomic_load_explicit(&mixer->cell_ready[cell], memory_order_acquire))
        prepare_cell(mixer, cell);
    const struct place *place = &mixer->places[position & UINT16_MAX];
    const word_lanes *nodes = mixer->nodes + cell;
    return nodes[0] * place->weights[0] + nodes[place->second] * place->weights[1] +
           nodes[place->third] * place->weights[2] + nodes[DIAGONAL_STEP] * place->weights[3];
}

static void mix_colours(struct epd_mixer *mixer, const struct epd_row *row, size_t x,
                        word_lanes *mixes)
{
    const byte_lanes r = bytes_load(row->r + x), g = bytes_load(row->g + x),
                     b = bytes_load(row->b + x);
    const byte_lanes chroma = bytes_max(r, bytes_max(g, b)) - bytes_min(r, bytes_min(g, b));
    const byte_lanes neutral = bytes_at_most(chroma, bytes_of(NEUTRAL_CHROMA));
    uint8_t red[BYTE_LANES], blue[BYTE_LANES];
    bytes_store(red, bytes_select(neutral, g, r));
    bytes_store(blue, bytes_select(neutral, g, b));
    const uint8_t *green = row->g + x;
    for (size_t i = 0; i < BYTE_LANES; i++)
        mixes[i] = mix_colour(mixer, red[i], green[i], blue[i]);
}

static void mix_greys(const struct epd_mixer *mixer, const struct epd_row *row, size_t x,
                      word_lanes *mixes)
{
    for (size_t i = 0; i < BYTE_LANES; i++, x++) {
        /* Rec. 709 luminance */
        uint32_t light =
            (13933U * epd_srgb_to_linear[row->r[x]] + 46871U * epd_srgb_to_linear[row->g[x]] +
             4732U * epd_srgb_to_linear[row->b[x]]) >>
            16;
        light = light <= epd_srgb_to_linear[NEAR_BLACK] ? 0 : light;
        light = light >= epd_srgb_to_linear[NEAR_WHITE] ? EPD_LINEAR_WHITE : light;
        size_t below = 0;
        uint32_t share = (light + 2) / 4;
        if (mixer->grey_count > 2) {
            const uint32_t *levels = mixer->grey_light;
            below = (size_t)(light > levels[1]) + (light > levels[2]);
            share = (light - levels[below]) * EPD_WHOLE_MIX / (levels[below + 1] - levels[below]);
        }
        const word_lanes darker = mixer->solid[mixer->greys[below]];
        const word_lanes lighter = mixer->solid[mixer->greys[below + 1]];
        mixes[i] = darker + ((darker != 0) - (lighter != 0)) * (int16_t)share;
    }
}

void epd_mixer_mix(struct epd_mixer *mixer, const struct epd_row *row, size_t start, size_t end,
                   word_lanes *mixes)
{
    for (size_t x = start; x < end; x += BYTE_LANES) {
        if (mixer->grey_count)
            mix_greys(mixer, row, x, mixes + x);
        else
            mix_colours(mixer, row, x, mixes + x);
        for (uint32_t fixed = bytes_top_bits(~bytes_load(row->fixed + x)); fixed;
             fixed &= fixed - 1) {
            const size_t at = x + (size_t)__builtin_ctz(fixed);
            mixes[at] = mixer->solid[row->fixed[at] & EPD_INK_MASK];
        }
    }
}
