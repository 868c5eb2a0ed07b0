/* SPDX-License-Identifier: MIT */
/* Each calm patch is a seed, which floods what has its colour, a word of pixels at a time. */
#include "converters/halftone/grounds.h"

enum {
    SEED_WIDTH = 8, /* and three rows, so that one fits in the padding of a button */
    LEAST_BACKDROP_AREA = 200,
    EDGE_CONTRAST = 24,
    LEAST_STROKE_PIXELS = 16,
    NEARLY_NOMINAL = 5,
    TOP_BIT = EPD_WORD_BITS - 1,
};

/* The calmest seeds go first, as they have their grounds' true colours. */
static const struct round {
    uint8_t ripple;        /* between neighbours in a seed */
    uint8_t same, true_to; /* contrasts with its colour */
    bool buttons_only;     /* near a flat ground, and lettered: JPEG leaves these no calm spot */
} rounds[] = {{0, EPD_SAME_CONTRAST, 2, false},
              {3, EPD_SAME_CONTRAST, 2, false},
              {9, 2 * EPD_SAME_CONTRAST, 8, true}};

/* How a word's pixels compare with the colour of the latest flood that came near. */
struct word {
    uint64_t identical, true_to, same, edge, bold;
    uint64_t reached, waiting;
    uint32_t flood;
};

struct flood {
    struct epd_scene *scene;
    const struct round *round;
    uint32_t number;
    struct epd_colour_lanes colour;
    struct word *words;
    uint64_t *flat;        /* the pixels of flat grounds */
    uint32_t *queue, *wet; /* words that are waiting, and those that have been reached */
    size_t word_count, head, tail, wet_count; /* the queue is a ring */
};

/* Pixels, but for `runs` and `links`, which count stretches of a row. */
struct census {
    struct epd_shape shape;
    uint32_t identical, true_to;
    uint32_t ends, hard_ends; /* of runs; at a hard one an edge follows, or the region goes on */
    uint32_t continued;       /* next to an earlier piece of the same gradient */
    uint32_t strokes;         /* bold, with the region close on both sides */
    uint32_t specks;          /* lone pixels in it, which stand out */
    uint32_t runs, links;
};

static inline uint64_t bits_up_to(const byte_lanes *contrasts, uint8_t limit)
{
    uint64_t bits = 0;
#pragma GCC unroll 4
    for (size_t i = 0; i < EPD_WORD_BITS / BYTE_LANES; i++)
        bits |= (uint64_t)bytes_top_bits(bytes_at_most(contrasts[i], bytes_of(limit)))
                << i * BYTE_LANES;
    return bits;
}

static void compare_word(const struct flood *flood, size_t index, struct word *word)
{
    byte_lanes contrasts[EPD_WORD_BITS / BYTE_LANES];
#pragma GCC unroll 4
    for (size_t i = 0; i < EPD_COUNT(contrasts); i++)
        contrasts[i] = epd_lanes_contrast(
            epd_sheet_lanes(flood->scene->sheet, index * EPD_WORD_BITS + i * BYTE_LANES),
            flood->colour);
    *word = (struct word){.identical = bits_up_to(contrasts, 1),
                          .true_to = bits_up_to(contrasts, flood->round->true_to),
                          .same = bits_up_to(contrasts, flood->round->same) &
                                  flood->scene->inside[index],
                          .edge = ~bits_up_to(contrasts, EDGE_CONTRAST),
                          .bold = ~bits_up_to(contrasts, EPD_PALE_CONTRAST),
                          .flood = flood->number};
}

static inline void offer(struct flood *flood, size_t index, uint64_t bits)
{
    bits &= flood->scene->inside[index] & ~flood->scene->grounded[index];
    if (!bits)
        return;
    struct word *word = &flood->words[index];
    if (word->flood != flood->number)
        compare_word(flood, index, word);
    bits &= word->same & ~word->reached;
    if (bits && !word->waiting) {
        flood->queue[flood->tail++] = (uint32_t)index;
        flood->tail = flood->tail < flood->word_count ? flood->tail : 0;
    }
    word->waiting |= bits;
}

/* The runs of `open` that hold a seed. */
static uint64_t runs_holding(uint64_t open, uint64_t seeds)
{
    seeds |= ((open + seeds) ^ open) & open;
#pragma GCC unroll 6
    for (int step = 1; step < EPD_WORD_BITS; step *= 2) {
        seeds |= seeds >> step & open;
        open &= open >> step;
    }
    return seeds;
}

static void flood_from(struct flood *flood, size_t at, struct epd_rgb colour)
{
    const size_t stride = flood->scene->words.stride;
    flood->number++;
    flood->colour = epd_lanes_of(colour);
    flood->wet_count = 0;
    offer(flood, at / EPD_WORD_BITS, UINT64_C(1) << at % EPD_WORD_BITS);
    while (flood->head != flood->tail) {
        const size_t index = flood->queue[flood->head++];
        flood->head = flood->head < flood->word_count ? flood->head : 0;
        struct word *word = &flood->words[index];
        const uint64_t fresh =
            runs_holding(word->same & ~flood->scene->grounded[index], word->waiting);
        if (!word->reached)
            flood->wet[flood->wet_count++] = (uint32_t)index;
        word->reached |= fresh;
        word->waiting = 0;
        offer(flood, index - stride, fresh);
        offer(flood, index + stride, fresh);
        offer(flood, index - 1, fresh << TOP_BIT);
        offer(flood, index + 1, fresh >> TOP_BIT);
    }
}

static uint64_t reached(const struct flood *flood, size_t index)
{
    return flood->words[index].flood == flood->number ? flood->words[index].reached : 0;
}

/* The pixels that have one of `bits` at most four to their left, or to their right. */
static uint64_t right_of(uint64_t bits)
{
    bits = bits << 1 | bits << 2;
    return bits | bits << 2;
}

static uint64_t left_of(uint64_t bits)
{
    bits = bits >> 1 | bits >> 2;
    return bits | bits >> 2;
}

static uint64_t grounded_alike(const struct flood *flood, size_t index)
{
    const uint64_t grounded = flood->scene->grounded[index];
    if (grounded && flood->words[index].flood != flood->number)
        compare_word(flood, index, &flood->words[index]);
    return grounded & ~flood->words[index].edge & ~flood->flat[index];
}

static void count_word(const struct flood *flood, size_t index, struct census *census)
{
    const struct epd_scene *scene = flood->scene;
    const struct word *word = &flood->words[index];
    const size_t stride = scene->words.stride;
    const uint64_t here = word->reached, above = here & reached(flood, index - stride);
    const uint64_t before = reached(flood, index - 1) >> TOP_BIT;
    const uint64_t before_above = before & reached(flood, index - stride - 1) >> TOP_BIT;
    const uint32_t runs = epd_count_bits(here & ~(here << 1 | before));
    const int32_t x = (int32_t)(index % stride * EPD_WORD_BITS),
                  y = (int32_t)(index / stride) - EPD_SHEET_MARGIN;
    epd_shape_add(&census->shape,
                  &(struct epd_shape){x + __builtin_ctzll(here), y,
                                      x + TOP_BIT - __builtin_clzll(here), y, epd_count_bits(here),
                                      2 * (runs + epd_count_bits(here & ~above))});
    census->specks +=
        epd_count_bits(word->edge & here << 1 & here >> 1 & reached(flood, index - stride) &
                       reached(flood, index + stride));
    census->runs += runs;
    census->links += epd_count_bits(above & ~(above << 1 | before_above));
    census->identical += epd_count_bits(here & word->identical);
    census->true_to += epd_count_bits(here & word->true_to);

    const uint64_t firsts = here & ~(here << 1 | 1), lasts = here & ~(here >> 1) & UINT64_MAX >> 1;
    const uint64_t stops = word->edge | here | ~scene->inside[index];
    census->ends += epd_count_bits(firsts | lasts);
    census->hard_ends += epd_count_bits((firsts & right_of(stops)) | (lasts & left_of(stops)));
    census->strokes +=
        epd_count_bits(word->bold & right_of(here | here << 2) & left_of(here | here >> 2));
    census->continued +=
        epd_count_bits(grounded_alike(flood, index) & (right_of(here) | left_of(here)));
    census->continued += epd_count_bits(
        here & (grounded_alike(flood, index - stride) | grounded_alike(flood, index + stride)));
}

static bool is_nearly(enum epd_ink ink, struct epd_rgb colour)
{
    return epd_contrast(colour, epd_ink_nominal(ink)) <= NEARLY_NOMINAL;
}

/*
 * Nearly all of a drawn region is true to its colour. JPEG may spoil half, but it still ends at
 * edges, where a piece of a photo or a gradient fades out. Paper and pure inks get the benefit of
 * the doubt.
 */
static bool is_flat(const struct census *census, struct epd_rgb colour, epd_ink_set inks)
{
    const double true_share = (double)census->true_to / census->shape.area;
    const uint8_t ink = epd_flat_ink(inks, colour);
    const bool hard = census->hard_ends >= 0.8 * census->ends;
    if (ink != EPD_NO_INK &&
        (is_nearly(ink, colour) ||
         (true_share >= 0.25 && (hard || census->strokes >= LEAST_STROKE_PIXELS))))
        return true;
    const bool dithered = census->specks > 4 + census->shape.perimeter / 32;
    if (dithered || census->continued > census->shape.perimeter / 8)
        return false;
    return true_share >= 0.85 || (true_share >= 0.45 && hard);
}

/* A photo has flat patches too, but its pixels are seldom identical or of a pure ink. */
static bool is_plainly_drawn(const struct census *census, struct epd_rgb colour,
                             const struct epd_sheet *sheet)
{
    const uint8_t ink = epd_flat_ink(EPD_COLOURED_INKS, colour);
    if (ink != EPD_NO_INK && (is_nearly(ink, colour) || census->strokes >= 2 * LEAST_STROKE_PIXELS))
        return true;
    const double share = (double)census->identical / census->shape.area;
    const double extent = census->shape.area / ((double)sheet->width * sheet->height);
    return share >= 0.93 || extent >= 0.5 || (share >= 0.55 && extent >= 0.125) ||
           (share >= 0.4 && census->strokes >= 2 * LEAST_STROKE_PIXELS);
}

/* It has three holes or more, which no letter has; and they are strokes, or it is a strip. */
static bool is_lettered(const struct census *census)
{
    const struct epd_shape *shape = &census->shape;
    const bool strip =
        epd_shape_length(shape) >= 2 * epd_shape_breadth(shape) && epd_shape_density(shape) >= 0.35;
    return census->links >= census->runs + 2 && census->strokes >= shape->area / (strip ? 128 : 24);
}

static void label_flood(const struct flood *flood, const struct epd_ground *ground, bool printed)
{
    const uint16_t label = (uint16_t)epd_ground_count(flood->scene);

    for (size_t i = 0; i < flood->wet_count; i++) {
        const size_t index = flood->wet[i];
        uint64_t bits = flood->words[index].reached;
        flood->scene->grounded[index] |= bits;
        flood->scene->printed[index] |= printed ? bits : 0;
        flood->flat[index] |= ground->flat ? bits : 0;
        for (uint16_t *labels = flood->scene->labels + index * EPD_WORD_BITS; bits;
             labels += WORD_LANES) {
            words_store(labels,
                        words_load(labels) | (words_from_bits((uint8_t)bits) & (int16_t)label));
            bits >>= WORD_LANES;
        }
    }
}

static struct epd_rgb seed_colour(const struct epd_sheet *sheet, size_t at)
{
    uint32_t r = SEED_WIDTH / 2, g = r, b = r;
    for (size_t x = at; x < at + SEED_WIDTH; x++) {
        r += sheet->r[x];
        g += sheet->g[x];
        b += sheet->b[x];
    }
    return (struct epd_rgb){(uint8_t)(r / SEED_WIDTH), (uint8_t)(g / SEED_WIDTH),
                            (uint8_t)(b / SEED_WIDTH)};
}

/* `at` starts the seed's middle row. Whatever is flooded joins `tried`. */
static bool try_seed(struct flood *flood, size_t at, uint64_t *tried)
{
    struct epd_scene *scene = flood->scene;
    const struct epd_rgb colour = seed_colour(scene->sheet, at);
    flood_from(flood, at, colour);
    struct census census = {0};
    for (size_t i = 0; i < flood->wet_count; i++) {
        count_word(flood, flood->wet[i], &census);
        tried[flood->wet[i]] |= flood->words[flood->wet[i]].reached;
    }
    if (census.shape.area < 3 * SEED_WIDTH || epd_ground_count(scene) == EPD_GROUND_BITS)
        return true;
    const bool flat =
        is_flat(&census, colour, scene->inks & (EPD_COLOURED_INKS | 1 << EPD_INK_WHITE));
    const bool printed = flat || census.strokes >= LEAST_STROKE_PIXELS;
    const bool lettered = is_lettered(&census);
    if (flood->round->buttons_only
            ? !(flat && lettered)
            : !printed && !census.continued && census.shape.area < LEAST_BACKDROP_AREA)
        return true;
    const uint8_t fixed = scene->sheet->fixed[at];
    const bool exact = flat && (fixed & EPD_EXACT);
    const struct epd_ground ground = {
        .shape = census.shape,
        .colour = colour,
        .ink = exact  ? fixed & EPD_INK_MASK
               : flat ? epd_flat_ink(scene->inks, colour)
                      : EPD_NO_INK,
        .exact = exact,
        .flat = flat,
        .drawn = flat && is_plainly_drawn(&census, colour, scene->sheet),
        .noisy = flood->round->buttons_only ||
                 census.shape.area - census.identical > census.shape.perimeter / 7,
        .lettered = lettered,
    };
    if (!epd_scene_add_ground(scene, &ground))
        return false;
    label_flood(flood, &ground, printed);
    return true;
}

/* The pixels whose green is within `ripple` of that on their right and below. */
static void find_calm(const struct epd_scene *scene, uint8_t ripple, const uint64_t *tried,
                      uint64_t *calm)
{
    const size_t stride = scene->sheet->stride;
    for (size_t index = scene->words.first; index < scene->words.end; index++) {
        uint64_t wanted =
            scene->inside[index + scene->words.stride] & scene->open[index] & ~tried[index];
        /* Most of what is left, once the page is flooded, is too narrow for a seed. */
        if (!(wanted & wanted >> 3 & wanted >> 6) && !(wanted & 1) && !(wanted >> TOP_BIT))
            wanted = 0;
        uint64_t bits = 0;
        for (size_t x = 0; x < EPD_WORD_BITS && wanted >> x; x += BYTE_LANES) {
            if (!(uint16_t)(wanted >> x))
                continue;
            const uint8_t *green = scene->sheet->g + index * EPD_WORD_BITS + x;
            const byte_lanes here = bytes_load(green);
            const byte_lanes step = bytes_max(bytes_distance(here, bytes_load(green + 1)),
                                              bytes_distance(here, bytes_load(green + stride)));
            bits |= (uint64_t)bytes_top_bits(bytes_at_most(step, bytes_of(ripple))) << x;
        }
        calm[index] = bits & wanted;
    }
}

static bool try_seeds(struct flood *flood, uint64_t *tried, uint64_t *calm)
{
    const struct epd_mask_shape words = flood->scene->words;
    find_calm(flood->scene, flood->round->ripple, tried, calm);
    for (size_t index = words.first; index < words.end; index++) {
        const uint64_t both = calm[index] & calm[index - words.stride];
        const uint64_t next = calm[index + 1] & calm[index + 1 - words.stride];
        uint64_t seeds = both;
        for (int x = 1; x < SEED_WIDTH && seeds; x++)
            seeds &= both >> x | next << (EPD_WORD_BITS - x);
        for (seeds &= ~tried[index]; seeds; seeds &= ~tried[index])
            if (!try_seed(flood, index * EPD_WORD_BITS + epd_take_bit(&seeds), tried))
                return false;
    }
    return true;
}

static void leave_buttons_untried(const struct flood *flood, uint64_t *tried)
{
    const struct epd_scene *scene = flood->scene;
    const struct epd_mask_shape words = scene->words;
    for (size_t i = words.first; i < words.end; i++)
        tried[i] = flood->flat[i];
    epd_mask_grow(words, tried, scene->spare[1], SEED_WIDTH + 2);
    for (size_t i = words.first; i < words.end; i++)
        tried[i] = ~tried[i] | scene->grounded[i];
}

static bool lies_on_drawing(const struct epd_scene *scene, const struct epd_ground *ground)
{
    uint16_t labels[EPD_POINTS_AROUND];
    epd_labels_around(scene, &ground->shape, labels);
    size_t drawn = 0;
    for (size_t i = 0; i < EPD_POINTS_AROUND; i++)
        drawn += labels[i] && epd_ground_of(scene, labels[i])->drawn;
    return drawn >= EPD_POINTS_AROUND / 2 - 1;
}

/* What is flat but not plainly drawn, as a bar in a JPEG chart, is judged by what lies round it. */
static void doubt_flat_grounds(const struct epd_scene *scene)
{
    for (size_t label = 1; label <= epd_ground_count(scene); label++) {
        struct epd_ground *ground = epd_ground_of(scene, label);
        ground->drawn |= ground->flat && lies_on_drawing(scene, ground);
        if (!ground->drawn)
            *ground = (struct epd_ground){ground->shape, ground->colour, EPD_NO_INK,
                                          .lettered = ground->lettered};
    }
}

bool epd_find_grounds(struct epd_scene *scene)
{
    const size_t count = scene->sheet->size / EPD_WORD_BITS;
    struct flood flood = {.scene = scene,
                          .words = calloc(count, sizeof(struct word) + 2 * sizeof(uint32_t))};
    if (!flood.words)
        return false;
    flood.word_count = count;
    flood.queue = (uint32_t *)(flood.words + count);
    flood.wet = flood.queue + count;
    flood.flat = memset(scene->spare[2], 0, count * sizeof(*flood.flat));
    uint64_t *tried = memset(scene->spare[0], 0, count * sizeof(*tried));
    bool found = true;
    for (flood.round = rounds; found && flood.round < rounds + EPD_COUNT(rounds); flood.round++) {
        if (flood.round->buttons_only)
            leave_buttons_untried(&flood, tried);
        found = try_seeds(&flood, tried, scene->spare[1]);
    }
    free(flood.words);
    doubt_flat_grounds(scene);
    return found;
}
