/* SPDX-License-Identifier: MIT */
#include "converters/colour/power.h"

#include <stdint.h>
#include <string.h>

enum { FRACTION_BITS = 52, EXPONENT_BIAS = 1023 };

static const double ln_2 = 0.6931471805599453;

/* The base is a power of two times a number near 1, whose series is short. */
static double logarithm(double base)
{
    const double centred = base * 1.4142135623730951;
    uint64_t bits;
    memcpy(&bits, &centred, sizeof(bits));
    const int32_t twos = (int32_t)(bits >> FRACTION_BITS) - EXPONENT_BIAS;
    bits = bits >> FRACTION_BITS << FRACTION_BITS;
    double whole;
    memcpy(&whole, &bits, sizeof(whole));
    const double z = (base - whole) / (base + whole), z2 = z * z;
    return twos * ln_2 + z * (2 + z2 * (2.0 / 3) + z2 * z2 * (2.0 / 5 + z2 * (2.0 / 7)));
}

static double exponential(double value)
{
    const int32_t biased_twos = (int32_t)(value * (1 / ln_2) + (EXPONENT_BIAS + 0.5));
    const uint64_t bits = (uint64_t)biased_twos << FRACTION_BITS;
    double whole;
    memcpy(&whole, &bits, sizeof(whole));
    const double x = value - (biased_twos - EXPONENT_BIAS) * ln_2, x2 = x * x;
    const double high = 1.0 / 24 + x * (1.0 / 120) + x2 * (1.0 / 720 + x * (1.0 / 5040));
    return whole * (1 + x + x2 * (0.5 + x * (1.0 / 6)) + x2 * x2 * high);
}

double epd_power(double base, double exponent)
{
    return base > 0 ? exponential(logarithm(base) * exponent) : 0;
}
