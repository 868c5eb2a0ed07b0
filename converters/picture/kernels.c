/* SPDX-License-Identifier: MIT */
#include "converters/picture/kernels.h"

#include <string.h>

/* Blocks of a fixed length are what compilers turn into vector code at -O2. */
static void add_rows(int32_t *sums, bool fresh, const int16_t *const *rows, const int32_t *weights,
                     size_t row_count, size_t samples)
{
    if (fresh)
        memset(sums, 0, (samples + EPD_KERNEL_SLACK) * sizeof *sums);
    for (size_t r = 0; r < row_count; r++) {
        const int16_t *row = rows[r];
        const int16_t weight = (int16_t)weights[r];
        for (size_t block = 0; block < samples; block += EPD_KERNEL_SLACK)
            for (size_t i = 0; i < EPD_KERNEL_SLACK; i++)
                sums[block + i] += row[block + i] * weight;
    }
}

static uint16_t light_of(int64_t total)
{
    const int64_t half = INT64_C(1) << (2 * EPD_WEIGHT_BITS - 1);
    const int64_t light = EPD_MAX(total + half, 0) >> (2 * EPD_WEIGHT_BITS);
    return (uint16_t)EPD_MIN(light, EPD_LIGHT_MAX);
}

static void resize_row(uint16_t *light, const int32_t *sums, const struct epd_taps *taps)
{
    const int32_t *weights = taps->weights;
    for (size_t x = 0; x < taps->count; x++, weights += taps->stride) {
        const int32_t *pixel = sums + 3 * (size_t)taps->spans[x].first;
        int64_t red = 0, green = 0, blue = 0;
        for (size_t i = 0; i < taps->stride; i++, pixel += 3) {
            red += (int64_t)pixel[0] * weights[i];
            green += (int64_t)pixel[1] * weights[i];
            blue += (int64_t)pixel[2] * weights[i];
        }
        *light++ = light_of(red);
        *light++ = light_of(green);
        *light++ = light_of(blue);
    }
}

const struct epd_resize_kernels *epd_resize_kernels_portable(void)
{
    static const struct epd_resize_kernels kernels = {"portable", add_rows, resize_row};
    return &kernels;
}
