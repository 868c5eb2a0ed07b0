/* SPDX-License-Identifier: MIT */
#include "converters/halftone/diffusion.h"

#include <stdlib.h>

enum { REACH = 2, KERNEL_WIDTH = 2 * REACH + 1, WHOLE_ERROR = 1 << 16 };

/* Low enough never to matter, and high enough that no error from behind takes it to INT16_MIN. */
enum { LEAST_STANDING = -EPD_WHOLE_MIX * 2 / 3 };

/* The pixel is in the middle of the first row, and the scan runs to the right. */
struct epd_kernel {
    uint8_t divisor;
    int16_t weights[EPD_DIFFUSION_ROWS][KERNEL_WIDTH];
};

static const struct epd_kernel kernels[EPD_DITHER_BEST + 1] = {
    [EPD_DITHER_FLOYD_STEINBERG] = {16, {{0, 0, 0, 7, 0}, {0, 3, 5, 1, 0}}},
    /* Atkinson divided by 8. The quarter that this loses turns shadows black in linear light. */
    [EPD_DITHER_ATKINSON] = {6, {{0, 0, 0, 1, 1}, {0, 1, 1, 1, 0}, {0, 0, 1, 0, 0}}},
    [EPD_DITHER_STUCKI] = {42, {{0, 0, 0, 8, 4}, {2, 4, 8, 4, 2}, {1, 2, 4, 2, 1}}},
    [EPD_DITHER_JARVIS] = {48, {{0, 0, 0, 7, 5}, {3, 5, 7, 5, 3}, {1, 3, 5, 3, 1}}},
    [EPD_DITHER_SIERRA] = {32, {{0, 0, 0, 5, 3}, {2, 4, 5, 4, 2}, {0, 2, 3, 2, 0}}},
    [EPD_DITHER_BURKES] = {32, {{0, 0, 0, 8, 4}, {2, 4, 8, 4, 2}}},
    /* Found by minimising the blurred error. The search ends lower from this start. */
    [EPD_DITHER_BEST] = {64, {{0, 0, 0, 31, 1}, {8, 21, 20, 0, -1}, {-6, -4, -3, -2, -1}}},
};

bool epd_diffusion_init(struct epd_diffusion *diffusion, enum epd_dither method, size_t width,
                        struct epd_error *error)
{
    const size_t stride = width + 2 * REACH;
    *diffusion = (struct epd_diffusion){
        .kernel = kernels[method].divisor ? &kernels[method] : NULL,
        .width = width,
        .memory = epd_alloc(EPD_DIFFUSION_ROWS * stride, sizeof(word_lanes), error),
    };
    for (size_t i = 0; diffusion->memory && i < EPD_DIFFUSION_ROWS; i++)
        diffusion->errors[i] = diffusion->memory + i * stride + REACH;
    return diffusion->memory != NULL;
}

void epd_diffusion_release(struct epd_diffusion *diffusion)
{
    free(diffusion->memory);
}

/*
 * Picks the ink that is owed most among those with a share here, and returns all ones in its lane.
 * The pixel's own shares count half: in full, as is usual, they sharpen the picture and delay the
 * first dots of a highlight or a shadow.
 */
static inline word_lanes choose(word_lanes mix, word_lanes from_above, word_lanes from_behind,
                                uint8_t *ink)
{
    /* A claim's low bits name its ink, so there is one winner. Only a barred ink's is INT16_MIN. */
    const word_lanes names = {0, 1, 2, 3, 4, 5, 6, 7};
    const word_lanes barred = mix == 0;
    const word_lanes standing =
        words_max(words_add(from_above, mix >> 1), words_of(LEAST_STANDING));
    const word_lanes claims = (words_add(standing, from_behind) & ~(barred | EPD_INK_MASK)) |
                              (names | (barred & INT16_MIN));
    const word_lanes winner = words_greatest(claims);
    *ink = (uint8_t)(winner[0] & EPD_INK_MASK);
    return claims == winner;
}

/* 7/16 ahead, 4/16 below and behind, 5/16 below: a finer grain than Floyd-Steinberg's. */
static void diffuse_three_taps(const struct epd_diffusion *diffusion, struct epd_mixes mixes,
                               ptrdiff_t x, ptrdiff_t stop, ptrdiff_t step, uint8_t *inks)
{
    const word_lanes *here = diffusion->errors[0];
    word_lanes *below = diffusion->errors[1];
    word_lanes ahead = {0}, under = {0};
    for (; x != stop; x += step) {
        const word_lanes mix = epd_mix_at(mixes, (size_t)x);
        const word_lanes owed = words_add(words_add(here[x], mix), ahead);
        const word_lanes chosen = choose(mix, here[x], ahead, &inks[x]);
        const word_lanes error = words_add(owed, chosen & -EPD_WHOLE_MIX);
        /* The next pixel waits for this, so it is scaled before the choice is known. */
        ahead =
            words_scale(owed, words_of(WHOLE_ERROR * 7 / 16)) - (chosen & (EPD_WHOLE_MIX * 7 / 16));
        below[x - step] = words_add(under, error >> 2);
        under = error - ahead - (error >> 2);
    }
    below[x - step] = words_add(under, ahead);
}

static void diffuse_any_taps(const struct epd_diffusion *diffusion, struct epd_mixes mixes,
                             ptrdiff_t x, ptrdiff_t stop, ptrdiff_t step, uint8_t *inks)
{
    const struct epd_kernel *kernel = diffusion->kernel;
    word_lanes *targets[EPD_DIFFUSION_ROWS * KERNEL_WIDTH], scales[EPD_COUNT(targets)];
    size_t count = 0;
    for (size_t row = 0; row < EPD_DIFFUSION_ROWS; row++) {
        for (ptrdiff_t column = 0; column < KERNEL_WIDTH; column++) {
            const int32_t weight = kernel->weights[row][column];
            if (weight == 0)
                continue;
            targets[count] = diffusion->errors[row] + (column - REACH) * step;
            scales[count++] = words_of((int16_t)(WHOLE_ERROR * weight / kernel->divisor));
        }
    }
    word_lanes *below = diffusion->errors[1];
    for (; x != stop; x += step) {
        const word_lanes mix = epd_mix_at(mixes, (size_t)x), here = diffusion->errors[0][x];
        const word_lanes chosen = choose(mix, here, words_of(0), &inks[x]);
        const word_lanes error = words_add(here, mix - (chosen & EPD_WHOLE_MIX));
        word_lanes rounded_off = error;
        for (size_t i = 0; i < count; i++) {
            const word_lanes part = words_scale(error, scales[i]);
            targets[i][x] = words_add(targets[i][x], part);
            rounded_off -= part;
        }
        below[x] = words_add(below[x], rounded_off);
    }
}

void epd_diffusion_span(struct epd_diffusion *diffusion, struct epd_mixes mixes, size_t start,
                        size_t end, uint8_t *inks)
{
    const ptrdiff_t step = diffusion->leftward ? -1 : 1;
    const ptrdiff_t first = (ptrdiff_t)(diffusion->leftward ? end - 1 : start);
    const ptrdiff_t stop = first + step * (ptrdiff_t)(end - start);
    diffusion->dirty_rows = EPD_DIFFUSION_ROWS;
    if (diffusion->kernel)
        diffuse_any_taps(diffusion, mixes, first, stop, step, inks);
    else
        diffuse_three_taps(diffusion, mixes, first, stop, step, inks);
}

void epd_diffusion_next_row(struct epd_diffusion *diffusion)
{
    diffusion->leftward = !diffusion->leftward;
    if (diffusion->dirty_rows == 0)
        return;
    diffusion->dirty_rows--;
    word_lanes *done = diffusion->errors[0], *next = diffusion->errors[1];

    /* Error that left by the sides comes back, or a narrow picture would lose its tone. */
    const ptrdiff_t last = (ptrdiff_t)diffusion->width - 1;
    for (ptrdiff_t out = 1; out <= REACH; out++) {
        next[0] = words_add(next[0], words_add(done[-out], next[-out]));
        next[last] = words_add(next[last], words_add(done[last + out], next[last + out]));
        next[-out] = next[last + out] = words_of(0);
    }
    memset(done - REACH, 0, (diffusion->width + 2 * REACH) * sizeof(*done));
    diffusion->errors[0] = next;
    diffusion->errors[1] = diffusion->errors[2];
    diffusion->errors[2] = done;
}
