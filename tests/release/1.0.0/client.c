/* SPDX-License-Identifier: MIT */
/* Calls each function and sets each option of the epd.h beside it, and prints the RAM bytes. */
#include <stdio.h>
#include <stdlib.h>

#include "epd.h"

static struct epd_error error;

#define CHECK(call) \
    ((call) ? (void)0 : (fprintf(stderr, "%s: %s\n", #call, error.message), exit(1)))
#define SET(object, ...)                                                            \
    for (const char *const *at = (const char *[]){__VA_ARGS__, NULL}; *at; at += 2) \
    CHECK(epd_##object##_set(object, at[0], at[1], &error))

static void set_each_option(void)
{
    struct epd_panel *panel = epd_panel_open("gdem029e97", &error);
    struct epd_converter *converter = epd_converter_new(&error);
    struct epd_backend *backend = epd_backend_new("ft232h", &error);
    CHECK(panel && converter && backend);
    SET(panel, "mode", "partial", "entry-mode", "3", "inks", "101010,e0e0e0", "lut",
        "gdem029e97-b1", "full-every", "5");
    SET(converter, "rotate", "90", "flip", "h", "fit", "cover", "background", "black", "dither",
        "bayer", "map", "ff0000=black", "gamma", "1.2", "brightness", "0.9", "contrast", "1.1",
        "saturation", "0", "size", "8x2", "jobs", "1");
    SET(backend, "device", "0", "pins", "cs=C0", "speed", "1MHz", "busy-timeout", "60",
        "three-wire", "yes", "allow-otp", "no");
    CHECK(!epd_panel_set(panel, "mode", "none", &error) && error.status == EPD_ERROR_USAGE);

    static const char image[] = "P1 2 1 1 1\n";
    struct epd_frame *icon = epd_convert_memory(converter, panel, image, sizeof image - 1, &error);
    CHECK(icon && epd_frame_width(icon) == 8 && epd_frame_height(icon) == 2);
    CHECK(!epd_convert_file(converter, panel, "none", &error) && error.status == EPD_ERROR_DATA);
    epd_frame_free(icon);
    epd_backend_free(backend);
    epd_converter_free(converter);
    epd_panel_free(panel);
}

static void dump(const char *name, const char *path, const struct epd_panel *panel,
                 const struct epd_script *script)
{
    struct epd_backend *backend = epd_backend_new(name, &error);
    CHECK(backend && epd_backend_set(backend, "output", path, &error));
    CHECK(epd_backend_play(backend, panel, script, &error) && !epd_backend_glass(backend));
    epd_backend_free(backend);
}

static void play(const struct epd_panel *panel, const struct epd_frame *frame)
{
    struct epd_frame *blank =
        epd_frame_new(epd_panel_width(panel), epd_panel_height(panel), &error);
    CHECK(blank && epd_frame_inks(blank)[0] == EPD_INK_WHITE);
    const struct epd_frame *frames[] = {blank, frame};
    struct epd_script *planned = epd_script_plan(panel, frames, 2, &error);
    CHECK(planned);
    dump("vcd", "trace.vcd", panel, planned);
    dump("hex", "dump.epd", panel, planned);

    struct epd_script *loaded = epd_script_load("dump.epd", &error);
    struct epd_backend *sim = epd_backend_new("sim", &error);
    CHECK(loaded && sim && epd_backend_play(sim, panel, loaded, &error));
    CHECK(epd_frame_save_png(epd_backend_glass(sim), "glass.png", &error));
    epd_backend_interrupt(sim);
    epd_backend_free(sim);
    epd_script_free(loaded);
    epd_script_free(planned);
    epd_frame_free(blank);
}

int main(void)
{
    set_each_option();
    struct epd_panel *panel = epd_panel_open("GDEM0213U23", &error);
    struct epd_converter *converter = epd_converter_new(&error);
    CHECK(panel && converter);
    struct epd_frame *frame = epd_convert_file(converter, panel, "label.ppm", &error);
    CHECK(frame);
    const uint8_t *inks = epd_frame_inks(frame);
    CHECK(inks[0] == EPD_INK_BLACK && inks[37] == EPD_INK_WHITE && inks[74] == EPD_INK_RED);

    uint8_t ram[8000];
    CHECK(epd_panel_ram_size(panel) == sizeof ram && epd_panel_pack(panel, frame, ram, &error));
    fwrite(ram, 1, sizeof ram, stdout);
    play(panel, frame);
    epd_frame_free(frame);
    epd_converter_free(converter);
    epd_panel_free(panel);
    return 0;
}
