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

enum {
    BLOCK_BYTES = 1 << 18, /* the first holds a whole context, which is made before the jump is */
    MAX_ARENA_BYTES = 1 << 28,
    LEVELS = 256,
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
    cmsHTRANSFORM handle;
    size_t grey_pixel_bytes; /* 0 unless `greys` stands in for the handle */
    uint8_t greys[LEVELS][3];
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
    for (size_t level = 0; level < LEVELS; level += TONE_CHECK_STEP) {
        const double light = cmsEvalToneCurveFloat(curve, (float)level / (LEVELS - 1));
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
    if (cmsIsTag(profile, cmsSigAToB0Tag))
        return false;
    if (cmsGetColorSpace(profile) == cmsSigGrayData)
        return has_srgb_tones(cmsReadTag(profile, cmsSigGrayTRCTag));
    for (size_t i = 0; i < EPD_COUNT(channels); i++)
        if (!same_primary(cmsReadTag(profile, channels[i].primary),
                          cmsReadTag(srgb, channels[i].primary)) ||
            !has_srgb_tones(cmsReadTag(profile, channels[i].tones)))
            return false;
    return true;
}

static void link_to_srgb(struct epd_icc_transform *transform, const struct epd_buffer *bytes,
                         enum epd_pixel_format format)
{
    static const cmsUInt32Number layouts[] = {
        [EPD_PIXELS_GREY] = TYPE_GRAY_8,     [EPD_PIXELS_GREY_ALPHA] = TYPE_GRAY_8,
        [EPD_PIXELS_RGB] = TYPE_RGB_8,       [EPD_PIXELS_RGB_ALPHA] = TYPE_RGBA_8,
        [EPD_PIXELS_CMYK] = TYPE_CMYK_8_REV, [EPD_PIXELS_BGR_ALPHA] = TYPE_BGRA_8,
    };
    const bool grey = layouts[format] == TYPE_GRAY_8;
    cmsHPROFILE profile =
        cmsOpenProfileFromMemTHR(transform->context, bytes->data, (cmsUInt32Number)bytes->size);
    cmsHPROFILE srgb = cmsCreate_sRGBProfileTHR(transform->context);
    if (!profile || !srgb || is_srgb(profile, srgb))
        return;
    /* White stays white and black becomes black, as both must be solid ink. */
    transform->handle =
        cmsCreateTransformTHR(transform->context, profile, layouts[format], srgb, TYPE_RGB_8,
                              INTENT_RELATIVE_COLORIMETRIC,
                              cmsFLAGS_BLACKPOINTCOMPENSATION | (grey ? cmsFLAGS_NOOPTIMIZE : 0));
    if (!transform->handle || !grey)
        return;
    /* The library's own table for grey is too coarse in the shadows. */
    transform->grey_pixel_bytes = epd_pixel_bytes(format);
    for (size_t level = 0; level < LEVELS; level++)
        cmsDoTransform(transform->handle, &(uint8_t){(uint8_t)level}, transform->greys[level], 1);
}

/* Returns false for lack of memory. */
static bool build(struct epd_icc_transform *transform, const struct epd_buffer *profile,
                  enum epd_pixel_format format)
{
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
        link_to_srgb(transform, profile, format);
        return true;
    case PROFILE_TOO_LARGE:
        return true;
    default:
        return false;
    }
}

bool epd_icc_transform_new(const struct epd_buffer *profile, enum epd_pixel_format format,
                           struct epd_icc_transform **transform, struct epd_error *error)
{
    *transform = NULL;
    if (profile->size == 0)
        return true;
    struct epd_icc_transform *made = epd_alloc(1, sizeof *made, error);
    const bool built = made && build(made, profile, format);
    if (built && made->handle)
        *transform = made;
    else
        epd_icc_transform_free(made);
    return built || epd_fail_memory(error);
}

void epd_icc_transform_row(const struct epd_icc_transform *transform, const uint8_t *row,
                           uint8_t *rgb, uint32_t width)
{
    if (transform->grey_pixel_bytes == 0) {
        cmsDoTransform(transform->handle, row, rgb, width);
        return;
    }
    for (size_t x = 0; x < width; x++, rgb += sizeof transform->greys[0])
        memcpy(rgb, transform->greys[row[x * transform->grey_pixel_bytes]],
               sizeof transform->greys[0]);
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
