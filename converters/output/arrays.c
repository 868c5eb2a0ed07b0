/* SPDX-License-Identifier: MIT */
#include "converters/output/arrays.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "converters/output/lvgl.h"
#include "converters/output/packbits.h"

#define INDENT "   "
#define CELL " 0x00,"

enum { BYTES_PER_LINE = 16, INDENT_LENGTH = sizeof INDENT - 1, CELL_LENGTH = sizeof CELL - 1 };

/* A panel file may well call its planes "old" and "new", or "24" and "26". */
static bool can_be_field(const char *name)
{
    struct epd_identifier parsed;
    struct epd_error refusal;
    return epd_identifier_parse(name, &parsed, &refusal) && strcmp(name, "width") != 0 &&
           strcmp(name, "height") != 0;
}

struct epd_arrays epd_arrays_named(const struct epd_recipe *recipe)
{
    const struct epd_layout *layout = &recipe->packing.layout;
    const bool several = layout->plane_count > 1;
    const char *ending = recipe->compress                            ? EPD_PACKBITS_SUFFIX
                         : recipe->packing.target == EPD_TARGET_LVGL ? "_map"
                                                                     : "";
    struct epd_arrays arrays = {.count = layout->plane_count};
    for (size_t i = 0; i < arrays.count; i++) {
        char plane[EPD_NAME_SIZE];
        snprintf(plane, sizeof plane, "%s", several ? layout->planes[i].name : "data");
        for (char *at = plane; *at; at++)
            *at = isalnum((uint8_t)*at) ? *at : '_';
        snprintf(arrays.at[i].field, sizeof arrays.at[i].field, "%s%s",
                 can_be_field(plane) ? "" : "plane_", plane);
        snprintf(arrays.at[i].pattern, sizeof arrays.at[i].pattern, "@%s%s%s", several ? "_" : "",
                 several ? plane : "", ending);
    }
    return arrays;
}

bool epd_arrays_fill(struct epd_arrays *arrays, const struct epd_recipe *recipe,
                     const struct epd_frame *frame, struct epd_error *error)
{
    *arrays = epd_arrays_named(recipe);
    struct epd_buffer planes = {0};
    if (recipe->packing.target == EPD_TARGET_LVGL)
        epd_lvgl_write_palette(&recipe->packing, &planes);
    epd_packing_pack(&recipe->packing, frame, &planes);

    bool done = epd_buffer_check(&planes, error);
    for (size_t i = 0; done && i < arrays->count; i++) {
        const size_t size = planes.size / arrays->count;
        if (recipe->compress)
            epd_packbits_encode(planes.data + i * size, size, &arrays->at[i].bytes);
        else
            epd_buffer_append(&arrays->at[i].bytes, planes.data + i * size, size);
        done = epd_buffer_check(&arrays->at[i].bytes, error);
    }
    epd_buffer_release(&planes);
    return done;
}

void epd_arrays_release(struct epd_arrays *arrays)
{
    for (size_t i = 0; i < arrays->count; i++)
        epd_buffer_release(&arrays->at[i].bytes);
}

/* Without printf(), which would take longer than converting the picture. */
void epd_write_c_bytes(const struct epd_buffer *bytes, struct epd_buffer *text)
{
    static const uint8_t digits[] = "0123456789abcdef";
    const size_t lines = EPD_DIV_ROUND_UP(bytes->size, BYTES_PER_LINE);
    uint8_t *out = epd_buffer_extend(text, bytes->size * CELL_LENGTH + lines * (INDENT_LENGTH + 1));
    const uint8_t *in = bytes->data;
    for (size_t left = bytes->size; out && left > 0; *out++ = '\n') {
        memcpy(out, INDENT, INDENT_LENGTH);
        out += INDENT_LENGTH;
        for (size_t i = EPD_MIN(left, BYTES_PER_LINE); i > 0; i--, left--) {
            const uint8_t byte = *in++;
            memcpy(out, CELL, CELL_LENGTH);
            out += CELL_LENGTH;
            out[-3] = digits[byte >> 4];
            out[-2] = digits[byte & 0xf];
        }
    }
}
