/* SPDX-License-Identifier: MIT */
#include <math.h>

#include "converters/colour/lab.h"
#include "converters/colour/power.h"
#include "tests/converters/halftone/canvas.h"

Test(curves, the_srgb_table_follows_the_standard_and_inverts)
{
    for (uint32_t code = 0; code < 256; code++) {
        cr_assert_eq(epd_srgb_to_linear[code], lround(65535 * light_of(code)));
        cr_assert_eq(epd_light_to_rgb(epd_light_from_rgb(rgb_of(code))).b, code);
    }
    const struct epd_rgb clipped = epd_light_to_rgb((struct epd_light){{-1, 0.5, 2}});
    cr_assert(clipped.r == 0 && clipped.g == 188 && clipped.b == 255);
}

Test(curves, the_lab_curve_is_a_cube_root_with_a_straight_toe)
{
    for (int i = 0; i < 400; i++) {
        const double share = i * i / 40000.0;
        double slope;
        const double curved = epd_lab_curve(share, &slope);
        cr_assert_float_eq(curved, share > 0.008856 ? cbrt(share) : 7.787 * share + 16.0 / 116,
                           1e-5);
        cr_assert_float_eq(slope, share > 0.008856 ? pow(share, -2.0 / 3) / 3 : 7.787, 1e-3);
    }
}

Test(curves, powers_agree_with_the_maths_library)
{
    uint64_t seed = 5;
    double worst = 0;
    for (int round = 0; round < 10000; round++) {
        const double base = (1 + random_below(&seed, 200000)) / 1e5,
                     exponent = random_below(&seed, 1000) / 100.0;
        worst = fmax(worst, fabs(epd_power(base, exponent) / pow(base, exponent) - 1));
    }
    cr_assert_lt(worst, 1e-6);
    cr_assert(epd_power(0, 2) == 0 && epd_power(1, 2.15) == 1);
}

Test(curves, srgb_red_has_its_published_lab)
{
    const struct epd_triple lab = epd_lab_from_light((struct epd_light){{1, 0, 0}});
    cr_assert(fabs(lab.v[0] - 53.24) < 0.05 && fabs(lab.v[1] - 80.09) < 0.05 &&
              fabs(lab.v[2] - 67.2) < 0.05);
}
