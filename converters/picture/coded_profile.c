/* SPDX-License-Identifier: MIT */
/* The figures are those of ITU-T H.273, and for the white of HDR those of ITU-R BT.2408. */
#include "converters/picture/coded_profile.h"

#include <math.h>

#include "converters/picture/light.h"

enum { GAMMA_22 = 4, GAMMA_28 = 5, LINEAR = 8, PQ = 16, HLG = 18 };

#define D65               \
    {                     \
        0.3127, 0.3290, 1 \
    }

static const struct gamut {
    uint8_t code;
    cmsCIExyY white;
    cmsCIExyYTRIPLE primaries;
} gamuts[] = {
    {1, D65, {{0.640, 0.330, 1}, {0.300, 0.600, 1}, {0.150, 0.060, 1}}}, /* sRGB and BT.709 */
    {4, {0.310, 0.316, 1}, {{0.670, 0.330, 1}, {0.210, 0.710, 1}, {0.140, 0.080, 1}}}, /* NTSC */
    {5, D65, {{0.640, 0.330, 1}, {0.290, 0.600, 1}, {0.150, 0.060, 1}}}, /* BT.601, 625 lines */
    {6, D65, {{0.630, 0.340, 1}, {0.310, 0.595, 1}, {0.155, 0.070, 1}}}, /* BT.601, 525 lines */
    {9, D65, {{0.708, 0.292, 1}, {0.170, 0.797, 1}, {0.131, 0.046, 1}}}, /* BT.2020 */
    {11, {0.314, 0.351, 1}, {{0.680, 0.320, 1}, {0.265, 0.690, 1}, {0.150, 0.060, 1}}}, /* DCI-P3 */
    {12, D65, {{0.680, 0.320, 1}, {0.265, 0.690, 1}, {0.150, 0.060, 1}}}, /* Display P3 */
};

static const struct gamut *gamut_of(uint8_t code)
{
    for (size_t i = 0; i < EPD_COUNT(gamuts); i++)
        if (gamuts[i].code == code)
            return &gamuts[i];
    return &gamuts[0];
}

/* Light in each of these is 1 at the white of paper, and goes far beyond. */
static double pq_light(double signal)
{
    const double m1 = 2610.0 / 16384, m2 = 2523.0 / 32;
    const double c1 = 3424.0 / 4096, c2 = 2413.0 / 128, c3 = 2392.0 / 128;
    const double peak_nits = 10000, white_nits = 203;
    const double root = pow(signal, 1 / m2);
    return pow(EPD_MAX(root - c1, 0) / (c2 - c3 * root), 1 / m1) * peak_nits / white_nits;
}

static double hlg_light(double signal)
{
    const double a = 0.17883277, b = 0.28466892, c = 0.55991073;
    const double system_gamma = 1.2, peak_nits = 1000, white_nits = 203;
    const double scene = signal <= 0.5 ? signal * signal / 3 : (exp((signal - c) / a) + b) / 12;
    return pow(scene, system_gamma) * peak_nits / white_nits;
}

/* Paper has nothing brighter than white, so the highlights are eased into the last of its range. */
static cmsToneCurve *hdr_curve(cmsContext context, double (*light_of)(double))
{
    const double knee = 0.8, room = 1 - knee;
    float table[EPD_LEVELS];
    for (size_t level = 0; level < EPD_LEVELS; level++) {
        const double light = light_of((double)level / (EPD_LEVELS - 1));
        table[level] = (float)(light <= knee ? light : 1 - room * exp((knee - light) / room));
    }
    return cmsBuildTabulatedToneCurveFloat(context, EPD_LEVELS, table);
}

/* The curves of video are shown as that of sRGB, as browsers do. */
static cmsToneCurve *curve_of(cmsContext context, uint8_t transfer)
{
    enum { SRGB_CURVE_TYPE = 4 };
    static const double srgb[] = {2.4, 1 / 1.055, 0.055 / 1.055, 1 / 12.92, 0.04045};
    switch (transfer) {
    case GAMMA_22:
        return cmsBuildGamma(context, 2.2);
    case GAMMA_28:
        return cmsBuildGamma(context, 2.8);
    case LINEAR:
        return cmsBuildGamma(context, 1);
    case PQ:
        return hdr_curve(context, pq_light);
    case HLG:
        return hdr_curve(context, hlg_light);
    default:
        return cmsBuildParametricToneCurve(context, SRGB_CURVE_TYPE, srgb);
    }
}

cmsHPROFILE epd_coded_profile(cmsContext context, struct epd_colour_codes codes)
{
    const struct gamut *gamut = gamut_of(codes.primaries);
    cmsToneCurve *curve = curve_of(context, codes.transfer);
    return curve ? cmsCreateRGBProfileTHR(context, &gamut->white, &gamut->primaries,
                                          (cmsToneCurve *[]){curve, curve, curve})
                 : NULL;
}
