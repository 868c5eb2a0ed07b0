/* SPDX-License-Identifier: MIT */
#include "lib/waveform/lut.h"

enum {
    PAIRED_BYTES = 29,
    PAIRED_GROUPS = 5,
    PAIRED_TIMING_OFFSET = 16,
    PAIRED_FRAME_BITS = 5,

    SEVEN_GROUP_BYTES = 70,
    TEN_GROUP_BYTES = 105,
    LEVEL_ROWS = 5,   /* the four classes, then VCOM */
    TIMING_BYTES = 5, /* four phase lengths, then the repeat count */
};

static enum epd_level level_at(uint8_t byte, size_t place_from_low_bits)
{
    return (enum epd_level)(byte >> (2 * place_from_low_bits) & 3);
}

/* IL3895: a byte for each phase holds all four classes; a pair shares its repeat count. */
static void decode_paired(const uint8_t *bytes, struct epd_lut *lut)
{
    for (size_t g = 0; g < PAIRED_GROUPS; g++) {
        struct epd_lut_group *group = &lut->groups[g];
        const uint8_t *timing = bytes + PAIRED_TIMING_OFFSET + 2 * g;
        group->runs = 1U + (timing[0] >> PAIRED_FRAME_BITS) + 8U * (timing[1] >> PAIRED_FRAME_BITS);
        for (size_t p = 0; p < 2; p++) {
            group->phases[p].frames = timing[p] & ((1U << PAIRED_FRAME_BITS) - 1);
            for (size_t c = 0; c < EPD_LUT_CLASSES; c++)
                group->phases[p].levels[c] = level_at(bytes[2 * g + p], c);
        }
    }
}

/* SSD1675A and SSD1677: a row for each class, in which a byte holds a group's four phases. */
static void decode_rows(const uint8_t *bytes, size_t group_count, struct epd_lut *lut)
{
    for (size_t g = 0; g < group_count; g++) {
        struct epd_lut_group *group = &lut->groups[g];
        const uint8_t *timing = bytes + LEVEL_ROWS * group_count + TIMING_BYTES * g;
        group->runs = 1U + timing[EPD_LUT_MAX_PHASES];
        for (size_t p = 0; p < EPD_LUT_MAX_PHASES; p++) {
            group->phases[p].frames = timing[p];
            for (size_t c = 0; c < EPD_LUT_CLASSES; c++)
                group->phases[p].levels[c] =
                    level_at(bytes[c * group_count + g], EPD_LUT_MAX_PHASES - 1 - p);
        }
    }
}

bool epd_lut_decode(const uint8_t *bytes, size_t size, struct epd_lut *lut)
{
    *lut = (struct epd_lut){0};
    if (size == PAIRED_BYTES)
        decode_paired(bytes, lut);
    else if (size == SEVEN_GROUP_BYTES || size == TEN_GROUP_BYTES)
        decode_rows(bytes, size / (LEVEL_ROWS + TIMING_BYTES), lut);
    else
        return false;
    return true;
}

uint32_t epd_lut_frames_at(const struct epd_lut *lut, size_t pixel_class, enum epd_level level)
{
    uint32_t frames = 0;
    for (size_t g = 0; g < EPD_LUT_MAX_GROUPS; g++) {
        const struct epd_lut_group *group = &lut->groups[g];
        for (size_t p = 0; p < EPD_LUT_MAX_PHASES; p++)
            if (group->phases[p].levels[pixel_class] == level)
                frames += group->runs * group->phases[p].frames;
    }
    return frames;
}

uint32_t epd_lut_frames(const struct epd_lut *lut)
{
    uint32_t frames = 0;
    for (enum epd_level level = EPD_LEVEL_VSS; level <= EPD_LEVEL_VSH2; level++)
        frames += epd_lut_frames_at(lut, 0, level);
    return frames;
}
