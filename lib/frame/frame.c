/* SPDX-License-Identifier: MIT */
#include "lib/frame/frame.h"

#include <stdlib.h>
#include <string.h>

struct epd_frame *epd_frame_new(uint32_t width, uint32_t height, struct epd_error *error)
{
    if (width < 1 || height < 1 || width > EPD_MAX_FRAME_SIDE || height > EPD_MAX_FRAME_SIDE) {
        epd_error_set(error, EPD_ERROR_USAGE, "a frame cannot be %ux%u; each side is 1 to %d",
                      width, height, EPD_MAX_FRAME_SIDE);
        return NULL;
    }
    const size_t pixels = (size_t)width * height;
    struct epd_frame *frame = epd_alloc(1, sizeof *frame + pixels, error);
    if (!frame)
        return NULL;
    frame->width = width;
    frame->height = height;
    memset(frame->inks, EPD_INK_WHITE, pixels);
    return frame;
}

void epd_frame_free(struct epd_frame *frame)
{
    free(frame);
}

uint32_t epd_frame_width(const struct epd_frame *frame)
{
    return frame->width;
}

uint32_t epd_frame_height(const struct epd_frame *frame)
{
    return frame->height;
}

uint8_t *epd_frame_inks(struct epd_frame *frame)
{
    return frame->inks;
}

static size_t pixel_count(const struct epd_frame *frame)
{
    return (size_t)frame->width * frame->height;
}

struct epd_frame *epd_frame_copy(const struct epd_frame *frame, struct epd_error *error)
{
    const size_t size = sizeof *frame + pixel_count(frame);
    struct epd_frame *copy = epd_alloc(size, 1, error);
    return copy ? memcpy(copy, frame, size) : NULL;
}

bool epd_frames_equal(const struct epd_frame *a, const struct epd_frame *b)
{
    return a->width == b->width && a->height == b->height &&
           memcmp(a->inks, b->inks, pixel_count(a)) == 0;
}

bool epd_frame_check_inks(const struct epd_frame *frame, const struct epd_palette *palette,
                          struct epd_error *error)
{
    bool allowed[UINT8_MAX + 1] = {false};
    for (size_t ink = 0; ink < EPD_INK_COUNT; ink++)
        allowed[ink] = !palette || epd_palette_find(palette, (enum epd_ink)ink) >= 0;
    for (size_t i = 0; i < pixel_count(frame); i++)
        if (!allowed[frame->inks[i]])
            return epd_fail(error, EPD_ERROR_USAGE, "pixel (%zu,%zu) is %u, which is no ink%s",
                            i % frame->width, i / frame->width, frame->inks[i],
                            palette ? " of this panel" : "");
    return true;
}

void epd_frame_fill(struct epd_frame *frame, struct epd_rect area, enum epd_ink ink)
{
    if (area.x >= frame->width || area.y >= frame->height)
        return;
    const uint32_t width = EPD_MIN(area.width, frame->width - area.x);
    const uint32_t height = EPD_MIN(area.height, frame->height - area.y);
    for (uint32_t y = area.y; y < area.y + height; y++)
        memset(frame->inks + (size_t)y * frame->width + area.x, (int)ink, width);
}
