/* SPDX-License-Identifier: MIT */
#include <lcms2.h>

#include "tests/converters/pictures.h"

SCRATCH_SUITE(icc);

static const cmsCIExyY d65 = {0.3127, 0.3290, 1};
static const cmsCIExyYTRIPLE display_p3 = {{0.68, 0.32, 1}, {0.265, 0.69, 1}, {0.15, 0.06, 1}};
static const cmsCIExyYTRIPLE adobe_rgb = {{0.64, 0.33, 1}, {0.21, 0.71, 1}, {0.15, 0.06, 1}};
static const cmsCIExyYTRIPLE rec_709 = {{0.64, 0.33, 1}, {0.30, 0.60, 1}, {0.15, 0.06, 1}};

static cmsToneCurve *srgb_curve(void)
{
    const double parameters[] = {2.4, 1 / 1.055, 0.055 / 1.055, 1 / 12.92, 0.04045};
    return cmsBuildParametricToneCurve(NULL, 4, parameters);
}

/* Grey without primaries. Version 2 stores the curve as a table, as old profiles do. */
static void write_profile(const cmsCIExyYTRIPLE *primaries, cmsToneCurve *curve, double version)
{
    cmsHPROFILE profile =
        primaries ? cmsCreateRGBProfile(&d65, primaries, (cmsToneCurve *[]){curve, curve, curve})
                  : cmsCreateGrayProfile(&d65, curve);
    cmsSetProfileVersion(profile, version);
    cr_assert(cmsSaveProfileToFile(profile, "a.icc"));
    cmsCloseProfile(profile);
    cmsFreeToneCurve(curve);
}

/* A flat picture whose stored values are `colour`, tagged with the profile. */
static struct picture draw_tagged(const char *colour, const char *format)
{
    run_ok("convert -size 8x8 'xc:%s' -depth 8 -profile a.icc -quality 100 %s:tagged", colour,
           format);
    return draw_file("tagged", "");
}

static void assert_flat(struct picture picture, uint32_t colour, int tolerance, const char *what)
{
    const uint8_t rgb[] = {(uint8_t)(colour >> 16), (uint8_t)(colour >> 8), (uint8_t)colour};
    assert_pictures_match((struct picture){1, 1, picture.rgb}, (struct picture){1, 1, rgb},
                          tolerance, what);
}

/* The expected colours are worked out with the matrices of CSS Color 4. */
Test(icc, display_p3_in_every_format_that_carries_a_profile)
{
    static const char *const formats[] = {"png24", "png32", "png8", "jpg", "webp", "bmp"};
    write_profile(&display_p3, srgb_curve(), 4.3);
    for (size_t i = 0; i < EPD_COUNT(formats); i++)
        assert_flat(draw_tagged("#c86432", formats[i]), 0xd75d1f, 2, formats[i]);
}

Test(icc, adobe_rgb)
{
    write_profile(&adobe_rgb, cmsBuildGamma(NULL, 563.0 / 256), 2.1);
    assert_flat(draw_tagged("#c86432", "png24"), 0xe3642a, 1, "orange");
}

/* Our tables against the library's own conversion, at its most exact. */
Test(icc, every_colour_of_a_very_wide_gamut)
{
    const cmsCIExyYTRIPLE pro_photo = {
        {0.7347, 0.2653, 1}, {0.1596, 0.8404, 1}, {0.0366, 0.0001, 1}};
    write_profile(&pro_photo, cmsBuildGamma(NULL, 1.8), 2.1);
    run_ok("convert hald:4 -depth 8 -write plain.ppm -profile a.icc png24:tagged.png");
    cmsHPROFILE from = cmsOpenProfileFromFile("a.icc", "r"), to = cmsCreate_sRGBProfile();
    cmsHTRANSFORM exact = cmsCreateTransform(from, TYPE_RGB_8, to, TYPE_RGB_8,
                                             INTENT_RELATIVE_COLORIMETRIC, cmsFLAGS_NOOPTIMIZE);
    static uint8_t expected[64 * 64 * 3];
    cmsDoTransform(exact, magick("plain.ppm").rgb, expected, 64 * 64);
    assert_pictures_match(draw_file("tagged.png", ""), (struct picture){64, 64, expected}, 1,
                          "all");
    cmsDeleteTransform(exact);
    cmsCloseProfile(from);
    cmsCloseProfile(to);
}

Test(icc, white_black_and_the_background_stay_exact)
{
    write_profile(&display_p3, srgb_curve(), 4.3);
    assert_flat(draw_tagged("white", "png24"), 0xffffff, 0, "white");
    assert_flat(draw_tagged("black", "png24"), 0x000000, 0, "black");
    draw_tagged("none", "png32");
    assert_flat(draw_file("tagged", "background=c86432"), 0xc86432, 0, "background");
}

Test(icc, grey)
{
    write_profile(NULL, cmsBuildGamma(NULL, 1), 4.3);
    assert_flat(draw_tagged("gray(20)", "-type Grayscale jpg"), 0x4f4f4f, 1, "linear");
    write_profile(NULL, srgb_curve(), 4.3);
    assert_flat(draw_tagged("gray(20)", "-type Grayscale jpg"), 0x141414, 0, "sRGB curve");
}

/* A press whose every ink prints grey, which the formula without a profile would show as colour. */
static int sample_grey_press(const cmsUInt16Number cmyk[], cmsUInt16Number lab[], void *unused)
{
    (void)unused;
    const double ink = EPD_MAX(EPD_MAX(cmyk[0] / 2, cmyk[1]), EPD_MAX(cmyk[2], cmyk[3])) / 65535.0;
    cmsFloat2LabEncoded(lab, &(cmsCIELab){100 * (1 - ink), 0, 0});
    return TRUE;
}

Test(icc, cmyk)
{
    cmsHPROFILE profile = cmsCreateProfilePlaceholder(NULL);
    cmsSetProfileVersion(profile, 4.3);
    cmsSetDeviceClass(profile, cmsSigInputClass);
    cmsSetColorSpace(profile, cmsSigCmykData);
    cmsSetPCS(profile, cmsSigLabData);
    cmsStage *table = cmsStageAllocCLut16bit(NULL, 2, 4, 3, NULL);
    cmsStageSampleCLut16bit(table, sample_grey_press, NULL, 0);
    cmsPipeline *pipeline = cmsPipelineAlloc(NULL, 4, 3);
    cmsPipelineInsertStage(pipeline, cmsAT_END, cmsStageAllocToneCurves(NULL, 4, NULL));
    cmsPipelineInsertStage(pipeline, cmsAT_END, table);
    cmsPipelineInsertStage(pipeline, cmsAT_END, cmsStageAllocToneCurves(NULL, 3, NULL));
    cr_assert(cmsWriteTag(profile, cmsSigAToB0Tag, pipeline));
    cr_assert(cmsSaveProfileToFile(profile, "a.icc"));
    cmsPipelineFree(pipeline);
    cmsCloseProfile(profile);
    /* A lightness of 50 is 119 in sRGB. */
    assert_flat(draw_tagged("cmyk(255,0,0,0)", "jpg"), 0x777777, 2, "cyan");
}

Test(icc, an_srgb_profile_changes_no_byte)
{
    write_profile(&rec_709, srgb_curve(), 2.1);
    run_ok("convert hald:4 -depth 8 -write plain.ppm -profile a.icc -define png:preserve-iCCP "
           "png24:tagged.png && grep -q iCCP tagged.png");
    assert_pictures_match(draw_file("tagged.png", ""), magick("plain.ppm"), 0, "sRGB");
}

Test(icc, an_unusable_profile_is_ignored)
{
    run_ok("convert " PHOTO " a.jpg");
    const struct picture expected = magick("a.jpg");
    write_profile(NULL, cmsBuildGamma(NULL, 1), 4.3);
    const struct epd_buffer *for_grey =
        spliced(read_file("a.icc"), 0, 0, BYTES("ICC_PROFILE\0\1\1"));
    const size_t sizes[] = {for_grey->size, 150, 20};
    for (size_t i = 0; i < EPD_COUNT(sizes); i++) {
        const struct epd_buffer *jpeg =
            with_jpeg_segment(read_file("a.jpg"), 0xe2, for_grey->data, sizes[i]);
        assert_pictures_match(draw_bytes(jpeg->data, jpeg->size), expected, 0, "ignored");
    }
}
