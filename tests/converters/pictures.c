/* SPDX-License-Identifier: MIT */
#include "tests/converters/pictures.h"

#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>

#include "converters/decode/bytes.h"

struct epd_converter *converter_with(const char *options)
{
    struct epd_error error;
    struct epd_converter *converter = epd_converter_new(&error);
    cr_assert_not_null(converter);
    char name[32], value[128];
    for (int used; sscanf(options, " %31[^=]=%127s%n", name, value, &used) == 2; options += used)
        cr_assert(epd_converter_set(converter, name, value, &error), "%s", error.message);
    return converter;
}

/* Hands the bytes to the support code, which frees them when the test ends. */
static const struct epd_buffer *kept(struct epd_buffer *buffer)
{
    write_file("kept.bytes", epd_buffer_text(buffer), buffer->size);
    epd_buffer_release(buffer);
    return read_file("kept.bytes");
}

struct collected_rows {
    struct epd_buffer rgb;
    size_t row_bytes;
};

static void collect_row(void *context, const uint8_t *row)
{
    struct collected_rows *rows = context;
    epd_buffer_append(&rows->rgb, row, rows->row_bytes);
}

/* Closes the input. `picture` may be NULL. */
static bool try_to_draw(struct epd_input *input, const char *options, struct picture *picture,
                        struct epd_error *error)
{
    struct epd_converter *converter = converter_with(options);
    if (converter->sizing == EPD_SIZE_SCREEN)
        converter->sizing = EPD_SIZE_SOURCE;
    struct epd_decoder decoder;
    struct collected_rows rows = {0};
    const struct epd_framing framing = epd_converter_framing(converter, (struct epd_size){0});
    struct epd_picture plan = {
        .decoder = &decoder,
        .shading = converter->invert ? EPD_SHADING_INVERTED : EPD_SHADING_AS_IS,
        .background = epd_converter_background(converter),
        .threads = converter->jobs,
    };
    bool drawn = epd_decoder_open(&decoder, input, error) &&
                 epd_placement_plan(&framing, &decoder, &plan.placement, error) &&
                 epd_picture_start(&plan, error);
    if (drawn) {
        const struct epd_rect area = plan.placement.area;
        rows.row_bytes = area.width * 3;
        drawn = epd_picture_draw(&plan, (struct epd_row_sink){collect_row, &rows}, error);
        cr_assert(!drawn || rows.rgb.size == rows.row_bytes * area.height);
        if (drawn && picture)
            *picture = (struct picture){area.width, area.height, kept(&rows.rgb)->data};
    }
    epd_picture_release(&plan);
    epd_buffer_release(&rows.rgb);
    epd_decoder_close(&decoder);
    epd_input_close(input);
    epd_converter_free(converter);
    return drawn;
}

struct picture draw_file(const char *path, const char *options)
{
    struct epd_input input;
    struct epd_error error;
    struct picture picture = {0};
    const bool drawn =
        epd_input_open(&input, path, &error) && try_to_draw(&input, options, &picture, &error);
    cr_assert(drawn, "%s: %s", path, error.message);
    return picture;
}

struct picture draw_bytes(const void *bytes, size_t size)
{
    write_file("drawn", bytes, size);
    return draw_file("drawn", "");
}

void append_remarks(struct epd_buffer *text, const struct epd_remarks *remarks)
{
    for (const char *note = NULL; (note = epd_remark_after(&remarks->notes, note));)
        epd_buffer_printf(text, "%s\n", note);
    for (const char *file = NULL; (file = epd_remark_after(&remarks->files, file));)
        epd_buffer_printf(text, "read %s\n", file);
}

const char *remarks_on(const char *path)
{
    struct epd_input input;
    struct epd_decoder decoder = {0};
    struct epd_error error;
    struct epd_buffer text = {0};
    cr_assert(epd_input_open(&input, path, &error) && epd_decoder_open(&decoder, &input, &error),
              "%s: %s", path, error.message);
    append_remarks(&text, &decoder.remarks);
    epd_decoder_close(&decoder);
    epd_input_close(&input);
    return epd_buffer_text(kept(&text));
}

void skip_without_library(const char *file)
{
    if (!dlopen(file, RTLD_LAZY))
        cr_skip_test("%s is not installed", file);
}

struct picture magick(const char *arguments)
{
    char *rest;
    const char *size = run_ok("convert %s -colorspace sRGB -background white -alpha remove "
                              "-depth 8 -write rgb:magick.rgb -format '%%w %%h' info:",
                              arguments);
    const uint32_t width = (uint32_t)strtoul(size, &rest, 10);
    return (struct picture){width, (uint32_t)strtoul(rest, NULL, 10),
                            read_file("magick.rgb")->data};
}

uint32_t colour_at(struct picture picture, uint32_t x, uint32_t y)
{
    cr_assert(x < picture.width && y < picture.height);
    const uint8_t *rgb = picture.rgb + 3 * ((size_t)y * picture.width + x);
    return (uint32_t)(rgb[0] << 16 | rgb[1] << 8 | rgb[2]);
}

static size_t common_samples(struct picture a, struct picture b)
{
    cr_assert(a.width == b.width && a.height == b.height, "%ux%u is not %ux%u", a.width, a.height,
              b.width, b.height);
    return (size_t)a.width * a.height * 3;
}

double mean_difference(struct picture a, struct picture b)
{
    const size_t samples = common_samples(a, b);
    double total = 0;
    for (size_t i = 0; i < samples; i++)
        total += abs(a.rgb[i] - b.rgb[i]);
    return total / (double)samples;
}

void assert_pictures_match(struct picture actual, struct picture expected, int tolerance,
                           const char *what)
{
    const size_t samples = common_samples(actual, expected);
    for (size_t i = 0; i < samples; i++)
        if (abs(actual.rgb[i] - expected.rgb[i]) > tolerance)
            cr_assert_fail("%s: (%zu, %zu) has %d for %d", what, i / 3 % actual.width,
                           i / 3 / actual.width, actual.rgb[i], expected.rgb[i]);
}

void assert_reads_as_magick_does(const char *arguments, int tolerance)
{
    run_ok("convert " PHOTO " %s:unnamed", arguments);
    /* ImageMagick must be told that a file is TGA. */
    const char *source = strstr(arguments, "tga") ? "tga:unnamed -auto-orient" : "unnamed";
    assert_pictures_match(draw_file("unnamed", ""), magick(source), tolerance, arguments);
}

void assert_refused(const void *bytes, size_t size, const char *message)
{
    struct epd_input input;
    struct epd_error error;
    epd_input_from_memory(&input, bytes, size);
    cr_assert_not(try_to_draw(&input, "", NULL, &error), "%zu bytes passed, not refused with '%s'",
                  size, message);
    cr_assert_eq(error.status, EPD_ERROR_DATA);
    assert_contains(error.message, message);
}

void assert_every_cut_is_refused(const char *path)
{
    enum { LONGEST_SIGNATURE = 18, EVERY_BYTE_NEAR_ENDS = 40, STEP_BETWEEN = 23 };
    const struct epd_buffer *file = read_file(path);
    for (size_t size = 1; size < file->size; size++) {
        if (EPD_MIN(size, file->size - size) > EVERY_BYTE_NEAR_ENDS && size % STEP_BETWEEN != 0)
            continue;
        /* A copy of just that size lets the sanitizer see a read past it. */
        uint8_t *cut = malloc(size);
        cr_assert_not_null(cut);
        assert_refused(memcpy(cut, file->data, size), size,
                       size < LONGEST_SIGNATURE ? "" : "cut off");
        free(cut);
    }
}

const struct epd_buffer *spliced(const struct epd_buffer *file, size_t offset, size_t removed,
                                 const void *bytes, size_t size)
{
    cr_assert_leq(offset + removed, file->size);
    struct epd_buffer copy = {0};
    epd_buffer_append(&copy, file->data, offset);
    epd_buffer_append(&copy, bytes, size);
    epd_buffer_append(&copy, file->data + offset + removed, file->size - offset - removed);
    return kept(&copy);
}

size_t offset_of(const struct epd_buffer *file, const void *bytes, size_t size)
{
    const uint8_t *found = memmem(file->data, file->size, bytes, size);
    cr_assert_not_null(found);
    return (size_t)(found - file->data);
}

static void append_big_endian(struct epd_buffer *buffer, size_t value, unsigned bytes)
{
    while (bytes-- > 0)
        epd_buffer_append_byte(buffer, (uint8_t)(value >> 8 * bytes));
}

static uint32_t png_crc(const uint8_t *bytes, size_t size)
{
    uint32_t crc = UINT32_MAX;
    for (size_t bit = 0; bit < 8 * size; bit++)
        crc = crc >> 1 ^ ((crc ^ bytes[bit / 8] >> bit % 8) & 1 ? 0xedb88320 : 0);
    return ~crc;
}

const struct epd_buffer *with_png_chunk(const struct epd_buffer *png, const char *before,
                                        const char *name, const void *data, size_t size)
{
    struct epd_buffer chunk = {0};
    append_big_endian(&chunk, size, 4);
    epd_buffer_append_text(&chunk, name);
    epd_buffer_append(&chunk, data, size);
    append_big_endian(&chunk, png_crc(chunk.data + 4, chunk.size - 4), 4);
    const size_t offset = offset_of(png, before, 4) - 4;
    const size_t replaced = strcmp(before, name) == 0 ? epd_be32(png->data + offset) + 12 : 0;
    const struct epd_buffer *bytes = kept(&chunk);
    return spliced(png, offset, replaced, bytes->data, bytes->size);
}

const struct epd_buffer *with_jpeg_segment(const struct epd_buffer *jpeg, uint8_t marker,
                                           const void *data, size_t size)
{
    struct epd_buffer segment = {0};
    append_big_endian(&segment, 0xff00U | marker, 2);
    append_big_endian(&segment, size + 2, 2);
    epd_buffer_append(&segment, data, size);
    const struct epd_buffer *bytes = kept(&segment);
    return spliced(jpeg, 2, 0, bytes->data, bytes->size);
}
