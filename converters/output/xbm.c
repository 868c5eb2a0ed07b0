/* SPDX-License-Identifier: MIT */
#include "converters/output/xbm.h"

#include "converters/output/arrays.h"
#include "converters/output/legend.h"

bool epd_write_xbm(const struct epd_document *document, struct epd_buffer *contents,
                   struct epd_error *error)
{
    const struct epd_frame *frame = document->assets->frame;
    const char *name = document->name.text;
    struct epd_arrays arrays;
    const bool done = epd_arrays_fill(&arrays, document->recipe, frame, error);
    epd_buffer_printf(contents,
                      "#define %s_width %u\n#define %s_height %u\n"
                      "static unsigned char %s_bits[] = {\n",
                      name, frame->width, name, frame->height, name);
    epd_write_c_bytes(&arrays.at[0].bytes, contents);
    epd_buffer_append_text(contents, "};\n");
    epd_write_c_legend(document, contents);
    epd_arrays_release(&arrays);
    return done;
}
