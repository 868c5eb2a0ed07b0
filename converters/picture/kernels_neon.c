/* SPDX-License-Identifier: MIT */
/* The kernels of kernels.c for ARM processors with NEON, which every arm64 has. */
#include "converters/picture/kernels_neon.h"

#include "converters/colour/lanes.h"

#ifdef EPD_NEON

static void add_rows(int32_t *sums, bool fresh, const int16_t *const *rows, const int32_t *weights,
                     size_t row_count, size_t samples)
{
    const int32x4_t zero = vdupq_n_s32(0);
    for (size_t i = 0; i < samples; i += 16) {
        int32x4_t a = fresh ? zero : vld1q_s32(sums + i),
                  b = fresh ? zero : vld1q_s32(sums + i + 4);
        int32x4_t c = fresh ? zero : vld1q_s32(sums + i + 8),
                  d = fresh ? zero : vld1q_s32(sums + i + 12);
        for (size_t r = 0; r < row_count; r++) {
            const int16x8_t first = vld1q_s16(rows[r] + i), second = vld1q_s16(rows[r] + i + 8);
            const int16_t weight = (int16_t)weights[r];
            a = vmlal_n_s16(a, vget_low_s16(first), weight);
            b = vmlal_n_s16(b, vget_high_s16(first), weight);
            c = vmlal_n_s16(c, vget_low_s16(second), weight);
            d = vmlal_n_s16(d, vget_high_s16(second), weight);
        }
        vst1q_s32(sums + i, a);
        vst1q_s32(sums + i + 4, b);
        vst1q_s32(sums + i + 8, c);
        vst1q_s32(sums + i + 12, d);
    }
}

/* A pixel's three channels are three 64-bit lanes. The next pixel overwrites the fourth. */
static inline void resize_row_by(uint16_t *light, const int32_t *sums, const struct epd_taps *taps,
                                 size_t stride)
{
    const int32_t *weights = taps->weights;
    const struct epd_tap_span *const end = taps->spans + taps->count;
    for (const struct epd_tap_span *span = taps->spans; span < end; span++, weights += stride) {
        const int32_t *pixel = sums + 3 * (size_t)span->first;
        int64x2_t red_green = vdupq_n_s64(0), blue = red_green;
#pragma GCC unroll 5
        for (size_t i = 0; i < stride; i++) {
            const int32x4_t channels = vld1q_s32(pixel + 3 * i);
            red_green = vmlal_n_s32(red_green, vget_low_s32(channels), weights[i]);
            blue = vmlal_n_s32(blue, vget_high_s32(channels), weights[i]);
        }
        const int16x4_t narrow = vqmovn_s32(vcombine_s32(
            vrshrn_n_s64(red_green, 2 * EPD_WEIGHT_BITS), vrshrn_n_s64(blue, 2 * EPD_WEIGHT_BITS)));
        vst1_u16(light, vreinterpret_u16_s16(vmax_s16(narrow, vdup_n_s16(0))));
        light += 3;
    }
}

static void resize_row(uint16_t *light, const int32_t *sums, const struct epd_taps *taps)
{
    EPD_BY_STRIDE(resize_row_by, light, sums, taps);
}

const struct epd_resize_kernels *epd_resize_kernels_neon(void)
{
    static const struct epd_resize_kernels kernels = {"neon", add_rows, resize_row};
    return &kernels;
}

#else

const struct epd_resize_kernels *epd_resize_kernels_neon(void)
{
    return NULL;
}

#endif
