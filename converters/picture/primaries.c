/* SPDX-License-Identifier: MIT */
#include "converters/picture/primaries.h"

#include <math.h>

#include "lib/base/util.h"

/* A share may be negative, as a wide primary lies outside sRGB. A bias keeps the fields apart. */
enum {
    FIELD_BITS = 21,
    FIELD_MASK = (1 << FIELD_BITS) - 1,
    SHARE_BIAS = 8 << EPD_LIGHT_BITS,
    SUM_BIAS = EPD_RGB_BYTES * SHARE_BIAS,
};

_Static_assert(2 * SUM_BIAS <= FIELD_MASK, "three shares fit in a field");

static uint64_t field_of(float light)
{
    const double biased = (double)light * EPD_LIGHT_MAX + SHARE_BIAS;
    return biased > 0 ? (uint64_t)lround(EPD_MIN(biased, 2 * SHARE_BIAS)) : 0;
}

void epd_primaries_fill(struct epd_primaries *primaries, const float *linear)
{
    epd_light_tables_fill(&primaries->light);
    /* Black is in every ramp, but must count only once. */
    const float *black = linear;
    for (size_t channel = 0; channel < EPD_RGB_BYTES; channel++) {
        for (size_t level = 0; level < EPD_LEVELS; level++, linear += EPD_RGB_BYTES) {
            uint64_t share = 0;
            for (size_t i = 0; i < EPD_RGB_BYTES; i++)
                share |= field_of(linear[i] - (channel > 0 ? black[i] : 0)) << i * FIELD_BITS;
            primaries->shares[channel][level] = share;
        }
    }
}

static uint64_t in_each_field(uint64_t value)
{
    return value | value << FIELD_BITS | value << 2 * FIELD_BITS;
}

/* The light of each channel, without the bias. */
static uint64_t clipped_to_srgb(uint64_t sum)
{
    uint64_t clipped = 0;
    for (unsigned shift = 0; shift < EPD_RGB_BYTES * FIELD_BITS; shift += FIELD_BITS) {
        const int32_t light = (int32_t)(sum >> shift & FIELD_MASK) - SUM_BIAS;
        clipped |= (uint64_t)EPD_MIN(EPD_MAX(light, 0), EPD_LIGHT_MAX) << shift;
    }
    return clipped;
}

void epd_primaries_convert(const struct epd_primaries *primaries, const uint8_t *row,
                           size_t pixel_bytes, uint8_t *rgb, size_t width)
{
    const uint8_t *to_srgb = primaries->light.to_srgb;
    for (size_t x = 0; x < width; x++, row += pixel_bytes, rgb += EPD_RGB_BYTES) {
        uint64_t sum = primaries->shares[0][row[0]] + primaries->shares[1][row[1]] +
                       primaries->shares[2][row[2]];
        /* Most colours are within sRGB, and then the bias is all that stands above the light. */
        if ((sum & ~in_each_field(EPD_LIGHT_MAX)) != in_each_field(SUM_BIAS))
            sum = clipped_to_srgb(sum);
        rgb[0] = to_srgb[sum & EPD_LIGHT_MAX];
        rgb[1] = to_srgb[sum >> FIELD_BITS & EPD_LIGHT_MAX];
        rgb[2] = to_srgb[sum >> 2 * FIELD_BITS & EPD_LIGHT_MAX];
    }
}
