/* SPDX-License-Identifier: MIT */
#include "converters/output/snippet.h"

#include <string.h>

#include "converters/output/arrays.h"
#include "converters/output/word.h"
#include "lib/controller/commands.h"
#include "lib/panel/plan.h"

#define AREA "^_WIDTH, ^_HEIGHT"
#define ANY_MODEL "EPD_<model>"

struct scribe {
    struct epd_snippet *snippet;
    const struct epd_document *document;
    const struct epd_packing *packing;
    struct epd_arrays arrays;
    bool icon;      /* the picture is not a whole screen */
    bool refreshed; /* by the actions described so far */
};

/* Appends code, in which @ stands for the picture's name and ^ for its capitals. */
static void put(struct scribe *scribe, const char *pattern)
{
    epd_identifier_expand(pattern, &scribe->document->assets->name, &scribe->snippet->draw);
}

static void put_array(struct scribe *scribe, const char *before, size_t plane, const char *after)
{
    put(scribe, before);
    put(scribe, plane < scribe->arrays.count ? scribe->arrays.at[plane].pattern : "NULL");
    put(scribe, after);
}

static void put_arguments(struct scribe *scribe, const char *cast)
{
    for (size_t plane = 0; plane < scribe->arrays.count; plane++)
        put_array(scribe, cast, plane, plane + 1 < scribe->arrays.count ? ", " : "");
}

static void note(struct scribe *scribe, const char *text)
{
    epd_buffer_printf(&scribe->snippet->notes, "%s\n", text);
}

static void say_sleep(struct scribe *scribe, const char *text)
{
    epd_buffer_append_text(&scribe->snippet->sleep, text);
}

/* The ink that a plane of one bit marks. */
static enum epd_ink ink_of(const struct scribe *scribe, size_t plane)
{
    return plane == 0 ? EPD_INK_BLACK : scribe->packing->palette->inks[2];
}

/* One of Adafruit GFX's calls for each plane. `colour` is a pattern for the ink's name. */
static void put_masks(struct scribe *scribe, const char *call, const char *colour)
{
    for (size_t plane = 0; plane < scribe->arrays.count; plane++) {
        struct epd_identifier ink = {""};
        strncat(ink.text, epd_ink_name(ink_of(scribe, plane)), sizeof ink.text - 1);
        put(scribe, call);
        put_array(scribe, "(0, 0, ", plane, ", " AREA ", ");
        epd_identifier_expand(colour, &ink, &scribe->snippet->draw);
        put(scribe, ");\n");
    }
}

/* ---- The controller itself ---- */

static bool describe_write(void *context, const struct epd_action *action, struct epd_error *error)
{
    (void)error;
    struct scribe *scribe = context;
    struct epd_buffer *draw = &scribe->snippet->draw;
    scribe->refreshed = scribe->refreshed || action->kind == EPD_ACTION_REFRESH;
    if (action->kind != EPD_ACTION_FILL && action->kind != EPD_ACTION_WRITE)
        return true;
    const struct epd_controller *controller = scribe->packing->panel->controller;
    epd_buffer_printf(draw, "%s command 0x%02x%s, then ",
                      scribe->refreshed ? "After the refresh, send" : "Send", action->opcode,
                      epd_command_writes_window(controller, action->opcode) ? " and the window"
                                                                            : "");
    if (action->kind == EPD_ACTION_FILL)
        epd_buffer_printf(draw, "a plane of 0x%02x bytes", action->fill_byte);
    else
        put_array(scribe, "", (size_t)epd_layout_find_plane(&scribe->packing->layout, action->name),
                  action->inverted ? " with every bit flipped" : "");
    const bool doubled = controller->doubles_first_ram && action->opcode == UC_WRITE_RAM_1;
    put(scribe, doubled ? ", each bit twice.\n" : ".\n");
    return true;
}

static void describe_sleep(struct scribe *scribe)
{
    const struct epd_panel *panel = scribe->packing->panel;
    struct epd_buffer *text = &scribe->snippet->sleep;
    struct epd_script script = {0};
    struct epd_error error;
    const bool planned = epd_plan_sequence(panel, EPD_SEQUENCE_POWER_OFF, &script, &error) &&
                         epd_plan_sequence(panel, EPD_SEQUENCE_SLEEP, &script, &error);
    say_sleep(scribe, "When the refresh is over");
    for (size_t i = 0; planned && i < epd_script_length(&script); i++) {
        const struct epd_step *step = epd_script_step(&script, i);
        if (step->kind == EPD_STEP_WAIT)
            say_sleep(scribe, ", wait for BUSY");
        else if (step->kind == EPD_STEP_DELAY)
            epd_buffer_printf(text, ", wait %u ms", EPD_DIV_ROUND_UP(step->time_us, 1000));
        if (step->kind != EPD_STEP_COMMAND)
            continue;
        epd_buffer_printf(text, ", send command 0x%02x%s", step->opcode, step->size ? " with" : "");
        for (size_t k = 0; k < step->size; k++)
            epd_buffer_printf(text, " 0x%02x", epd_script_data(&script, step)[k]);
    }
    say_sleep(scribe, ".");
    text->failed = text->failed || !planned; /* a panel that opened lacks only memory */
    epd_script_release(&script);
}

static void write_ram(struct scribe *scribe)
{
    const struct epd_panel *panel = scribe->packing->panel;
    if (scribe->icon)
        put(scribe, "Set the controller's RAM window to its area.\n");
    struct epd_error never; /* describe_write() does not fail */
    epd_panel_walk(panel, epd_mode_name(panel->mode), describe_write, scribe, &never);
    if (panel->glass.pair != EPD_PAIR_NONE)
        put(scribe, "There are two controllers, and each is sent its half of every row.\n");
    if (!scribe->icon)
        put(scribe, "epd-convert -f script lists the commands before and after.");
    describe_sleep(scribe);
}

static void write_player(struct scribe *scribe)
{
    struct epd_buffer *draw = &scribe->snippet->draw;
    const bool pair = epd_panel_chip_selects(scribe->packing->panel) > 1;
    epd_identifier_expand(pair ? "epd_play_pair(&board, select_chips, @_script"
                               : "epd_play(&board, @_script",
                          &scribe->document->name, draw);
    for (size_t plane = 0; plane < EPD_MAX_PLANES; plane++)
        put_array(scribe, ", ", plane, "");
    epd_buffer_printf(draw,
                      ");\nwith epd_player.h, in SPI mode 0 at up to %u kHz. It returns with the "
                      "panel asleep.",
                      scribe->packing->panel->max_clock_hz / 1000);
}

/* ---- Libraries ---- */

/* Not drawImage(), which is the partial update, and leaves the high voltage on. */
static void write_gxepd2(struct scribe *scribe)
{
    const char *driver = scribe->packing->driver;
    const bool native = scribe->packing->layout.bits_per_pixel > 1;
    if (scribe->icon && !native) {
        put(scribe, "display.setFullWindow();\ndisplay.firstPage();\ndo {\n");
        put_masks(scribe, "    display.drawInvertedBitmap", "GxEPD_^");
        put(scribe, "} while (display.nextPage());\n");
        note(scribe, "White is not drawn. setRotation() turns this call.");
    } else {
        put(scribe, native ? "display.writeNative(" : "display.writeImage(");
        put_arguments(scribe, "");
        put(scribe, native ? ", NULL" : "");
        put(scribe, ", 0, 0, " AREA ", false, ");
        put(scribe, epd_word_is(epd_next_word(&driver), "mirror_y") ? "true" : "false");
        put(scribe, ", true);\ndisplay.refresh();\n");
        note(scribe,
             "setRotation() does not turn this call, and x is rounded down to a whole byte.");
    }
    put(scribe, "display.hibernate();");
}

/* One step of a panel file's `target waveshare` line, such as Display(@) or Display(copy). */
static void put_waveshare_call(struct scribe *scribe, struct epd_word prefix, struct epd_word step)
{
    const size_t name_length = EPD_MIN(strcspn(step.text, "("), step.length);
    const struct epd_word arguments = {step.text + name_length, step.length - name_length};
    const bool writes = epd_word_is(arguments, "(copy)");
    if (writes && !scribe->icon) {
        put(scribe, "static UBYTE @_copy[sizeof @];\nmemcpy(@_copy, @, sizeof @);\n");
        note(scribe, "This driver writes to its argument, so it gets a copy.");
    }
    struct epd_buffer *draw = &scribe->snippet->draw;
    epd_buffer_printf(draw, "%.*s_%.*s", (int)prefix.length, prefix.text, (int)name_length,
                      step.text);
    if (!writes && !epd_word_is(arguments, "(@)")) {
        epd_buffer_append(draw, arguments.text, arguments.length);
    } else if (scribe->icon) {
        put(scribe, scribe->arrays.count > 1 ? "(black, colour)" : "(buffer)");
    } else if (writes) {
        put(scribe, "(@_copy)");
    } else {
        put(scribe, "(");
        put_arguments(scribe, "(UBYTE *)");
        put(scribe, ")");
    }
    put(scribe, ";\n");
}

static void put_waveshare_icon(struct scribe *scribe)
{
    if (scribe->packing->layout.bits_per_pixel > 1) {
        put(scribe, "Copy its rows into the frame buffer, at a whole byte. Then:\n");
        return;
    }
    for (size_t plane = 0; plane < scribe->arrays.count; plane++) {
        if (scribe->arrays.count > 1)
            put(scribe, plane ? "Paint_SelectImage(colour);\n" : "Paint_SelectImage(black);\n");
        put_array(scribe, "Paint_DrawImage(", plane, ", x, y, " AREA ");\n");
    }
    note(scribe, "That copies the rows into the frame buffer, at a whole byte and unturned. Where "
                 "GUI_Paint lacks it, as on the Raspberry Pi, use memcpy().");
}

static void write_waveshare(struct scribe *scribe)
{
    const char *steps = scribe->packing->driver;
    struct epd_word prefix = epd_next_word(&steps), step = epd_next_word(&steps);
    if (!prefix.length)
        prefix = (struct epd_word){ANY_MODEL, strlen(ANY_MODEL)};
    if (!step.length) {
        steps = scribe->packing->panel->mode == EPD_MODE_GRAY4
                    ? "Init_4GRAY() 4GrayDisplay(@) Sleep()"
                    : "Init() Display(@) Sleep()";
        step = epd_next_word(&steps);
    }
    if (scribe->icon)
        put_waveshare_icon(scribe);
    for (; step.length; step = epd_next_word(&steps))
        put_waveshare_call(scribe, prefix, step);
    note(scribe, "Waveshare's AVR drivers (class Epd) have calls that read the arrays from flash. "
                 "End those with Sleep() too.");
}

static void write_gfx(struct scribe *scribe)
{
    const bool xbm = scribe->packing->target == EPD_TARGET_XBM;
    put_masks(scribe, xbm ? "display.drawXBitmap" : "display.drawBitmap", "@");
    say_sleep(scribe, "With Adafruit_EPD: display.display(true);\n"
                      "With GxEPD2: display.display(); display.hibernate();\n");
    note(scribe, "White is not drawn, so fill with it first. setRotation() turns this call.");
    if (xbm && scribe->arrays.count == 1) {
        put(scribe, "or u8g2.drawXBMP(0, 0, " AREA ", @);");
        say_sleep(scribe, "With U8g2: u8g2.sendBuffer(); u8g2.setPowerSave(1);");
    }
}

static void write_lvgl(struct scribe *scribe)
{
    put(scribe, "lv_image_set_src(lv_image_create(lv_screen_active()), &@);\nlv_refr_now(NULL);");
    say_sleep(scribe, "LVGL never puts a panel to sleep. Have your flush callback call the "
                      "driver's sleep, such as display.hibernate(), after the last area.");
    note(scribe,
         "LVGL draws an indexed image through ARGB8888: keep LV_DRAW_SW_SUPPORT_ARGB8888 on.");
}

static void write_micropython(struct scribe *scribe)
{
    for (size_t plane = 0; plane < scribe->arrays.count; plane++) {
        put(scribe, scribe->arrays.count > 1 ? epd_ink_name(ink_of(scribe, plane)) : "display");
        put_array(scribe, ".blit(", plane, "_framebuffer(), 0, 0)\n");
    }
    say_sleep(scribe, "After the driver's refresh, call its sleep, such as display.sleep().");
}

void epd_snippet_write(struct epd_snippet *snippet, const struct epd_document *document)
{
    static void (*const writers[])(struct scribe *) = {
        [EPD_TARGET_RAM] = write_ram,
        [EPD_TARGET_GXEPD2] = write_gxepd2,
        [EPD_TARGET_WAVESHARE] = write_waveshare,
        [EPD_TARGET_GFX] = write_gfx,
        [EPD_TARGET_XBM] = write_gfx,
        [EPD_TARGET_LVGL] = write_lvgl,
        [EPD_TARGET_MICROPYTHON] = write_micropython,
    };
    const struct epd_packing *packing = &document->recipe->packing;
    const struct epd_frame *frame = document->assets->frame;
    struct scribe scribe = {.snippet = snippet,
                            .document = document,
                            .packing = packing,
                            .arrays = epd_arrays_named(document->recipe),
                            .icon = !epd_packing_is_screen(packing, frame->width, frame->height)};
    if (packing->varied) {
        put(&scribe, "With your own code: --rows or --codes has changed the target's layout.");
        describe_sleep(&scribe);
    } else if (document->recipe->bytecode) {
        write_player(&scribe);
    } else {
        writers[packing->target](&scribe);
    }
}
