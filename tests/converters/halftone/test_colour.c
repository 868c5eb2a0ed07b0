/* SPDX-License-Identifier: MIT */
#include <math.h>

#include "converters/colour/lab.h"
#include "tests/converters/halftone/canvas.h"

TestSuite(colour, .timeout = 120);

Test(colour, the_srgb_table_follows_the_standard_and_inverts)
{
    for (uint32_t code = 0; code < 256; code++) {
        cr_assert_eq(epd_srgb_to_linear[code], lround(65535 * light_of(code)));
        cr_assert_eq(epd_light_to_rgb(epd_light_from_rgb(rgb_of(code))).b, code);
    }
    const struct epd_rgb clipped = epd_light_to_rgb((struct epd_light){{-1, 0.5, 2}});
    cr_assert(clipped.r == 0 && clipped.g == 188 && clipped.b == 255);
}

Test(colour, the_lab_curve_is_a_cube_root_with_a_straight_toe)
{
    for (int i = 0; i < 400; i++) {
        const double share = i * i / 40000.0;
        double slope;
        const double curved = epd_lab_curve(share, &slope);
        cr_assert_float_eq(curved, share > 0.008856 ? cbrt(share) : 7.787 * share + 16.0 / 116,
                           1e-5);
        cr_assert_float_eq(slope, share > 0.008856 ? pow(share, -2.0 / 3) / 3 : 7.787, 1e-3);
        cr_assert_float_eq(epd_lab_uncurve(curved), share, 1e-4);
    }
}

/* The colour whose light, scaled to run from the black ink to the paper, is this mix of inks. */
static uint32_t colour_of_mix(const struct epd_palette *palette, const double *shares)
{
    uint32_t colour = 0;
    for (size_t c = 0; c < 3; c++) {
        double inks[EPD_MAX_PALETTE_INKS] = {0}, light = 0;
        for (size_t i = 0; i < palette->count; i++) {
            inks[i] = light_of(((const uint8_t *)&palette->real[i])[c]);
            light += shares[i] * inks[i];
        }
        light = (light - inks[0]) / (inks[1] - inks[0]);
        colour = colour << 8 | (uint32_t)lround(255 * (1.055 * pow(light, 1 / 2.4) - 0.055));
    }
    return colour;
}

/* Rounding the colour to 8 bits moves a few percent between dark inks. */
Test(colour, a_colour_that_the_inks_can_mix_gets_that_mix)
{
    const struct {
        const struct epd_palette *palette;
        double shares[EPD_MAX_PALETTE_INKS];
    } cases[] = {
        {&black_white_red, {0.2, 0.3, 0.5}},        {&four_colours, {0.25, 0.3, 0.25, 0.2}},
        {&six_colours, {0.2, 0.3, 0.2, 0.3, 0, 0}}, {&six_colours, {0.1, 0.3, 0.2, 0, 0, 0.4}},
        {&six_colours, {0.1, 0.3, 0, 0, 0.3, 0.3}}, {&six_colours, {0.1, 0.2, 0, 0.3, 0.4, 0}},
    };
    for (size_t i = 0; i < EPD_COUNT(cases); i++) {
        const struct epd_palette *palette = cases[i].palette;
        const struct canvas canvas = flat_canvas(64, 64, colour_of_mix(palette, cases[i].shares));
        const struct print print = print_by(&canvas, palette, EPD_DITHER_AUTO);
        for (size_t ink = 0; ink < palette->count; ink++)
            cr_assert_float_eq(share_of(&print, palette->inks[ink]), cases[i].shares[ink], 0.04,
                               "case %zu, ink %zu: %.3f", i, ink,
                               share_of(&print, palette->inks[ink]));
    }
}

Test(colour, greys_take_no_coloured_ink_even_between_colours)
{
    struct canvas canvas = flat_canvas(128, 24, 0xff8040);
    for (uint32_t x = 0; x < 126; x++)
        fill(&canvas, (struct epd_rect){x, 8, 1, 8}, 2 * x * 0x010101 + x % 4 * 0x010000);
    for (size_t i = 1; i <= 3; i++) {
        FOR_EACH_METHOD(method)
        {
            const struct print print = print_by(&canvas, all_palettes[i], method);
            for (enum epd_ink ink = EPD_INK_YELLOW; ink <= EPD_INK_GREEN; ink++)
                cr_assert_eq(share_in(&print, (struct epd_rect){0, 8, 126, 8}, ink), 0,
                             "palette %zu, method %d", i, method);
        }
    }
}

Test(colour, near_nominal_colours_are_solid_ink_under_every_method)
{
    const struct {
        uint32_t colour;
        enum epd_ink ink;
    } cases[] = {
        {0xff0000, EPD_INK_RED},    {0xe3000f, EPD_INK_RED},   {0xd0021b, EPD_INK_RED},
        {0xffed00, EPD_INK_YELLOW}, {0xfdfcfd, EPD_INK_WHITE}, {0x020301, EPD_INK_BLACK},
        {0x0010ee, EPD_INK_BLUE},   {0x10e010, EPD_INK_GREEN},
    };
    struct canvas canvas = flat_canvas(32, 12 * EPD_COUNT(cases), 0);
    for (uint32_t i = 0; i < EPD_COUNT(cases); i++)
        fill(&canvas, (struct epd_rect){0, 12 * i, 32, 12}, cases[i].colour);
    for (size_t p = 0; p < PALETTE_COUNT; p++) {
        FOR_EACH_METHOD(method)
        {
            const struct print print = print_by(&canvas, all_palettes[p], method);
            for (uint32_t i = 0; i < EPD_COUNT(cases); i++)
                if (epd_palette_find(all_palettes[p], cases[i].ink) >= 0)
                    cr_assert_eq(
                        share_in(&print, (struct epd_rect){0, 12 * i, 32, 12}, cases[i].ink), 1,
                        "%06x, palette %zu, method %d", cases[i].colour, p, method);
        }
    }
}

Test(colour, a_colour_out_of_reach_does_not_smear_into_its_neighbour)
{
    struct canvas canvas = flat_canvas(64, 96, 0xbcbcbc);
    fill(&canvas, (struct epd_rect){0, 0, 64, 64}, 0x00c0ff);
    const struct print print = print_by(&canvas, &four_colours, EPD_DITHER_FLOYD_STEINBERG);
    cr_assert_float_eq(share_in(&print, (struct epd_rect){0, 64, 64, 4}, EPD_INK_WHITE), 0.5, 0.05);
}

Test(colour, a_deep_blue_sky_keeps_its_lightness_where_black_is_bluish)
{
    const struct canvas canvas = flat_canvas(64, 64, 0x4050f0);
    const struct print print = print_by(&canvas, &four_colours, EPD_DITHER_AUTO);
    cr_assert_gt(share_of(&print, EPD_INK_WHITE), 0.07); /* its luminance is 0.13 */
}

Test(colour, any_inks_at_all_give_a_picture)
{
    static const uint32_t awkward[] = {0x000000, 0xffffff, 0xff0000, 0x808080, 0x000001, 0x00ff00};
    struct canvas canvas = flat_canvas(12, 12, 0);
    uint64_t seed = 7;
    for (int round = 0; round < 100; round++) {
        struct epd_palette palette = *all_palettes[round % PALETTE_COUNT];
        for (size_t i = 0; i < palette.count; i++)
            palette.real[i] =
                rgb_of(round < 10 ? awkward[round / 5] : awkward[random_below(&seed, 6)]);
        for (size_t i = 0; i < 12 * 12; i++)
            canvas.colours[i] = random_below(&seed, 1 << 24);
        const struct print print = print_by(&canvas, &palette, EPD_DITHER_BEST);
        double covered = 0;
        for (size_t i = 0; i < palette.count; i++)
            covered += share_of(&print, palette.inks[i]);
        cr_assert_float_eq(covered, 1, 1e-9, "round %d", round);
    }
}
