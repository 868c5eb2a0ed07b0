/* SPDX-License-Identifier: MIT */
#include "lib/controller/controller.h"

#include "lib/base/value.h"

#define SSD16XX(sources, gates, x_bytes, y_bytes, lut)                                \
    .commands = EPD_COMMANDS_SSD16XX, .max_sources = (sources), .max_gates = (gates), \
    .bits_per_pixel = 1, .x_address_bytes = (x_bytes), .y_address_bytes = (y_bytes),  \
    .lut_bytes = (lut)
#define BOTH_SLEEPS .sleeps_keeping_ram = true, .sleeps_losing_ram = true
#define UC81XX(sources, gates, resolution, shift, polarity)                           \
    .commands = EPD_COMMANDS_UC81XX, .max_sources = (sources), .max_gates = (gates),  \
    .bits_per_pixel = 1, .resolution_bytes = (resolution), .polarity_shift = (shift), \
    .polarity_at_reset = (polarity)
#define COLOUR(sources, gates, bits)                                                 \
    .commands = EPD_COMMANDS_COLOUR, .max_sources = (sources), .max_gates = (gates), \
    .bits_per_pixel = (bits), .resolution_bytes = 4, .polarity_shift = 4, .polarity_at_reset = 1

/* With no datasheet to hand, the limit is what the resolution register's 10 bits can hold. */
enum { ANY_SIZE = 1023 };

static const struct epd_controller controllers[] = {
    {"IL3895", SSD16XX(150, 250, 1, 1, 29), .needs_host_lut = true, .two_passes = true,
     .sleeps_keeping_ram = true},
    {"SSD1675A", SSD16XX(160, 296, 1, 2, 70), .needs_host_lut = true, .ping_pong_byte = 5,
     BOTH_SLEEPS},
    {"SSD1677", SSD16XX(960, 680, 2, 2, 105), .ping_pong_byte = 6, .sleeps_losing_ram = true},
    {"SSD1680", SSD16XX(176, 296, 1, 2, 153), .ping_pong_byte = 6, BOTH_SLEEPS},
    {"SSD1681", SSD16XX(200, 200, 1, 2, 153), .ping_pong_byte = 6, BOTH_SLEEPS},
    {"SSD1683", SSD16XX(400, 300, 1, 2, 227), .ping_pong_byte = 6, BOTH_SLEEPS},
    {"UC8151D", UC81XX(160, 296, 3, 4, 1)},
    /* Inferred: drivers that never send command 50 write 1 for white and 0 for red. */
    {"UC8176", UC81XX(400, 300, 4, 4, 3)},
    {"UC8179", UC81XX(800, 600, 4, 0, 1)},
    {"SSD2677", COLOUR(960, 680, 2)},
    {"JD79660", COLOUR(ANY_SIZE, ANY_SIZE, 2)},
    {"JD79661", COLOUR(ANY_SIZE, ANY_SIZE, 2)},
    {"JD79665", COLOUR(ANY_SIZE, ANY_SIZE, 2)},
    {"JD79667", COLOUR(ANY_SIZE, ANY_SIZE, 2)},
    /* No source names the chip on these panels. */
    {"Spectra6", COLOUR(ANY_SIZE, ANY_SIZE, 4)},
};

const struct epd_controller *epd_controller_find(const char *name, struct epd_error *error)
{
    const char *names[EPD_COUNT(controllers)];
    for (size_t i = 0; i < EPD_COUNT(controllers); i++)
        names[i] = controllers[i].name;
    size_t index;
    return epd_parse_choice(name, names, EPD_COUNT(names), &index, error) ? &controllers[index]
                                                                          : NULL;
}
