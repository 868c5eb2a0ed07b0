/* SPDX-License-Identifier: MIT */
#include "converters/output/target.h"

#include <stdio.h>
#include <stdlib.h>

#include "lib/base/value.h"

/* Each in the order of struct epd_palette. */
enum ink_set {
    MONO,  /* black, white */
    RED,   /* black, white, red */
    FOUR,  /* black, white, yellow, red */
    SIX,   /* black, white, yellow, red, blue, green */
    GREYS, /* black, white, dark grey, light grey */
};

enum bit_order { TOP_FIRST, LOW_FIRST };

struct row {
    enum epd_target target;
    enum ink_set inks;
    uint8_t bits_per_pixel;
    enum bit_order bit_order;
    uint8_t plane_count;
    uint8_t codes[EPD_MAX_PLANES][EPD_MAX_PALETTE_INKS];
    struct epd_usage usage;
};

#define AREA "^_WIDTH, ^_HEIGHT"
#define GFX_CALL(method, array, colour) "display." method "(0, 0, " array ", " AREA ", " colour ");"
#define GFX_ADVICE "White is not drawn, so fill with it first. setRotation() turns this call."
#define GXEPD2_CALL(method, arrays) \
    "display." method "(" arrays ", 0, 0, " AREA ", false, false, true);"
#define GXEPD2_ADVICE \
    "setRotation() does not turn this call, and x is rounded down to a whole byte."
#define GXEPD2_ICON(array, colour) GFX_CALL("drawInvertedBitmap", array, "GxEPD_" colour)
#define WAVESHARE_CALL(function) "EPD_<model>_" function "((UBYTE *)@);"
#define WAVESHARE_ADVICE \
    "This driver reads plain memory: on AVR and ESP8266, define EPD_FLASH as nothing."
#define WAVESHARE_ICON(array) "Paint_DrawImage(" array ", x, y, " AREA ");"
#define WAVESHARE_COPY "Copy its rows into the frame buffer, at a whole byte."
#define WAVESHARE_ICON_ADVICE                                                                    \
    "That copies the rows into the frame buffer, at a whole byte and unturned. Where GUI_Paint " \
    "lacks it, as on the Raspberry Pi, use memcpy().\n" WAVESHARE_ADVICE
#define LVGL_CALL "lv_image_set_src(lv_image_create(lv_screen_active()), &@);"
#define LVGL_ADVICE \
    "LVGL draws an indexed image through ARGB8888: keep LV_DRAW_SW_SUPPORT_ARGB8888 on."
#define BLIT(buffer, function) buffer ".blit(" function "_framebuffer(), 0, 0)"

/* clang-format off */
static const struct row rows[] = {
    {EPD_TARGET_GXEPD2, MONO, 1, TOP_FIRST, 1, {{0, 1}},
     {.screen = {GXEPD2_CALL("drawImage", "@"), GXEPD2_ADVICE},
      .icon = {GXEPD2_ICON("@", "BLACK"), GFX_ADVICE}}},
    {EPD_TARGET_GXEPD2, RED, 1, TOP_FIRST, 2, {{0, 1, 1}, {1, 1, 0}},
     {.screen = {GXEPD2_CALL("drawImage", "@_bw, @_red"), GXEPD2_ADVICE},
      .icon = {GXEPD2_ICON("@_bw", "BLACK") "\n" GXEPD2_ICON("@_red", "RED"), GFX_ADVICE}}},
    {EPD_TARGET_GXEPD2, FOUR, 2, TOP_FIRST, 1, {{0, 1, 2, 3}},
     {.screen = {GXEPD2_CALL("drawNative", "@, 0"), GXEPD2_ADVICE}}},
    /* Its Spectra 6 driver takes the codes of the seven-colour panels, and translates them. */
    {EPD_TARGET_GXEPD2, SIX, 4, TOP_FIRST, 1, {{0, 1, 5, 4, 3, 2}},
     {.screen = {GXEPD2_CALL("drawNative", "@, 0"), GXEPD2_ADVICE}}},

    {EPD_TARGET_WAVESHARE, MONO, 1, TOP_FIRST, 1, {{0, 1}},
     {.screen = {WAVESHARE_CALL("Display"),
                 WAVESHARE_ADVICE " EPD_7IN5_V2_Display() writes to the array, so give it a copy."},
      .icon = {WAVESHARE_ICON("@"), WAVESHARE_ICON_ADVICE}}},
    {EPD_TARGET_WAVESHARE, RED, 1, TOP_FIRST, 2, {{0, 1, 1}, {1, 1, 0}},
     {.screen = {"EPD_<model>_Display((UBYTE *)@_bw, (UBYTE *)@_red);", WAVESHARE_ADVICE},
      .icon = {"Paint_SelectImage(black);\n" WAVESHARE_ICON("@_bw") "\n"
               "Paint_SelectImage(red);\n" WAVESHARE_ICON("@_red"), WAVESHARE_ICON_ADVICE}}},
    {EPD_TARGET_WAVESHARE, FOUR, 2, TOP_FIRST, 1, {{0, 1, 2, 3}},
     {.screen = {WAVESHARE_CALL("Display"), WAVESHARE_ADVICE},
      .icon = {WAVESHARE_COPY, WAVESHARE_ADVICE}}},
    {EPD_TARGET_WAVESHARE, SIX, 4, TOP_FIRST, 1, {{0, 1, 2, 3, 5, 6}},
     {.screen = {WAVESHARE_CALL("Display"), WAVESHARE_ADVICE},
      .icon = {WAVESHARE_COPY, WAVESHARE_ADVICE}}},
    {EPD_TARGET_WAVESHARE, GREYS, 2, TOP_FIRST, 1, {{0, 3, 1, 2}},
     {.screen = {WAVESHARE_CALL("4GrayDisplay"), WAVESHARE_ADVICE},
      .icon = {WAVESHARE_COPY, WAVESHARE_ADVICE}}},

    {EPD_TARGET_GFX, MONO, 1, TOP_FIRST, 1, {{1, 0}},
     {.screen = {GFX_CALL("drawBitmap", "@", "black"), GFX_ADVICE}}},
    {EPD_TARGET_GFX, RED, 1, TOP_FIRST, 2, {{1, 0, 0}, {0, 0, 1}},
     {.screen = {GFX_CALL("drawBitmap", "@_bw", "black") "\n"
                 GFX_CALL("drawBitmap", "@_red", "red"), GFX_ADVICE}}},

    {EPD_TARGET_XBM, MONO, 1, LOW_FIRST, 1, {{1, 0}},
     {.screen = {GFX_CALL("drawXBitmap", "@", "black") "\n"
                 "or u8g2.drawXBMP(0, 0, " AREA ", @);", NULL}}},
    {EPD_TARGET_XBM, RED, 1, LOW_FIRST, 2, {{1, 0, 0}, {0, 0, 1}},
     {.screen = {GFX_CALL("drawXBitmap", "@_bw", "black") "\n"
                 GFX_CALL("drawXBitmap", "@_red", "red"), GFX_ADVICE}}},

    {EPD_TARGET_LVGL, MONO, 1, TOP_FIRST, 1, {{0, 1}},
     {.screen = {LVGL_CALL, LVGL_ADVICE}, .format = "I1"}},
    {EPD_TARGET_LVGL, RED, 2, TOP_FIRST, 1, {{0, 1, 2}},
     {.screen = {LVGL_CALL, LVGL_ADVICE}, .format = "I2"}},
    {EPD_TARGET_LVGL, FOUR, 2, TOP_FIRST, 1, {{0, 1, 2, 3}},
     {.screen = {LVGL_CALL, LVGL_ADVICE}, .format = "I2"}},
    {EPD_TARGET_LVGL, SIX, 4, TOP_FIRST, 1, {{0, 1, 2, 3, 4, 5}},
     {.screen = {LVGL_CALL, LVGL_ADVICE}, .format = "I4"}},
    {EPD_TARGET_LVGL, GREYS, 2, TOP_FIRST, 1, {{0, 3, 1, 2}},
     {.screen = {LVGL_CALL, LVGL_ADVICE}, .format = "I2"}},

    {EPD_TARGET_MICROPYTHON, MONO, 1, TOP_FIRST, 1, {{0, 1}},
     {.screen = {BLIT("display", "@"), NULL}, .format = "MONO_HLSB"}},
    {EPD_TARGET_MICROPYTHON, RED, 1, TOP_FIRST, 2, {{0, 1, 1}, {1, 1, 0}},
     {.screen = {BLIT("black", "@_bw") "\n" BLIT("red", "@_red"), NULL}, .format = "MONO_HLSB"}},
    {EPD_TARGET_MICROPYTHON, FOUR, 2, LOW_FIRST, 1, {{0, 1, 2, 3}},
     {.screen = {BLIT("display", "@"), NULL}, .format = "GS2_HMSB"}},
    {EPD_TARGET_MICROPYTHON, SIX, 4, TOP_FIRST, 1, {{0, 1, 2, 3, 5, 6}},
     {.screen = {BLIT("display", "@"), NULL}, .format = "GS4_HMSB"}},
    {EPD_TARGET_MICROPYTHON, GREYS, 2, LOW_FIRST, 1, {{0, 3, 1, 2}},
     {.screen = {BLIT("display", "@"), NULL}, .format = "GS2_HMSB"}},
};
/* clang-format on */

static const char *const target_names[] = {"ram", "gxepd2", "waveshare",  "gfx",
                                           "xbm", "lvgl",   "micropython"};

const char *epd_target_name(enum epd_target target)
{
    return target_names[target];
}

bool epd_target_parse(const char *name, enum epd_target *target, struct epd_error *error)
{
    size_t index;
    if (!epd_parse_choice(name, target_names, EPD_COUNT(target_names), &index, error))
        return false;
    *target = (enum epd_target)index;
    return true;
}

static enum ink_set ink_set_of(const struct epd_palette *palette)
{
    if (epd_palette_find(palette, EPD_INK_DARK_GREY) >= 0)
        return GREYS;
    if (epd_palette_find(palette, EPD_INK_BLUE) >= 0)
        return SIX;
    return palette->count == 2 ? MONO : palette->count == 3 ? RED : FOUR;
}

static void apply_row(struct epd_packing *packing, const struct row *row)
{
    static const char *const plane_names[EPD_MAX_PLANES] = {"bw", "red"};
    packing->order = (struct epd_order){.entry_mode = EPD_ENTRY_MODE_RASTER};
    packing->usage = row->usage;
    packing->layout = (struct epd_layout){.bits_per_pixel = row->bits_per_pixel,
                                          .low_bits_first = row->bit_order == LOW_FIRST,
                                          .plane_count = row->plane_count};
    for (size_t plane = 0; plane < EPD_MAX_PLANES; plane++) {
        struct epd_plane_format *format = &packing->layout.planes[plane];
        snprintf(format->name, sizeof format->name, "%s", plane_names[plane]);
        for (size_t i = 0; i < packing->palette->count; i++)
            format->codes[packing->palette->inks[i]] = row->codes[plane][i];
    }
}

static bool fail_inks(const struct epd_packing *packing, struct epd_error *error)
{
    const struct epd_palette *palette = packing->palette;
    epd_error_set(error, EPD_ERROR_USAGE, "the %s target cannot hold the %s's inks",
                  epd_target_name(packing->target), packing->panel->name);
    for (size_t i = 0; i < palette->count; i++)
        epd_error_append(error, "%s%s", i ? ", " : " (", epd_ink_name(palette->inks[i]));
    epd_error_append(error, "); these can: %s", epd_target_name(EPD_TARGET_RAM));
    for (size_t i = 0; i < EPD_COUNT(rows); i++)
        if (rows[i].inks == ink_set_of(palette))
            epd_error_append(error, ", %s", epd_target_name(rows[i].target));
    return false;
}

bool epd_packing_init(struct epd_packing *packing, enum epd_target target,
                      const struct epd_panel *panel, struct epd_error *error)
{
    const struct epd_mode *mode = epd_panel_mode(panel);
    *packing = (struct epd_packing){.target = target,
                                    .panel = panel,
                                    .palette = &mode->palette,
                                    .layout = mode->layout,
                                    .order = panel->order};
    for (size_t i = 0; i < EPD_COUNT(rows); i++) {
        if (rows[i].target == target && rows[i].inks == ink_set_of(&mode->palette)) {
            apply_row(packing, &rows[i]);
            return true;
        }
    }
    return target == EPD_TARGET_RAM || fail_inks(packing, error);
}

bool epd_packing_is_screen(const struct epd_packing *packing, uint32_t width, uint32_t height)
{
    return width == packing->panel->width && height == packing->panel->height;
}

/* Only a whole screen is padded to the width of the RAM. */
static struct epd_layout layout_for(const struct epd_packing *packing, uint32_t width,
                                    uint32_t height)
{
    struct epd_layout layout = packing->layout;
    if (!epd_packing_is_screen(packing, width, height))
        layout.min_row_pixels = 0;
    return layout;
}

size_t epd_packing_row_bytes(const struct epd_packing *packing, uint32_t width, uint32_t height)
{
    const struct epd_layout layout = layout_for(packing, width, height);
    return epd_layout_row_bytes(&layout, width);
}

void epd_packing_pack(const struct epd_packing *packing, const struct epd_frame *frame,
                      struct epd_buffer *planes)
{
    const struct epd_layout layout = layout_for(packing, frame->width, frame->height);
    const size_t size = epd_layout_size(&layout, frame->width, frame->height);
    uint8_t *stream = epd_buffer_extend(planes, 2 * size);
    if (!stream)
        return;
    uint8_t *raster = stream + size;
    epd_pack(&layout, frame, raster);
    epd_order_stream_picture(packing->order, &layout, frame->width, frame->height, raster, stream);
    epd_buffer_truncate(planes, planes->size - size);
}

bool epd_packing_unpack(const struct epd_packing *packing, const uint8_t *planes,
                        struct epd_frame *frame, struct epd_error *error)
{
    const struct epd_layout layout = layout_for(packing, frame->width, frame->height);
    const size_t size = epd_layout_size(&layout, frame->width, frame->height);
    uint8_t *raster = epd_alloc(size, 1, error);
    if (!raster)
        return false;
    epd_order_restore_picture(packing->order, &layout, frame->width, frame->height, planes, raster);
    const bool done = epd_unpack(&layout, packing->palette, raster, frame, error);
    free(raster);
    return done;
}
