/* SPDX-License-Identifier: MIT */
#include "converters/halftone/mixer.h"

#include <math.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>

enum {
    /* With coloured inks the grid spans sRGB; without them it is a line through linear light. */
    GRID_SIDE = 256 / EPD_CELL_SIDE + 1,
    COLOUR_NODES = GRID_SIDE * GRID_SIDE * GRID_SIDE,
    GREY_NODES = EPD_WHOLE_NODE + 1,
    PLACES_PER_SIDE = EPD_CELL_SIDE + 1,
    PLACE_COUNT = PLACES_PER_SIDE * PLACES_PER_SIDE * PLACES_PER_SIDE,

    /* What a camera or a codec leaves of black and white still counts as them. */
    NEAR_BLACK = 3,
    WHITE_KNEE = 256 - EPD_CELL_SIDE, /* tones above it reach white within three steps */

    /* Mixes change slowly this far from grey, so every second node is worked out in full. */
    SMOOTH_CHROMA = 72,
};

struct epd_mixer {
    struct epd_palette palette;
    struct epd_gamut gamut;
    size_t grid_nodes; /* after them comes a solid node for each ink */

    uint32_t luminance[3][256]; /* each channel's part of it, << 16 */
    struct epd_place places[PLACE_COUNT];

    /* A node is written once, under the lock, before any cell that it is a corner of is ready. */
    pthread_mutex_t lock;
    atomic_bool *cell_ready;
    bool *node_ready;
    word_lanes nodes[];
};

static const uint16_t node_steps[3] = {GRID_SIDE * GRID_SIDE, GRID_SIDE, 1};
static const uint16_t place_steps[3] = {PLACES_PER_SIDE * PLACES_PER_SIDE, PLACES_PER_SIDE, 1};

/* Tetrahedral interpolation: greys lie on the diagonal, and so draw on grey nodes alone. */
static struct epd_place place_at(size_t index)
{
    size_t along[3], order[3] = {0, 0, 2};
    for (size_t c = 0; c < 3; c++)
        along[c] = index / place_steps[c] % PLACES_PER_SIDE;
    for (size_t c = 0; c < 3; c++) {
        order[0] = along[c] > along[order[0]] ? c : order[0];
        order[2] = along[c] < along[order[2]] ? c : order[2];
    }
    order[1] = 3 - order[0] - order[2];

    struct epd_place place = {.weights = {EPD_CELL_SIDE}};
    for (size_t i = 0; i < 3; i++) {
        place.weights[i + 1] = (uint16_t)along[order[i]];
        place.weights[i] -= place.weights[i + 1];
        place.steps[i] = (uint16_t)((i ? place.steps[i - 1] : 0) + node_steps[order[i]]);
    }
    return place;
}

static void init_colour_grid(struct epd_mixer *mixer)
{
    mixer->cell_ready = (atomic_bool *)(mixer->nodes + COLOUR_NODES + (EPD_INK_LIGHT_GREY + 1));
    mixer->node_ready = (bool *)(mixer->cell_ready + COLOUR_NODES);
    /* Place 0 stays its first node alone, which is all that a solid node has. */
    mixer->places[0].weights[0] = EPD_CELL_SIDE;
    for (size_t i = 1; i < PLACE_COUNT; i++)
        mixer->places[i] = place_at(i);
}

static int32_t node_of_grey(enum epd_ink ink)
{
    return epd_srgb_to_linear[epd_ink_nominal(ink).g] * EPD_WHOLE_NODE / EPD_LINEAR_WHITE;
}

/* A grey ink stands for its nominal colour, so that a ramp passes smoothly through solid ink. */
static void init_grey_line(struct epd_mixer *mixer)
{
    static const uint32_t rec_709_weights[3] = {13933, 46871, 4732};
    static const enum epd_ink greys[] = {EPD_INK_DARK_GREY, EPD_INK_LIGHT_GREY, EPD_INK_WHITE};
    for (size_t c = 0; c < 3; c++)
        for (size_t code = 0; code < 256; code++)
            mixer->luminance[c][code] = rec_709_weights[c] * epd_srgb_to_linear[code];
    for (unsigned i = 0; i < EPD_CELL_SIDE; i++)
        mixer->places[i] =
            (struct epd_place){{(uint16_t)(EPD_CELL_SIDE - i), (uint16_t)i}, {i > 0}};

    enum epd_ink darker = EPD_INK_BLACK;
    for (size_t i = 0; i < EPD_COUNT(greys); i++) {
        if (epd_palette_find(&mixer->palette, greys[i]) < 0)
            continue;
        const int32_t first = node_of_grey(darker), last = node_of_grey(greys[i]);
        for (int32_t node = first; node <= last; node++) {
            const int32_t share = (node - first) * EPD_WHOLE_NODE / (last - first);
            mixer->nodes[node][greys[i]] = (int16_t)share;
            mixer->nodes[node][darker] = (int16_t)(EPD_WHOLE_NODE - share);
        }
        darker = greys[i];
    }
}

struct epd_mixer *epd_mixer_new(const struct epd_palette *palette, struct epd_error *error)
{
    struct epd_gamut gamut;
    epd_gamut_init(&gamut, palette);
    const size_t grid_nodes = gamut.wedge_count ? COLOUR_NODES : GREY_NODES;
    const size_t node_size = sizeof(word_lanes) + sizeof(atomic_bool) + sizeof(bool);
    struct epd_mixer *mixer =
        epd_alloc(1, sizeof(*mixer) + (grid_nodes + (EPD_INK_LIGHT_GREY + 1)) * node_size, error);
    if (!mixer)
        return NULL;
    mixer->palette = *palette;
    mixer->gamut = gamut;
    mixer->grid_nodes = grid_nodes;
    mixer->lock = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
    for (size_t ink = 0; ink < (EPD_INK_LIGHT_GREY + 1); ink++)
        mixer->nodes[grid_nodes + ink][ink] = EPD_WHOLE_NODE;
    if (gamut.wedge_count)
        init_colour_grid(mixer);
    else
        init_grey_line(mixer);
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
    static const struct epd_colour_box boxes[(EPD_INK_LIGHT_GREY + 1)] = {
        [EPD_INK_YELLOW] = {{0xf0, 0xd8, 0x00}, {0xff, 0xff, 0x20}},
        [EPD_INK_RED] = {{0xc8, 0x00, 0x00}, {0xff, 0x10, 0x20}},
        [EPD_INK_BLUE] = {{0x00, 0x00, 0xc8}, {0x20, 0x20, 0xff}},
        [EPD_INK_GREEN] = {{0x00, 0xc8, 0x00}, {0x20, 0xff, 0x20}},
    };
    /* In sRGB steps. Bright reds are common in photos, and blues and greens this pure are not. */
    const double fade = ink >= EPD_INK_BLUE ? 72 : 24;
    const struct epd_rgb low = boxes[ink].low, high = boxes[ink].high;
    const struct epd_rgb inside = {EPD_MIN(EPD_MAX(colour.r, low.r), high.r),
                                   EPD_MIN(EPD_MAX(colour.g, low.g), high.g),
                                   EPD_MIN(EPD_MAX(colour.b, low.b), high.b)};
    return EPD_MAX(0, 1 - epd_rgb_distance(colour, inside) / fade);
}

static bool is_near_solid(const struct epd_mixer *mixer, struct epd_rgb colour)
{
    for (size_t i = EPD_INK_WHITE + 1; i < mixer->palette.count; i++)
        if (solidity(mixer->palette.inks[i], colour) > 0)
            return true;
    return false;
}

static word_lanes work_out_mix(const struct epd_mixer *mixer, struct epd_rgb colour)
{
    const struct epd_light light = epd_light_from_rgb(colour);
    double shares[EPD_MAX_PALETTE_INKS] = {1 - light.rgb[0], light.rgb[0]};
    if (epd_chroma(colour) > 0)
        epd_gamut_mix(&mixer->gamut, light, shares);
    for (size_t i = EPD_INK_WHITE + 1; i < mixer->palette.count; i++) {
        const double solid = solidity(mixer->palette.inks[i], colour);
        for (size_t j = 0; solid > 0 && j < mixer->palette.count; j++)
            shares[j] += solid * ((i == j) - shares[j]);
    }
    word_lanes mix = {0};
    for (size_t i = 0; i < mixer->palette.count; i++)
        mix[mixer->palette.inks[i]] = (int16_t)lround(shares[i] * EPD_WHOLE_NODE);
    return mix;
}

/* The largest share makes up for the rounding of them all. */
static word_lanes made_whole(word_lanes mix)
{
    int32_t rest = EPD_WHOLE_NODE;
    size_t chief = 0;
    for (size_t ink = 0; ink < (EPD_INK_LIGHT_GREY + 1); ink++) {
        rest -= mix[ink];
        chief = mix[ink] > mix[chief] ? ink : chief;
    }
    mix[chief] = (int16_t)(mix[chief] + rest);
    return mix;
}

static word_lanes prepare_node(struct epd_mixer *mixer, size_t node)
{
    if (mixer->node_ready[node])
        return mixer->nodes[node];
    uint8_t codes[3];
    size_t to_even = 0;
    for (size_t c = 0; c < 3; c++) {
        const size_t along = node / node_steps[c] % GRID_SIDE;
        codes[c] = (uint8_t)EPD_MIN(along * EPD_CELL_SIDE, 255);
        to_even += along % 2 * node_steps[c];
    }
    const struct epd_rgb colour = {codes[0], codes[1], codes[2]};
    if (to_even && epd_chroma(colour) >= SMOOTH_CHROMA && !is_near_solid(mixer, colour))
        mixer->nodes[node] = made_whole(
            (prepare_node(mixer, node - to_even) + prepare_node(mixer, node + to_even)) / 2);
    else
        mixer->nodes[node] = made_whole(work_out_mix(mixer, colour));
    mixer->node_ready[node] = true;
    return mixer->nodes[node];
}

__attribute__((noinline)) static void prepare_cell(struct epd_mixer *mixer, size_t cell)
{
    pthread_mutex_lock(&mixer->lock);
    for (size_t corner = 0; corner < 8; corner++)
        prepare_node(mixer, cell + (corner >> 2) * node_steps[0] +
                                (corner >> 1 & 1) * node_steps[1] + (corner & 1));
    atomic_store_explicit(&mixer->cell_ready[cell], true, memory_order_release);
    pthread_mutex_unlock(&mixer->lock);
}

/* How far each value is into its cell. Values near the ends go all the way. */
static byte_lanes along_cell(byte_lanes codes)
{
    const byte_lanes along = codes % EPD_CELL_SIDE & ~bytes_at_most(codes, bytes_of(NEAR_BLACK));
    const byte_lanes past_knee = along & bytes_at_most(bytes_of(WHITE_KNEE), codes);
    return bytes_min(along + past_knee + past_knee, bytes_of(EPD_CELL_SIDE));
}

static void locate_colours(struct epd_mixer *mixer, const struct epd_row *row, size_t x,
                           struct epd_position *positions)
{
    byte_lanes r = bytes_load(row->r + x), g = bytes_load(row->g + x), b = bytes_load(row->b + x);
    const byte_lanes neutral = epd_row_greys(row, x);
    r = bytes_select(neutral, g, r);
    b = bytes_select(neutral, g, b);

    uint8_t cells[3][BYTE_LANES], places[3][BYTE_LANES];
    const byte_lanes channels[3] = {r, g, b};
#pragma GCC unroll 3
    for (size_t c = 0; c < 3; c++) {
        bytes_store(cells[c], channels[c] / EPD_CELL_SIDE);
        bytes_store(places[c], along_cell(channels[c]));
    }
    for (size_t i = 0; i < BYTE_LANES; i++) {
        positions[i].cell =
            (uint16_t)((cells[0][i] * GRID_SIDE + cells[1][i]) * GRID_SIDE + cells[2][i]);
        positions[i].place =
            (uint16_t)((places[0][i] * PLACES_PER_SIDE + places[1][i]) * PLACES_PER_SIDE +
                       places[2][i]);
    }
    atomic_bool *ready = mixer->cell_ready;
#pragma GCC unroll 16
    for (size_t i = 0; i < BYTE_LANES; i++)
        if (__builtin_expect(!atomic_load_explicit(&ready[positions[i].cell], memory_order_acquire),
                             0))
            prepare_cell(mixer, positions[i].cell);
}

static void locate_greys(const struct epd_mixer *mixer, const struct epd_row *row, size_t x,
                         struct epd_position *positions)
{
    const uint8_t *r = row->r + x, *g = row->g + x, *b = row->b + x;
    uint32_t lights[BYTE_LANES];
#pragma GCC unroll 16
    for (size_t i = 0; i < BYTE_LANES; i++)
        lights[i] =
            mixer->luminance[0][r[i]] + mixer->luminance[1][g[i]] + mixer->luminance[2][b[i]];
    const int32_t near_black = epd_srgb_to_linear[NEAR_BLACK] / 4,
                  knee = epd_srgb_to_linear[WHITE_KNEE] / 4;
    for (size_t i = 0; i < BYTE_LANES; i++) {
        int32_t share = (int32_t)(lights[i] >> 18);
        share = share <= near_black ? 0 : share + EPD_MAX(share - knee, 0) * 3 / 2;
        share = EPD_MIN(share, EPD_WHOLE_MIX);
        positions[i] =
            (struct epd_position){(uint16_t)share / EPD_CELL_SIDE, (uint16_t)share % EPD_CELL_SIDE};
    }
}

struct epd_mixes epd_mixer_locate(struct epd_mixer *mixer, const struct epd_row *row, size_t start,
                                  size_t end, struct epd_position *positions)
{
    for (size_t x = start; x < end; x += BYTE_LANES) {
        if (mixer->gamut.wedge_count)
            locate_colours(mixer, row, x, positions + x);
        else
            locate_greys(mixer, row, x, positions + x);
        for (uint32_t bits = bytes_top_bits(~bytes_load(row->fixed + x)); bits; bits &= bits - 1) {
            const size_t at = x + (size_t)__builtin_ctz(bits);
            positions[at] = (struct epd_position){
                (uint16_t)(mixer->grid_nodes + (row->fixed[at] & EPD_INK_MASK)), 0};
        }
    }
    return (struct epd_mixes){positions, mixer->nodes, mixer->places};
}
