/* SPDX-License-Identifier: MIT */
/*
 * Little CMS does not check all of its allocations, and cannot tell its caller a failed one from a
 * bad profile. So it allocates from an arena, which jumps out of the library on failure and is
 * freed as a whole.
 */
#include "converters/picture/icc.h"

#include <lcms2.h>
#include <lcms2_plugin.h>
#include <math.h>
#include <setjmp.h>
#include <stdlib.h>
#include <string.h>

#include "converters/colour/srgb.h"
#include "converters/picture/coded_profile.h"
#include "converters/picture/primaries.h"

enum {
    BLOCK_BYTES = 1 << 18, /* the first holds a whole context, which is made before the jump is */
    MAX_ARENA_BYTES = 1 << 28,
    TONE_CHECK_STEP = 15,
};

/* Wide enough for the many sRGB profiles in use, and too narrow for a plain gamma of 2.2. */
#define SRGB_PRIMARY_TOLERANCE 0.003
#define SRGB_TONE_TOLERANCE 0.002

enum escape { NO_ESCAPE, OUT_OF_MEMORY, PROFILE_TOO_LARGE };

struct block {
    struct block *previous;
    size_t used, capacity; /* in units of `memory` */
    max_align_t memory[];
};

struct epd_icc_transform {
    struct block *arena;
    size_t arena_bytes;
    jmp_buf escape;
    cmsContext context;
    size_t pixel_bytes;
    /* One of these does the work, unless there is none to do. */
    cmsHTRANSFORM handle;
    uint8_t (*greys)[EPD_RGB_BYTES];
    struct epd_primaries *primaries;
};

static bool add_block(struct epd_icc_transform *transform, size_t bytes)
{
    struct block *block = malloc(sizeof *block + bytes);
    if (!block)
        return false;
    *block = (struct block){transform->arena, .capacity = bytes / sizeof(max_align_t)};
    transform->arena = block;
    transform->arena_bytes += bytes;
    return true;
}

/* Each piece follows a unit that holds its size. */
static void *allocate(cmsContext context, cmsUInt32Number size)
{
    struct epd_icc_transform *transform = cmsGetContextUserData(context);
    if ((uint64_t)transform->arena_bytes + size > MAX_ARENA_BYTES)
        longjmp(transform->escape, PROFILE_TOO_LARGE);
    const size_t units = 1 + EPD_DIV_ROUND_UP(size, sizeof(max_align_t));
    if (units > transform->arena->capacity - transform->arena->used &&
        !add_block(transform, EPD_MAX(units * sizeof(max_align_t), BLOCK_BYTES)))
        longjmp(transform->escape, OUT_OF_MEMORY);
    max_align_t *piece = transform->arena->memory + transform->arena->used;
    transform->arena->used += units;
    memcpy(piece, &size, sizeof size);
    return piece + 1;
}

static void *reallocate(cmsContext context, void *memory, cmsUInt32Number size)
{
    void *moved = allocate(context, size);
    if (!memory)
        return moved;
    cmsUInt32Number old_size;
    memcpy(&old_size, (max_align_t *)memory - 1, sizeof old_size);
    return memcpy(moved, memory, EPD_MIN(old_size, size));
}

static void keep_until_the_end(cmsContext context, void *memory)
{
    (void)context;
    (void)memory;
}

static bool has_srgb_tones(const cmsToneCurve *curve)
{
    if (!curve)
        return false;
    for (size_t level = 0; level < EPD_LEVELS; level += TONE_CHECK_STEP) {
        const double light = cmsEvalToneCurveFloat(curve, (float)level / (EPD_LEVELS - 1));
        const double expected = epd_srgb_to_linear[level] / (double)EPD_LINEAR_WHITE;
        if (!(fabs(light - expected) <= SRGB_TONE_TOLERANCE))
            return false;
    }
    return true;
}

static bool same_primary(const cmsCIEXYZ *a, const cmsCIEXYZ *b)
{
    return a && b && fabs(a->X - b->X) <= SRGB_PRIMARY_TOLERANCE &&
           fabs(a->Y - b->Y) <= SRGB_PRIMARY_TOLERANCE &&
           fabs(a->Z - b->Z) <= SRGB_PRIMARY_TOLERANCE;
}

/* Converting from sRGB to sRGB would cost time and move some colours by a level. */
static bool is_srgb(cmsHPROFILE profile, cmsHPROFILE srgb)
{
    static const struct {
        cmsTagSignature primary, tones;
    } channels[] = {
        {cmsSigRedColorantTag, cmsSigRedTRCTag},
        {cmsSigGreenColorantTag, cmsSigGreenTRCTag},
        {cmsSigBlueColorantTag, cmsSigBlueTRCTag},
    };
    if (cmsGetColorSpace(profile) == cmsSigGrayData)
        return has_srgb_tones(cmsReadTag(profile, cmsSigGrayTRCTag));
    for (size_t i = 0; i < EPD_COUNT(channels); i++)
        if (!same_primary(cmsReadTag(profile, channels[i].primary),
                          cmsReadTag(srgb, channels[i].primary)) ||
            !has_srgb_tones(cmsReadTag(profile, channels[i].tones)))
            return false;
    return true;
}

/* White stays white and black becomes black, as both must be solid ink. */
static cmsHTRANSFORM link_profiles(cmsContext context, cmsHPROFILE from,
                                   cmsUInt32Number from_layout, cmsHPROFILE to,
                                   cmsUInt32Number to_layout, cmsUInt32Number flags)
{
    return cmsCreateTransformTHR(context, from, from_layout, to, to_layout,
                                 INTENT_RELATIVE_COLORIMETRIC,
                                 cmsFLAGS_BLACKPOINTCOMPENSATION | flags);
}

/* The library's own table for grey is too coarse in the shadows. */
static void tabulate_greys(struct epd_icc_transform *transform, cmsHPROFILE profile,
                           cmsHPROFILE srgb)
{
    cmsHTRANSFORM exact = link_profiles(transform->context, profile, TYPE_GRAY_8, srgb, TYPE_RGB_8,
                                        cmsFLAGS_NOOPTIMIZE);
    if (!exact)
        return;
    transform->greys = allocate(transform->context, EPD_LEVELS * sizeof *transform->greys);
    for (size_t level = 0; level < EPD_LEVELS; level++)
        cmsDoTransform(exact, &(uint8_t){(uint8_t)level}, transform->greys[level], 1);
}

/* In floating point the library does not clip what lies outside sRGB. */
static void tabulate_primaries(struct epd_icc_transform *transform, cmsHPROFILE profile)
{
    cmsHPROFILE linear = epd_coded_profile(transform->context, EPD_CODES_LINEAR_SRGB);
    cmsHTRANSFORM exact = linear ? link_profiles(transform->context, profile, TYPE_RGB_FLT, linear,
                                                 TYPE_RGB_FLT, cmsFLAGS_NOOPTIMIZE)
                                 : NULL;
    if (!exact)
        return;
    enum { COLOURS = EPD_RGB_BYTES * EPD_LEVELS };
    float ramps[COLOURS * EPD_RGB_BYTES] = {0};
    for (size_t i = 0; i < COLOURS; i++)
        ramps[i * EPD_RGB_BYTES + i / EPD_LEVELS] = (float)(i % EPD_LEVELS) / (EPD_LEVELS - 1);
    cmsDoTransform(exact, ramps, ramps, COLOURS);
    transform->primaries = allocate(transform->context, sizeof *transform->primaries);
    epd_primaries_fill(transform->primaries, ramps);
}

static bool has_tables(cmsHPROFILE profile)
{
    return cmsIsTag(profile, cmsSigAToB0Tag) || cmsIsTag(profile, cmsSigAToB1Tag) ||
           cmsIsTag(profile, cmsSigDToB1Tag);
}

static void link_to_srgb(struct epd_icc_transform *transform, const struct epd_decoder *decoder)
{
    static const cmsUInt32Number layouts[] = {
        [EPD_PIXELS_GREY] = TYPE_GRAY_8,     [EPD_PIXELS_GREY_ALPHA] = TYPE_GRAY_8,
        [EPD_PIXELS_RGB] = TYPE_RGB_8,       [EPD_PIXELS_RGB_ALPHA] = TYPE_RGBA_8,
        [EPD_PIXELS_CMYK] = TYPE_CMYK_8_REV,
    };
    const cmsUInt32Number layout = layouts[decoder->pixel_format];
    const struct epd_buffer *bytes = &decoder->icc_profile;
    cmsContext context = transform->context;
    cmsHPROFILE profile = bytes->size > 0 ? cmsOpenProfileFromMemTHR(context, bytes->data,
                                                                     (cmsUInt32Number)bytes->size)
                                          : epd_coded_profile(context, decoder->colour_codes);
    cmsHPROFILE srgb = cmsCreate_sRGBProfileTHR(context);
    if (!profile || !srgb || (!has_tables(profile) && is_srgb(profile, srgb)))
        return;
    if (layout == TYPE_GRAY_8)
        tabulate_greys(transform, profile, srgb);
    else if (layout != TYPE_CMYK_8_REV && !has_tables(profile))
        tabulate_primaries(transform, profile);
    else
        transform->handle = link_profiles(context, profile, layout, srgb, TYPE_RGB_8, 0);
}

/* Returns false for lack of memory. */
static bool build(struct epd_icc_transform *transform, const struct epd_decoder *decoder)
{
    transform->pixel_bytes = epd_pixel_bytes(decoder->pixel_format);
    cmsPluginMemHandler allocator = {
        .base = {cmsPluginMagicNumber, LCMS_VERSION, cmsPluginMemHandlerSig, NULL},
        .MallocPtr = allocate,
        .FreePtr = keep_until_the_end,
        .ReallocPtr = reallocate,
    };
    if (!add_block(transform, BLOCK_BYTES))
        return false;
    transform->context = cmsCreateContext(&allocator, transform);
    if (!transform->context)
        return false;
    switch (setjmp(transform->escape)) {
    case NO_ESCAPE:
        link_to_srgb(transform, decoder);
        return true;
    case PROFILE_TOO_LARGE:
        return true;
    default:
        return false;
    }
}

bool epd_icc_transform_new(const struct epd_decoder *decoder, struct epd_icc_transform **transform,
                           struct epd_error *error)
{
    *transform = NULL;
    const struct epd_colour_codes codes = decoder->colour_codes;
    if (decoder->icc_profile.size == 0 && codes.primaries == 0 && codes.transfer == 0)
        return true;
    struct epd_icc_transform *made = epd_alloc(1, sizeof *made, error);
    const bool built = made && build(made, decoder);
    if (built && (made->handle || made->greys || made->primaries))
        *transform = made;
    else
        epd_icc_transform_free(made);
    return built || epd_fail_memory(error);
}

void epd_icc_transform_row(const struct epd_icc_transform *transform, const uint8_t *row,
                           uint8_t *rgb, uint32_t width)
{
    if (transform->handle)
        cmsDoTransform(transform->handle, row, rgb, width);
    else if (transform->primaries)
        epd_primaries_convert(transform->primaries, row, transform->pixel_bytes, rgb, width);
    else
        for (size_t x = 0; x < width; x++, rgb += EPD_RGB_BYTES)
            memcpy(rgb, transform->greys[row[x * transform->pixel_bytes]], EPD_RGB_BYTES);
}

void epd_icc_transform_free(struct epd_icc_transform *transform)
{
    if (!transform)
        return;
    if (transform->context)
        cmsDeleteContext(transform->context);
    while (transform->arena) {
        struct block *block = transform->arena;
        transform->arena = block->previous;
        free(block);
    }
    free(transform);
}
