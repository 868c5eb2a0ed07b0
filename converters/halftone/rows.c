/* SPDX-License-Identifier: MIT */
#include "converters/halftone/rows.h"

#include <stdlib.h>

#include "converters/halftone/tables.h"

bool epd_rows_init(struct epd_rows *rows, uint32_t width, uint32_t height, struct epd_error *error)
{
    rows->width = width;
    rows->height = height;
    rows->stride = EPD_DIV_ROUND_UP(width, BYTE_LANES) * BYTE_LANES + 2 * EPD_ROW_MARGIN;
    rows->planes = epd_alloc(4 * EPD_ROWS_KEPT, rows->stride, error);
    return rows->planes != NULL;
}

void epd_rows_release(struct epd_rows *rows)
{
    free(rows->planes);
}

static byte_lanes zip_low(byte_lanes a, byte_lanes b)
{
    return __builtin_shufflevector(a, b, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
}

static byte_lanes upper_half(byte_lanes a)
{
    return __builtin_shufflevector(a, a, 8, 9, 10, 11, 12, 13, 14, 15, 8, 9, 10, 11, 12, 13, 14,
                                   15);
}

static inline void split_channels(struct epd_row row, const uint8_t *rgb, size_t width)
{
    if (width < BYTE_LANES) {
        for (size_t x = 0; x < width; x++) {
            row.r[x] = rgb[3 * x];
            row.g[x] = rgb[3 * x + 1];
            row.b[x] = rgb[3 * x + 2];
        }
        return;
    }
    for (size_t next = 0; next < width; next += BYTE_LANES) {
        const size_t x = EPD_MIN(next, width - BYTE_LANES);
        /* Four perfect shuffles of 48 bytes sort them by channel. */
        byte_lanes a = bytes_load(rgb + 3 * x), b = bytes_load(rgb + 3 * x + 16),
                   c = bytes_load(rgb + 3 * x + 32);
#pragma GCC unroll 4
        for (int i = 0; i < 4; i++) {
            const byte_lanes first = zip_low(a, upper_half(b)), second = zip_low(upper_half(a), c);
            c = zip_low(b, upper_half(c));
            a = first;
            b = second;
        }
        bytes_store(row.r + x, a);
        bytes_store(row.g + x, b);
        bytes_store(row.b + x, c);
    }
}

static inline void apply_tone(struct epd_row row, size_t width, const struct epd_tone *tone)
{
    for (size_t x = 0; x < width; x++) {
        const struct epd_rgb colour = epd_tone_apply(tone, epd_row_colour(&row, x));
        row.r[x] = colour.r;
        row.g[x] = colour.g;
        row.b[x] = colour.b;
    }
}

/* Pixels that are fixed already stay so. The colours must differ from each other. */
static inline void fix_colours(struct epd_row row, size_t width,
                               const struct epd_exact_colour *colours, size_t count)
{
    for (size_t x = 0; x < width; x += BYTE_LANES) {
        const byte_lanes r = bytes_load(row.r + x), g = bytes_load(row.g + x),
                         b = bytes_load(row.b + x);
        byte_lanes found = bytes_of(EPD_NO_INK);
        for (const struct epd_exact_colour *colour = colours; colour < colours + count; colour++)
            found ^=
                (byte_lanes)((r == colour->r) & (g == colour->g) & (b == colour->b)) & colour->mark;
        const byte_lanes fixed = bytes_load(row.fixed + x);
        bytes_store(row.fixed + x, bytes_select((byte_lanes)(fixed == EPD_NO_INK), found, fixed));
    }
}

struct epd_exact_colour epd_exact_colour(struct epd_rgb colour, uint8_t ink)
{
    return (struct epd_exact_colour){bytes_of(colour.r), bytes_of(colour.g), bytes_of(colour.b),
                                     bytes_of(ink ^ EPD_NO_INK)};
}

static inline void copy_reversed(uint8_t *to, const uint8_t *from)
{
    _Static_assert(EPD_ROW_MARGIN == sizeof(uint64_t), "a margin is reversed as one word");
    uint64_t bytes;
    memcpy(&bytes, from, sizeof(bytes));
    bytes = __builtin_bswap64(bytes);
    memcpy(to, &bytes, sizeof(bytes));
}

static inline void mirror_ends(const struct epd_rows *rows, uint8_t *plane)
{
    const size_t width = rows->width, end = rows->stride - EPD_ROW_MARGIN;
    if (width < 2 * BYTE_LANES) {
        for (int32_t x = -EPD_ROW_MARGIN; x < (int32_t)end; x++)
            plane[x] = plane[epd_mirrored(x, rows->width)];
        return;
    }
    copy_reversed(plane - EPD_ROW_MARGIN, plane + 1);
    for (size_t next = width; next < end; next += EPD_ROW_MARGIN) {
        const size_t x = EPD_MIN(next, end - EPD_ROW_MARGIN);
        copy_reversed(plane + x, plane + 2 * width - 1 - x - EPD_ROW_MARGIN);
    }
}

void epd_rows_put(struct epd_rows *rows, uint32_t y, const uint8_t *rgb,
                  const struct epd_halftone_tables *tables)
{
    const struct epd_row row = epd_rows_at(rows, (int32_t)y);
    split_channels(row, rgb, rows->width);
    for (size_t x = 0; x < rows->width; x += BYTE_LANES)
        bytes_store(row.fixed + x, bytes_of(EPD_NO_INK));
    if (tables->forced_count > 0)
        fix_colours(row, rows->width, tables->forced, tables->forced_count);
    if (tables->tone.active)
        apply_tone(row, rows->width, &tables->tone);
    fix_colours(row, rows->width, tables->nominal, tables->palette.count);
    mirror_ends(rows, row.r);
    mirror_ends(rows, row.g);
    mirror_ends(rows, row.b);
    mirror_ends(rows, row.fixed);
}
