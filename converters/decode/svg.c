/* SPDX-License-Identifier: MIT */
/* SVG, through librsvg. It is drawn once, at the size at which it is shown, and only that part. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "converters/decode/format.h"
#include "converters/decode/svg_document.h"

/* The most that a page without units is taken for. Its area is then within the limit too. */
enum { MAX_UNITLESS_SIDE = 16384 };

struct svg_state {
    struct epd_rsvg *rsvg;
    struct epd_svg_page page;
    uint32_t *pixels;
};

static uint32_t whole_pixels(double length)
{
    return length < UINT32_MAX ? (uint32_t)EPD_MAX(round(length), 1) : UINT32_MAX;
}

static bool measure_page(struct epd_decoder *decoder, struct epd_error *error)
{
    struct svg_state *state = decoder->state;
    struct epd_svg_page *page = &state->page;
    if (!epd_rsvg_stated_page(state->rsvg, page)) {
        const struct epd_svg_page inked = epd_rsvg_inked_page(state->rsvg);
        *page = (struct epd_svg_page){page->width > 0 ? page->width : ceil(inked.width),
                                      page->height > 0 ? page->height : ceil(inked.height)};
        if (!(page->width > 0 && page->height > 0))
            return epd_fail(error, EPD_ERROR_DATA,
                            "the SVG file states no size and draws nothing; give it a viewBox");
        epd_remark(&decoder->remarks.notes,
                   "it states no size, so it is taken to end where its drawing does, at %ux%u; "
                   "give it a viewBox",
                   whole_pixels(page->width), whole_pixels(page->height));
    }
    const double longer = EPD_MAX(page->width, page->height);
    const double scale =
        epd_rsvg_is_unitless(state->rsvg) ? EPD_MIN(MAX_UNITLESS_SIDE / longer, 1) : 1;
    if (!epd_decoder_set_size(decoder, whole_pixels(page->width * scale),
                              whole_pixels(page->height * scale), error))
        return false;
    const double fine = floor(EPD_MAX_IMAGE_SIDE / (longer * scale)) * scale;
    if (fine > 0)
        decoder->proportions =
            (struct epd_size){whole_pixels(page->width * fine), whole_pixels(page->height * fine)};
    return true;
}

static bool open_svg(struct epd_decoder *decoder, struct epd_error *error)
{
    struct svg_state *state = decoder->state;
    decoder->pixel_format = EPD_PIXELS_RGB_ALPHA;
    decoder->scalable = true;
    state->rsvg = epd_rsvg_new(error);
    return state->rsvg &&
           epd_svg_document_load(state->rsvg, decoder->input, &decoder->remarks, error) &&
           measure_page(decoder, error);
}

static double zoom_of(struct epd_axis axis)
{
    return (double)axis.scaled / axis.source;
}

static double start_of(struct epd_axis axis)
{
    return -(axis.skipped * zoom_of(axis) + axis.first);
}

static void cairo_to_rgba(uint32_t *pixels, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        const uint32_t argb = pixels[i];
        const uint8_t rgba[] = {(uint8_t)(argb >> 16), (uint8_t)(argb >> 8), (uint8_t)argb,
                                (uint8_t)(argb >> 24)};
        memcpy(&pixels[i], rgba, sizeof rgba);
    }
    epd_unpremultiply((uint8_t *)pixels, count);
}

static bool start(struct epd_decoder *decoder, struct epd_error *error)
{
    struct svg_state *state = decoder->state;
    const struct epd_size size = decoder->decoded;
    const struct epd_svg_view view = {
        .zoom_x = zoom_of(decoder->across) * decoder->size.width / state->page.width,
        .zoom_y = zoom_of(decoder->down) * decoder->size.height / state->page.height,
        .left = start_of(decoder->across),
        .top = start_of(decoder->down),
    };
    state->pixels = epd_alloc(size.height, decoder->row_bytes, error);
    if (!state->pixels)
        return false;
    struct epd_error cause;
    if (!epd_rsvg_draw(state->rsvg, state->page, view, state->pixels, size, &cause))
        return epd_fail(error, EPD_ERROR_DATA,
                        "librsvg cannot draw it (%s); simplify it, or export it as PNG",
                        cause.message);
    cairo_to_rgba(state->pixels, (size_t)size.width * size.height);
    decoder->pixels = (const uint8_t *)state->pixels;
    return true;
}

static void close_svg(struct epd_decoder *decoder)
{
    struct svg_state *state = decoder->state;
    epd_rsvg_free(state->rsvg);
    free(state->pixels);
}

const struct epd_image_format epd_format_svg = {
    .name = "SVG",
    .max_pixels = EPD_MAX_IMAGE_PIXELS,
    .state_bytes = sizeof(struct svg_state),
    .recognises = epd_may_be_svg,
    .open = open_svg,
    .start = start,
    .close = close_svg,
};
