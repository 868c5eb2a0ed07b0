/* SPDX-License-Identifier: MIT */
#include "converters/halftone/tone.h"

#include <math.h>

#include "converters/halftone/palette.h"

/* Not a number becomes `low`. */
static double clamp(double value, double low, double high)
{
    return value > low ? EPD_MIN(value, high) : low;
}

/* For exponents below 16. Unlike pow(), square roots are rounded alike on every machine. */
static double power(double base, double exponent)
{
    enum { FRACTION_BITS = 24 };
    const uint32_t bits = (uint32_t)(exponent * (1 << FRACTION_BITS));
    double result = 1;
    for (uint32_t i = 0; i < bits >> FRACTION_BITS; i++)
        result *= base;
    for (int bit = FRACTION_BITS - 1; bit >= 0; bit--) {
        base = sqrt(base);
        if (bits >> bit & 1)
            result *= base;
    }
    return result;
}

void epd_tone_init(struct epd_tone *tone, const struct epd_halftone_options *options)
{
    tone->active = options->gamma != 1 || options->brightness != 1 || options->contrast != 1 ||
                   options->saturation != 1;
    if (!tone->active)
        return;
    tone->saturation_256ths = (int32_t)lround(256 * clamp(options->saturation, 0, 10));
    for (int code = 0; code < 256; code++) {
        const double bright = code / 255.0 * options->brightness;
        const double level = clamp(0.5 + (bright - 0.5) * options->contrast, 0, 1);
        tone->curve[code] = (uint8_t)lround(255 * power(level, 1 / clamp(options->gamma, 0.1, 10)));
    }
}

static uint8_t adjust(const struct epd_tone *tone, int32_t value, int32_t grey)
{
    const int32_t saturated = (256 * grey + (value - grey) * tone->saturation_256ths + 128) / 256;
    return tone->curve[EPD_MIN(EPD_MAX(saturated, 0), 255)];
}

struct epd_rgb epd_tone_apply(const struct epd_tone *tone, struct epd_rgb colour)
{
    const int32_t grey = epd_luma(colour);
    return (struct epd_rgb){adjust(tone, colour.r, grey), adjust(tone, colour.g, grey),
                            adjust(tone, colour.b, grey)};
}
