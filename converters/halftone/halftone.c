/* SPDX-License-Identifier: MIT */
/* Takes each row through the stages: tone, artwork, mixing, dithering and, for `best`, search. */
#include "converters/halftone/halftone.h"

#include <stdlib.h>

#include "converters/halftone/artwork.h"
#include "converters/halftone/diffusion.h"
#include "converters/halftone/search.h"
#include "converters/halftone/tables.h"

struct epd_halftone {
    const struct epd_halftone_tables *tables;
    struct epd_frame *frame;
    struct epd_rect area;
    uint32_t threads;
    uint32_t rows_pushed, rows_done;
    struct epd_rows rows;
    struct epd_diffusion diffusion;
    struct epd_artwork *artwork; /* for `auto` and `best` */
    struct epd_search *search;   /* for `best` */
    struct epd_position positions[];
};

static bool prepare_stages(struct epd_halftone *halftone, double reduction, struct epd_error *error)
{
    const struct epd_halftone_tables *tables = halftone->tables;
    const enum epd_dither method = tables->dither;
    const struct epd_rect area = halftone->area;
    if (!epd_rows_init(&halftone->rows, area.width, area.height, error) ||
        !epd_diffusion_init(&halftone->diffusion, method, area.width, error))
        return false;
    if (method != EPD_DITHER_AUTO && method != EPD_DITHER_BEST)
        return true;
    halftone->artwork = epd_artwork_new(tables, area.width, reduction, error);
    if (!halftone->artwork || method == EPD_DITHER_AUTO)
        return halftone->artwork != NULL;
    halftone->search = epd_search_new(&tables->palette, area.width, area.height, error);
    return halftone->search != NULL;
}

struct epd_halftone *epd_halftone_new(const struct epd_halftone_tables *tables,
                                      struct epd_frame *frame, struct epd_rect area,
                                      double reduction, uint32_t threads, struct epd_error *error)
{
    struct epd_halftone *halftone = epd_alloc(
        1, sizeof(*halftone) + (area.width + BYTE_LANES) * sizeof(struct epd_position), error);
    if (!halftone)
        return NULL;
    halftone->tables = tables;
    halftone->frame = frame;
    halftone->area = area;
    halftone->threads = threads;
    if (!prepare_stages(halftone, reduction, error)) {
        epd_halftone_free(halftone);
        return NULL;
    }
    return halftone;
}

static uint8_t *inks_of_row(const struct epd_halftone *halftone, uint32_t y)
{
    struct epd_frame *frame = halftone->frame;
    return frame->inks + (size_t)(halftone->area.y + y) * frame->width + halftone->area.x;
}

static void dither_span(struct epd_halftone *halftone, const struct epd_row *row, size_t start,
                        size_t end, uint8_t *inks)
{
    const struct epd_halftone_tables *tables = halftone->tables;
    const enum epd_dither method = tables->dither;
    if (method == EPD_DITHER_NONE) {
        for (size_t x = start; x < end; x++)
            if (row->fixed[x] == EPD_NO_INK)
                inks[x] = (uint8_t)epd_nearest_ink(tables->inks, epd_row_colour(row, x));
        return;
    }
    const struct epd_mixes mixes =
        epd_mixer_locate(tables->mixer, row, start, end, halftone->positions);
    if (method == EPD_DITHER_BAYER || method == EPD_DITHER_BLUE_NOISE)
        epd_screen_span(&tables->screen, mixes, start, end, halftone->rows_done, inks);
    else
        epd_diffusion_span(&halftone->diffusion, mixes, start, end, inks);
    if (halftone->search)
        epd_search_add_span(halftone->search, mixes, start, end, halftone->rows_done, inks);
}

static void copy_fixed_inks(const struct epd_row *row, size_t width, uint8_t *inks)
{
    const uint8_t *fixed = row->fixed;
    if (width < BYTE_LANES) {
        for (size_t x = 0; x < width; x++)
            inks[x] = fixed[x] & EPD_INK_MASK;
        return;
    }
    for (size_t next = 0; next < width; next += BYTE_LANES) {
        const size_t x = EPD_MIN(next, width - BYTE_LANES);
        bytes_store(inks + x, bytes_load(fixed + x) & EPD_INK_MASK);
    }
}

/* Artwork is mostly fixed already, so only the stretches that hold a free pixel are dithered. */
static void dither_next_row(struct epd_halftone *halftone)
{
    const struct epd_row row = epd_rows_at(&halftone->rows, (int32_t)halftone->rows_done);
    const size_t width = halftone->area.width;
    uint8_t *inks = inks_of_row(halftone, halftone->rows_done);
    copy_fixed_inks(&row, width, inks);
    for (size_t x = 0; x < width; x += BYTE_LANES) {
        const size_t start = x;
        while (x < width && bytes_top_bits(bytes_load(row.fixed + x)))
            x += BYTE_LANES;
        if (x > start)
            dither_span(halftone, &row, start, EPD_MIN(x, width), inks);
    }
    epd_diffusion_next_row(&halftone->diffusion);
    halftone->rows_done++;
}

static void dither_next_band(struct epd_halftone *halftone)
{
    const uint32_t end = EPD_MIN(halftone->rows_done + EPD_TILE_SIDE, halftone->rows_pushed);
    epd_artwork_fix_band(halftone->artwork, &halftone->rows, halftone->rows_done);
    while (halftone->rows_done < end)
        dither_next_row(halftone);
}

void epd_halftone_push_row(struct epd_halftone *halftone, const uint8_t *rgb)
{
    epd_rows_put(&halftone->rows, halftone->rows_pushed++, rgb, halftone->tables);
    if (!halftone->artwork)
        dither_next_row(halftone);
    else if (halftone->rows_pushed == halftone->rows_done + EPD_TILE_SIDE + EPD_TILE_MARGIN)
        dither_next_band(halftone);
}

void epd_halftone_finish(struct epd_halftone *halftone)
{
    while (halftone->rows_done < halftone->rows_pushed)
        dither_next_band(halftone);
    if (!halftone->search)
        return;
    epd_search_run(halftone->search, halftone->threads);
    for (uint32_t y = 0; y < halftone->area.height; y++)
        epd_search_copy_row(halftone->search, y, inks_of_row(halftone, y));
}

void epd_halftone_free(struct epd_halftone *halftone)
{
    if (!halftone)
        return;
    epd_search_free(halftone->search);
    epd_artwork_free(halftone->artwork);
    epd_diffusion_release(&halftone->diffusion);
    epd_rows_release(&halftone->rows);
    free(halftone);
}
