/* SPDX-License-Identifier: MIT */
/* An image file to an ink frame: decode, orient, fit and dither. */
#ifndef EPD_CONVERT_H
#define EPD_CONVERT_H

#include "converters/halftone/halftone.h"
#include "lib/base/buffer.h"

enum epd_rotate { EPD_ROTATE_0, EPD_ROTATE_90, EPD_ROTATE_180, EPD_ROTATE_270, EPD_ROTATE_AUTO };
enum epd_flip { EPD_FLIP_NONE, EPD_FLIP_HORIZONTAL, EPD_FLIP_VERTICAL };
enum epd_fit { EPD_FIT_CONTAIN, EPD_FIT_COVER, EPD_FIT_STRETCH, EPD_FIT_NONE };
enum epd_sizing { EPD_SIZE_SCREEN, EPD_SIZE_GIVEN, EPD_SIZE_SOURCE };

struct epd_converter {
    enum epd_rotate rotate;
    enum epd_flip flip;
    enum epd_fit fit;
    struct epd_rgb background;
    enum epd_sizing sizing;
    uint32_t width, height; /* for EPD_SIZE_GIVEN */
    uint32_t jobs;          /* at least 1; by default, the processors available */
    struct epd_halftone_options halftone;
};

/* A converter made ready for one screen. Threads and pictures may share one. */
struct epd_pipeline;

struct epd_pipeline *epd_pipeline_new(const struct epd_converter *converter, uint32_t screen_width,
                                      uint32_t screen_height, const struct epd_palette *palette,
                                      struct epd_error *error);
void epd_pipeline_free(struct epd_pipeline *pipeline);

struct epd_image_source {
    const char *path;     /* "-" is standard input; only a name for messages if `bytes` is set */
    const uint8_t *bytes; /* NULL to read the path */
    size_t size;
};

struct epd_conversion {
    struct epd_frame *frame; /* the caller frees it */
    enum epd_rotate turned;  /* what was applied; never EPD_ROTATE_AUTO */
};

/* Uses up to `threads` threads; the frame never depends on their number. */
bool epd_pipeline_run(const struct epd_pipeline *pipeline, const struct epd_image_source *source,
                      uint32_t threads, struct epd_conversion *result, struct epd_error *error);

#endif
