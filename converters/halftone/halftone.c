/* SPDX-License-Identifier: MIT */
/* Floyd-Steinberg diffusion in linear light, among the nominal inks. */
#include "converters/halftone/halftone.h"

#include <stdlib.h>
#include <string.h>

#include "converters/colour/srgb.h"

struct epd_halftone_tables {
    struct epd_palette palette;
    int32_t light[EPD_MAX_PALETTE_INKS][3];
};

struct epd_halftone {
    const struct epd_halftone_tables *tables;
    struct epd_frame *frame;
    struct epd_rect area;
    uint32_t y;
    int32_t errors[]; /* two rows, with a pixel to spare at each end */
};

static void to_light(struct epd_rgb colour, int32_t light[3])
{
    light[0] = epd_srgb_to_linear[colour.r];
    light[1] = epd_srgb_to_linear[colour.g];
    light[2] = epd_srgb_to_linear[colour.b];
}

struct epd_halftone_tables *epd_halftone_tables_new(const struct epd_halftone_options *options,
                                                    const struct epd_palette *palette,
                                                    struct epd_error *error)
{
    (void)options;
    struct epd_halftone_tables *tables = epd_alloc(1, sizeof(*tables), error);
    if (!tables)
        return NULL;
    tables->palette = *palette;
    for (size_t i = 0; i < palette->count; i++)
        to_light(epd_ink_nominal(palette->inks[i]), tables->light[i]);
    return tables;
}

void epd_halftone_tables_free(struct epd_halftone_tables *tables)
{
    free(tables);
}

static size_t nearest(const struct epd_halftone_tables *tables, const int32_t light[3])
{
    size_t best = 0;
    int64_t least = INT64_MAX;
    for (size_t i = 0; i < tables->palette.count; i++) {
        int64_t distance = 0;
        for (size_t c = 0; c < 3; c++)
            distance +=
                (int64_t)(light[c] - tables->light[i][c]) * (light[c] - tables->light[i][c]);
        if (distance < least) {
            least = distance;
            best = i;
        }
    }
    return best;
}

enum epd_ink epd_halftone_solid_ink(const struct epd_halftone_tables *tables, struct epd_rgb colour)
{
    int32_t light[3];
    to_light(colour, light);
    return tables->palette.inks[nearest(tables, light)];
}

struct epd_halftone *epd_halftone_new(const struct epd_halftone_tables *tables,
                                      struct epd_frame *frame, struct epd_rect area,
                                      uint32_t threads, struct epd_error *error)
{
    (void)threads;
    struct epd_halftone *halftone =
        epd_alloc(1, sizeof(*halftone) + sizeof(int32_t) * 6 * (area.width + 2), error);
    if (halftone)
        *halftone = (struct epd_halftone){tables, frame, area, 0};
    return halftone;
}

void epd_halftone_push_row(struct epd_halftone *halftone, const uint8_t *rgb)
{
    const struct epd_halftone_tables *tables = halftone->tables;
    const struct epd_rect area = halftone->area;
    const size_t stride = 3 * ((size_t)area.width + 2);
    int32_t *here = halftone->errors + stride * (halftone->y % 2);
    int32_t *below = halftone->errors + stride * (1 - halftone->y % 2);
    uint8_t *inks =
        halftone->frame->inks + (size_t)(area.y + halftone->y++) * halftone->frame->width + area.x;
    memset(below, 0, stride * sizeof(*below));
    for (size_t x = 0; x < area.width; x++, rgb += 3, here += 3, below += 3) {
        int32_t light[3];
        to_light((struct epd_rgb){rgb[0], rgb[1], rgb[2]}, light);
        for (size_t c = 0; c < 3; c++)
            light[c] = EPD_MIN(EPD_MAX(light[c] + here[3 + c] / 16, 0), EPD_LINEAR_WHITE);
        const size_t index = nearest(tables, light);
        inks[x] = (uint8_t)tables->palette.inks[index];
        for (size_t c = 0; c < 3; c++) {
            const int32_t error = light[c] - tables->light[index][c];
            here[6 + c] += 7 * error;
            below[c] += 3 * error;
            below[3 + c] += 5 * error;
            below[6 + c] += error;
        }
    }
}

void epd_halftone_finish(struct epd_halftone *halftone)
{
    (void)halftone;
}

void epd_halftone_free(struct epd_halftone *halftone)
{
    free(halftone);
}
