/* SPDX-License-Identifier: MIT */
/* The kernels of kernels.c for x86 processors with AVX2. */
#include "converters/picture/kernels_avx2.h"

#include "converters/colour/lanes.h"

#if defined(EPD_SSE2) && defined(__x86_64__)

#include <immintrin.h>
#include <string.h>

#define AVX2 __attribute__((target("avx2")))

/* Two rows at a time: one instruction multiplies a sample of each and adds the products. */
AVX2 static void add_rows(int32_t *sums, bool fresh, const int16_t *const *rows,
                          const int32_t *weights, size_t row_count, size_t samples)
{
    struct {
        const int16_t *upper, *lower;
        __m256i weights;
    } pairs[EPD_KERNEL_ROWS / 2];
    const size_t pair_count = EPD_DIV_ROUND_UP(row_count, 2);
    for (size_t p = 0; p < pair_count; p++) {
        const bool lone = 2 * p + 1 == row_count;
        pairs[p].upper = rows[2 * p];
        pairs[p].lower = rows[lone ? 2 * p : 2 * p + 1];
        pairs[p].weights =
            _mm256_unpacklo_epi16(_mm256_set1_epi16((int16_t)weights[2 * p]),
                                  _mm256_set1_epi16((int16_t)(lone ? 0 : weights[2 * p + 1])));
    }
    for (size_t i = 0; i < samples; i += 16) {
        __m256i low = _mm256_setzero_si256();  /* samples 0-3 and 8-11 */
        __m256i high = _mm256_setzero_si256(); /* samples 4-7 and 12-15 */
        for (size_t p = 0; p < pair_count; p++) {
            const __m256i upper = _mm256_loadu_si256((const void *)(pairs[p].upper + i));
            const __m256i lower = _mm256_loadu_si256((const void *)(pairs[p].lower + i));
            const __m256i both = pairs[p].weights;
            low =
                _mm256_add_epi32(low, _mm256_madd_epi16(_mm256_unpacklo_epi16(upper, lower), both));
            high = _mm256_add_epi32(high,
                                    _mm256_madd_epi16(_mm256_unpackhi_epi16(upper, lower), both));
        }
        __m256i first = _mm256_permute2x128_si256(low, high, 0x20);
        __m256i second = _mm256_permute2x128_si256(low, high, 0x31);
        if (!fresh) {
            first = _mm256_add_epi32(first, _mm256_loadu_si256((const void *)(sums + i)));
            second = _mm256_add_epi32(second, _mm256_loadu_si256((const void *)(sums + i + 8)));
        }
        _mm256_storeu_si256((void *)(sums + i), first);
        _mm256_storeu_si256((void *)(sums + i + 8), second);
    }
}

/* A pixel's three channels are three 64-bit lanes. The next pixel overwrites the fourth. */
AVX2 static inline void resize_row_by(uint16_t *light, const int32_t *sums,
                                      const struct epd_taps *taps, size_t stride)
{
    const __m256i half = _mm256_set1_epi64x(INT64_C(1) << (2 * EPD_WEIGHT_BITS - 1));
    const __m256i low_halves = _mm256_setr_epi32(0, 2, 4, 6, 0, 0, 0, 0);
    const int32_t *weights = taps->weights;
    const struct epd_tap_span *const end = taps->spans + taps->count;
    for (const struct epd_tap_span *span = taps->spans; span < end; span++, weights += stride) {
        const int32_t *pixel = sums + 3 * (size_t)span->first;
        __m256i total = half;
#pragma GCC unroll 5
        for (size_t i = 0; i < stride; i++) {
            const __m256i wide =
                _mm256_cvtepu32_epi64(_mm_loadu_si128((const void *)&pixel[3 * i]));
            total = _mm256_add_epi64(total, _mm256_mul_epi32(wide, _mm256_set1_epi32(weights[i])));
        }
        const __m128i narrow = _mm256_castsi256_si128(
            _mm256_permutevar8x32_epi32(_mm256_srli_epi64(total, 2 * EPD_WEIGHT_BITS), low_halves));
        const __m128i clipped = _mm_max_epi16(_mm_packs_epi32(narrow, narrow), _mm_setzero_si128());
        memcpy(light, &clipped, 4 * sizeof *light);
        light += 3;
    }
}

AVX2 static void resize_row(uint16_t *light, const int32_t *sums, const struct epd_taps *taps)
{
    EPD_BY_STRIDE(resize_row_by, light, sums, taps);
}

const struct epd_resize_kernels *epd_resize_kernels_avx2(void)
{
    static const struct epd_resize_kernels kernels = {"avx2", add_rows, resize_row};
    return __builtin_cpu_supports("avx2") ? &kernels : NULL;
}

#else

const struct epd_resize_kernels *epd_resize_kernels_avx2(void)
{
    return NULL;
}

#endif
