/* SPDX-License-Identifier: MIT */
#include "converters/readback/readback.h"

#include <string.h>
#include <strings.h>

#include "converters/output/lvgl.h"
#include "converters/output/output.h"
#include "converters/output/packbits.h"
#include "converters/readback/pick.h"
#include "lib/base/file.h"
#include "lib/base/value.h"

enum { MAX_FILE_BYTES = 64 << 20 };

struct extent {
    uint32_t width, height;
};

struct reading {
    const struct epd_readback *readback;
    const struct epd_packing *packing;
    struct extent stated; /* by the file; {0} if it does not say */
    struct epd_buffer planes;
};

bool epd_input_kind_parse(const char *name, enum epd_input_kind *kind, struct epd_error *error)
{
    static const char *const names[] = {"image", "bin", "source"};
    size_t index;
    if (!epd_parse_choice(name, names, EPD_COUNT(names), &index, error))
        return false;
    *kind = (enum epd_input_kind)index;
    return true;
}

enum epd_input_kind epd_input_kind_of_path(const char *path)
{
    const char *extension = epd_path_extension(path);
    enum epd_file_format format;
    if (!epd_file_format_of_path(path, &format))
        return strcasecmp(extension, ".ino") == 0 || strcasecmp(extension, ".txt") == 0
                   ? EPD_INPUT_SOURCE
                   : EPD_INPUT_IMAGE;
    if (format == EPD_FILE_BIN)
        return EPD_INPUT_BIN;
    return epd_file_traits(format)->names_assets ? EPD_INPUT_SOURCE : EPD_INPUT_IMAGE;
}

static bool is_possible(struct extent size)
{
    return size.width > 0 && size.height > 0 && size.width <= EPD_MAX_FRAME_SIDE &&
           size.height <= EPD_MAX_FRAME_SIDE;
}

static size_t palette_bytes(const struct epd_packing *packing)
{
    return packing->target == EPD_TARGET_LVGL ? epd_lvgl_palette_bytes(packing) : 0;
}

static size_t plane_bytes(const struct epd_packing *packing, struct extent size)
{
    return palette_bytes(packing) +
           epd_packing_row_bytes(packing, size.width, size.height) * size.height;
}

static size_t picture_bytes(const struct epd_packing *packing, struct extent size)
{
    return plane_bytes(packing, size) * packing->layout.plane_count;
}

static struct extent screen_size(const struct epd_packing *packing)
{
    return (struct extent){packing->panel->width, packing->panel->height};
}

static struct extent chosen_size(const struct reading *reading)
{
    if (reading->readback->width)
        return (struct extent){reading->readback->width, reading->readback->height};
    return is_possible(reading->stated) ? reading->stated : screen_size(reading->packing);
}

/* The length of a head that describes exactly the bytes after it; else 0. */
static size_t read_head(struct reading *reading, const uint8_t *bytes, size_t size)
{
    const struct epd_packing *packing = reading->packing;
    struct extent stated = {0};
    size_t head = EPD_LVGL_HEADER_BYTES;
    if (packing->target == EPD_TARGET_LVGL) {
        epd_lvgl_read_header(packing, bytes, size, &stated.width, &stated.height);
    } else if (size > EPD_IMAGE2LCD_HEAD_BYTES) {
        epd_image2lcd_read_head(bytes, packing->layout.bits_per_pixel, &stated.width,
                                &stated.height);
        head = EPD_IMAGE2LCD_HEAD_BYTES;
    }
    if (!is_possible(stated) || size - head != plane_bytes(packing, stated))
        return 0;
    reading->stated = stated;
    return head;
}

/* Bytes of the expected length are pixels, however much they may look like a head. */
static void add_bytes(struct reading *reading, const uint8_t *bytes, size_t size)
{
    const size_t expected = plane_bytes(reading->packing, chosen_size(reading));
    const bool fits = size == expected || size == expected * reading->packing->layout.plane_count;
    const bool sure = fits && reading->packing->target != EPD_TARGET_LVGL;
    const size_t head = sure ? 0 : read_head(reading, bytes, size);
    if (size > head)
        epd_buffer_append(&reading->planes, bytes + head, size - head);
}

static void add_array(struct reading *reading, const struct epd_listing *listing,
                      const struct epd_listed_array *array)
{
    if (array->size == 0)
        return;
    const uint8_t *bytes = listing->bytes.data + array->offset;
    const size_t start = reading->planes.size;
    const size_t expected = plane_bytes(reading->packing, chosen_size(reading));
    if (epd_array_looks_compressed(array) &&
        epd_packbits_decode(bytes, array->size, &reading->planes) &&
        (reading->planes.size - start == expected || array->size != expected))
        return;
    epd_buffer_truncate(&reading->planes, start);
    add_bytes(reading, bytes, array->size);
}

static struct extent stated_size(const struct epd_packing *packing,
                                 const struct epd_listed_array *array)
{
    struct extent size = {array->width, array->height};
    epd_image2lcd_read_head(array->commented_head, packing->layout.bits_per_pixel, &size.width,
                            &size.height);
    return size;
}

static bool gather_from_source(struct reading *reading, const struct epd_source *source,
                               struct epd_error *error)
{
    struct epd_listing listing = {0};
    struct epd_listed_picture picture;
    const bool done = epd_listing_parse(&listing, source->bytes, source->size, error) &&
                      epd_listing_pick(&listing, &reading->packing->layout, reading->readback->name,
                                       &picture, error);
    if (done)
        reading->stated = stated_size(reading->packing, picture.arrays[0]);
    for (size_t i = 0; done && i < picture.count; i++)
        add_array(reading, &listing, picture.arrays[i]);
    epd_listing_release(&listing);
    return done;
}

static bool check_length(const struct reading *reading, struct extent size, struct epd_error *error)
{
    const struct epd_packing *packing = reading->packing;
    const size_t planes = packing->layout.plane_count, found = reading->planes.size;
    const size_t expected = picture_bytes(packing, size);
    if (found == expected)
        return true;
    epd_error_set(error, EPD_ERROR_DATA,
                  "%zu bytes, but %ux%u for the %s and target %s takes %zu; ", found, size.width,
                  size.height, packing->panel->name, epd_target_name(packing->target), expected);
    if (found == picture_bytes(packing, (struct extent){size.height, size.width}))
        epd_error_append(error, "it may lie on its side: try --size %ux%u", size.height,
                         size.width);
    else if (found * planes == expected)
        epd_error_append(
            error,
            "that is one plane of two: give both, or name a black and white panel and its --size");
    else
        epd_error_append(error, "check the panel and --target, or give its --size");
    return false;
}

/* A sketch's _WIDTH macros may be about something else, and a pasted comment may be stale. */
static struct extent settled_size(const struct reading *reading)
{
    const struct epd_packing *packing = reading->packing;
    const struct extent chosen = chosen_size(reading), screen = screen_size(packing);
    const size_t found = reading->planes.size;
    const bool only_screen_fits =
        found != picture_bytes(packing, chosen) && found == picture_bytes(packing, screen);
    return only_screen_fits && !reading->readback->width ? screen : chosen;
}

static struct epd_frame *unpack(struct reading *reading, struct epd_error *error)
{
    const struct epd_packing *packing = reading->packing;
    const struct extent size = settled_size(reading);
    if (!epd_buffer_check(&reading->planes, error) || !check_length(reading, size, error))
        return NULL;
    if (packing->target == EPD_TARGET_LVGL)
        epd_lvgl_apply_palette(packing, reading->planes.data, reading->planes.size);
    struct epd_frame *frame = epd_frame_new(size.width, size.height, error);
    if (frame &&
        !epd_packing_unpack(packing, reading->planes.data + palette_bytes(packing), frame, error)) {
        epd_frame_free(frame);
        return NULL;
    }
    return frame;
}

struct epd_frame *epd_read_back(const struct epd_readback *readback,
                                const struct epd_source *source, struct epd_error *error)
{
    struct reading reading = {.readback = readback, .packing = readback->packing};
    if (readback->kind == EPD_INPUT_BIN)
        add_bytes(&reading, source->bytes, source->size);
    const bool gathered =
        readback->kind == EPD_INPUT_BIN || gather_from_source(&reading, source, error);
    struct epd_frame *frame = gathered ? unpack(&reading, error) : NULL;
    epd_buffer_release(&reading.planes);
    if (!frame)
        epd_error_prefix(error, "%s", source->name);
    return frame;
}

struct epd_frame *epd_read_back_file(const struct epd_readback *readback, const char *path,
                                     struct epd_error *error)
{
    struct epd_buffer contents = {0};
    struct epd_frame *frame = NULL;
    if (epd_file_read(path, MAX_FILE_BYTES, &contents, error))
        frame = epd_read_back(
            readback, &(struct epd_source){epd_input_name(path), contents.data, contents.size},
            error);
    epd_buffer_release(&contents);
    return frame;
}
