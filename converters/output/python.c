/* SPDX-License-Identifier: MIT */
#include "converters/output/python.h"

#include <string.h>

#include "converters/output/arrays.h"
#include "converters/output/legend.h"

#define CELL "\\x00"

enum { BYTES_PER_LINE = 20, CELL_LENGTH = sizeof CELL - 1 };

static void write_bytes(const struct epd_buffer *bytes, struct epd_buffer *text)
{
    static const uint8_t digits[] = "0123456789abcdef";
    for (size_t at = 0; at < bytes->size; at += BYTES_PER_LINE) {
        const size_t count = EPD_MIN(bytes->size - at, BYTES_PER_LINE);
        epd_buffer_append_text(text, "    b\"");
        uint8_t *out = epd_buffer_extend(text, count * CELL_LENGTH);
        for (size_t i = 0; out && i < count; i++) {
            memcpy(out, CELL, CELL_LENGTH);
            out += CELL_LENGTH;
            out[-2] = digits[bytes->data[at + i] >> 4];
            out[-1] = digits[bytes->data[at + i] & 0xf];
        }
        epd_buffer_append_text(text, "\"\n");
    }
}

/* bytes can stay in flash in a frozen module, but a FrameBuffer needs a copy that it may write. */
static void write_array(const struct epd_array *array, const struct epd_identifier *name,
                        const char *format, struct epd_buffer *text)
{
    epd_identifier_expand(array->pattern, name, text);
    epd_buffer_append_text(text, " = (\n");
    write_bytes(&array->bytes, text);
    epd_buffer_append_text(text, ")\n\n\ndef ");
    epd_identifier_expand(array->pattern, name, text);
    epd_buffer_append_text(text, "_framebuffer():\n    import framebuf\n\n"
                                 "    return framebuf.FrameBuffer(bytearray(");
    epd_identifier_expand(array->pattern, name, text);
    epd_identifier_expand("), ^_WIDTH, ^_HEIGHT, ", name, text);
    epd_buffer_printf(text, "framebuf.%s)\n\n\n", format);
}

static const char *framebuf_format(const struct epd_layout *layout)
{
    return layout->bits_per_pixel == 1   ? "MONO_HLSB"
           : layout->bits_per_pixel == 2 ? "GS2_HMSB"
                                         : "GS4_HMSB";
}

static bool write_asset(const struct epd_recipe *recipe, const struct epd_asset *asset,
                        struct epd_buffer *text, struct epd_error *error)
{
    epd_buffer_append_text(text, "# ");
    epd_write_caption(&recipe->packing, asset, text);
    epd_identifier_expand("\n^_WIDTH = ", &asset->name, text);
    epd_buffer_printf(text, "%u", asset->frame->width);
    epd_identifier_expand("\n^_HEIGHT = ", &asset->name, text);
    epd_buffer_printf(text, "%u\n", asset->frame->height);

    struct epd_arrays arrays;
    const bool done = epd_arrays_fill(&arrays, recipe, asset->frame, error);
    for (size_t i = 0; done && i < arrays.count; i++)
        write_array(&arrays.at[i], &asset->name, framebuf_format(&recipe->packing.layout), text);
    epd_arrays_release(&arrays);
    return done;
}

static void write_index(const struct epd_document *document, struct epd_buffer *text)
{
    const struct epd_arrays arrays = epd_arrays_named(document->recipe);
    epd_identifier_expand("# The index, in the order given.\n@ = (\n", &document->name, text);
    for (size_t i = 0; i < document->asset_count; i++) {
        epd_buffer_append_text(text, "    (");
        for (size_t plane = 0; plane < arrays.count; plane++) {
            epd_identifier_expand(arrays.at[plane].pattern, &document->assets[i].name, text);
            epd_buffer_append_text(text, ", ");
        }
        epd_identifier_expand("^_WIDTH, ^_HEIGHT),\n", &document->assets[i].name, text);
    }
    epd_buffer_append_text(text, ")\n");
}

bool epd_write_python(const struct epd_document *document, struct epd_buffer *contents,
                      struct epd_error *error)
{
    epd_write_legend(document, "#", contents);
    epd_buffer_append_byte(contents, '\n');
    for (size_t i = 0; i < document->asset_count; i++)
        if (!write_asset(document->recipe, &document->assets[i], contents, error))
            return false;
    if (document->asset_count > 1)
        write_index(document, contents);
    else
        epd_buffer_truncate(contents, contents->size - strlen("\n\n"));
    return true;
}
