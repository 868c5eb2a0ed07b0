/* SPDX-License-Identifier: MIT */
/* Windows and RAM writes, against what GxEPD2 and Waveshare's drivers send for the same area. */
#include <stdio.h>
#include <stdlib.h>

#include "lib/panel/ram.h"
#include "tests/support/panels.h"

static const struct epd_action window = {.kind = EPD_ACTION_WINDOW};
static const struct epd_action window_01 = {
    .kind = EPD_ACTION_WINDOW, .has_last_byte = true, .last_byte = 0x01};

/* x 16..55 and y 24..55, at one bit a pixel. */
static const struct epd_rect drivers_area = {2, 24, 5, 32};

/* The old picture is black, and each byte of the new one is its place in the row. */
static void assert_sent(const char *name, struct epd_action action, struct epd_rect area,
                        const char *expected)
{
    struct epd_error error;
    struct epd_panel *panel = open_panel(name, NULL);
    const size_t size = epd_panel_ram_size(panel);
    const size_t row_bytes = epd_layout_row_bytes(&epd_panel_mode(panel)->layout, panel->width);
    uint8_t *rasters = epd_alloc(2, size, &error);
    for (size_t i = 0; i < size; i++)
        rasters[i] = (uint8_t)(i % row_bytes);
    struct epd_script script = {0};
    const struct epd_ram_picture picture = {panel, rasters, rasters + size, area};
    cr_assert(epd_ram_add(&picture, &action, &script, &error));
    assert_notation(&script, expected);
    epd_script_release(&script);
    free(rasters);
    epd_panel_free(panel);
}

static struct epd_action write_plane(uint8_t opcode, const char *plane)
{
    struct epd_action action = {.kind = EPD_ACTION_WRITE, .opcode = opcode};
    snprintf(action.name, sizeof action.name, "%s", plane);
    return action;
}

Test(ram, each_controller_takes_a_window_in_its_own_form)
{
    assert_sent("GDEW0102T4", window_01, drivers_area, "90: 10 37 18 37 01");
    assert_sent("GDEW029T5D", window_01, drivers_area, "90: 10 37 00 18 00 37 01");
    assert_sent("GDEY075T7", window_01, drivers_area, "90: 00 10 00 37 00 18 00 37 01");
    assert_sent("GDEW027W3", window, drivers_area, "16: 00 10 00 18 00 28 00 20");
    assert_sent("GDEH0576T81", window_01, (struct epd_rect){4, 24, 10, 32},
                "83: 00 10 00 37 00 18 00 37 01");
}

Test(ram, the_window_follows_the_wiring_of_the_glass)
{
    assert_sent("GDEQ0426T82", window, drivers_area, "11: 01; 44: 10 00 37 00; 45: C7 01 A8 01");
    assert_sent("GDEY029T71H", window, drivers_area, "11: 03; 44: 03 07; 45: 18 00 37 00");
    /* 688 gates scanned backward: the driver starts at row 2af too. */
    assert_sent("waveshare-7in5b-hd", window, (struct epd_rect){0, 0, 110, 528},
                "11: 01; 44: 00 00 6F 03; 45: AF 02 A0 00");
}

Test(ram, two_controllers_each_get_their_part_and_no_more)
{
    assert_sent("waveshare-5in79", window, (struct epd_rect){0, 0, 99, 272},
                "11: 01; 44: 00 31; 45: 0F 01 00 00; 91: 00; C4: 31 00; C5: 0F 01 00 00");
    assert_sent("GDEY0579T93", window, drivers_area, "91: 03; C4: 02 06; C5: 18 00 37 00");
    assert_sent("waveshare-5in79", write_plane(0x24, "bw"), (struct epd_rect){48, 0, 3, 1},
                "4E: 30; 4F: 0F 01; 24: 30 31; CE: 31; CF: 0F 01; A4: 31 32");
    assert_sent(
        "GDEM1085T51", window_01, (struct epd_rect){84, 0, 2, 2},
        "first; 90: 02 A0 02 A7 00 00 00 01 01; second; 90: 00 00 00 07 00 00 00 01 01; both");
    assert_sent("waveshare-5in79g", write_plane(0x10, "pixels"), (struct epd_rect){98, 0, 2, 1},
                "A2: 01; 10: 63; A2: 02; 10: 62; A2: 00");
}

Test(ram, some_controllers_take_pixels_widened_or_behind_a_header)
{
    const struct epd_rect area = {5, 3, 2, 1};
    assert_sent("GDEW0154Z04", write_plane(0x10, "bw"), area, "10: 00 33 00 3C");
    assert_sent("GDEW027W3", write_plane(0x15, "bw"), area, "15: 00 28 00 03 00 10 00 01 05 06");

    /* Two white pixels that were black: code 1 each. */
    struct epd_action with_old = write_plane(0x10, "pixels");
    with_old.with_old = true;
    assert_sent("GDEH0576T81", with_old, (struct epd_rect){0x0f, 0, 1, 1}, "10: 05");
}
