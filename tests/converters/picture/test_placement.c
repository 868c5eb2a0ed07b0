/* SPDX-License-Identifier: MIT */
#include "tests/converters/pictures.h"

SCRATCH_SUITE(placement);

static struct epd_placement plan(const char *options, struct epd_size screen,
                                 struct epd_size picture)
{
    struct epd_converter *converter = converter_with(options);
    const struct epd_framing framing = epd_converter_framing(converter, screen);
    const struct epd_decoder decoder = {.size = picture, .proportions = picture};
    struct epd_placement placement;
    struct epd_error error;
    cr_assert(epd_placement_plan(&framing, &decoder, &placement, &error), "%s", error.message);
    epd_converter_free(converter);
    return placement;
}

Test(placement, when_auto_turns)
{
    static const struct {
        const char *options;
        struct epd_size screen, picture;
        enum epd_rotate turned;
    } cases[] = {
        {"", {122, 250}, {250, 122}, EPD_ROTATE_90},
        {"", {192, 176}, {176, 192}, EPD_ROTATE_90},
        {"", {960, 680}, {1080, 1350}, EPD_ROTATE_90},
        {"", {128, 296}, {4000, 3000}, EPD_ROTATE_90},
        {"", {192, 176}, {3000, 4000}, EPD_ROTATE_0},
        {"", {128, 296}, {110, 100}, EPD_ROTATE_0},
        {"", {200, 200}, {200, 200}, EPD_ROTATE_0},
        {"", {960, 680}, {4000, 3000}, EPD_ROTATE_0},
        {"rotate=0", {122, 250}, {250, 122}, EPD_ROTATE_0},
        {"size=16x32", {122, 250}, {32, 16}, EPD_ROTATE_0},
        {"size=source", {122, 250}, {250, 122}, EPD_ROTATE_0},
        {"size=source rotate=270", {122, 250}, {250, 122}, EPD_ROTATE_270},
    };
    for (size_t i = 0; i < EPD_COUNT(cases); i++)
        cr_assert_eq(plan(cases[i].options, cases[i].screen, cases[i].picture).turned,
                     cases[i].turned, "case %zu", i);
}

Test(placement, fits_on_a_100x60_screen)
{
    static const struct {
        const char *options;
        struct epd_size picture, scaled;
        struct epd_rect area;
    } cases[] = {
        {"fit=contain", {400, 100}, {100, 25}, {0, 17, 100, 25}},
        {"fit=contain", {10, 10}, {60, 60}, {20, 0, 60, 60}},
        {"fit=contain", {5000, 1}, {100, 1}, {0, 29, 100, 1}},
        {"fit=cover", {400, 100}, {240, 60}, {0, 0, 100, 60}},
        {"fit=cover", {10, 10}, {100, 100}, {0, 0, 100, 60}},
        {"fit=stretch", {10, 10}, {100, 60}, {0, 0, 100, 60}},
        {"fit=none", {400, 10}, {400, 10}, {0, 25, 100, 10}},
        {"size=8x8", {400, 100}, {8, 2}, {0, 3, 8, 2}},
    };
    for (size_t i = 0; i < EPD_COUNT(cases); i++) {
        const struct epd_placement placement =
            plan(cases[i].options, (struct epd_size){100, 60}, cases[i].picture);
        cr_assert_eq(placement.across.scaled, cases[i].scaled.width, "case %zu", i);
        cr_assert_eq(placement.down.scaled, cases[i].scaled.height, "case %zu", i);
        cr_assert_arr_eq(&placement.area, &cases[i].area, sizeof placement.area, "case %zu", i);
    }
}

Test(placement, flips_then_turns_then_crops_the_middle)
{
    static const char *const cases[][2] = {
        {"rotate=90", "a.ppm -rotate 90"},
        {"rotate=180", "a.ppm -rotate 180"},
        {"rotate=270", "a.ppm -rotate 270"},
        {"flip=h", "a.ppm -flop"},
        {"flip=v rotate=90", "a.ppm -flip -rotate 90"},
        {"flip=h rotate=270", "a.ppm -flop -rotate 270"},
        {"fit=none size=10x10", "a.ppm -crop 10x10+13+6"},
        {"fit=none size=10x10 rotate=90", "a.ppm -rotate 90 +repage -crop 10x10+6+13"},
    };
    run_ok("convert " PHOTO " a.ppm");
    for (size_t i = 0; i < EPD_COUNT(cases); i++)
        assert_pictures_match(draw_file("a.ppm", cases[i][0]), magick(cases[i][1]), 0, cases[i][0]);
}
