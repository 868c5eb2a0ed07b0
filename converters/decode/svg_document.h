/* SPDX-License-Identifier: MIT */
/*
 * An SVG file made whole: unzipped, with the files that it links to written into it. librsvg would
 * neither say which files it read, nor that it left a picture out.
 */
#ifndef EPD_SVG_DOCUMENT_H
#define EPD_SVG_DOCUMENT_H

#include "converters/decode/input.h"
#include "converters/decode/remarks.h"
#include "converters/decode/rsvg.h"

/* With its pictures. */
enum { EPD_MAX_SVG_BYTES = 1 << 27 };

/* XML that is no web page, or a gzip file. */
bool epd_may_be_svg(const uint8_t *head, size_t size);

/*
 * Leaves `rsvg` with the document parsed. Only files in the input's folder or below it are read.
 * They join the remarks, as does whatever is left out.
 */
bool epd_svg_document_load(struct epd_rsvg *rsvg, const struct epd_input *input,
                           struct epd_remarks *remarks, struct epd_error *error);

#endif
