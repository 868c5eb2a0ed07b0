/* SPDX-License-Identifier: MIT */
#include "lib/base/value.h"
#include "tests/support/support.h"

Test(value, durations_and_frequencies_take_their_units)
{
    static const struct {
        bool (*parse)(const char *, uint32_t *, struct epd_error *);
        const char *text;
        uint32_t expected;
    } cases[] = {
        {epd_parse_duration, "200us", 200},    {epd_parse_duration, "10MS", 10000},
        {epd_parse_duration, "1.5s", 1500000}, {epd_parse_duration, "3600s", 3600000000},
        {epd_parse_seconds, ".25", 250000},    {epd_parse_frequency, "2.5MHz", 2500000},
        {epd_parse_frequency, "500k", 500000}, {epd_parse_frequency, "4000000", 4000000},
    };
    for (size_t i = 0; i < EPD_COUNT(cases); i++) {
        uint32_t value = 0;
        struct epd_error error;
        cr_assert(cases[i].parse(cases[i].text, &value, &error), "%s", error.message);
        cr_assert_eq(value, cases[i].expected, "%s", cases[i].text);
    }
}

Test(value, near_misses_are_refused)
{
    static const char *const texts[] = {"",      "-1s", "1e3s", "1.2.3s", "s",
                                        "3601s", "5 s", "0x",   "nan"};
    for (size_t i = 0; i < EPD_COUNT(texts); i++) {
        uint32_t a, b;
        uint8_t byte;
        double real;
        struct epd_rgb colour;
        struct epd_error error;
        cr_assert_not(epd_parse_seconds(texts[i], &a, &error) ||
                          epd_parse_frequency(texts[i], &a, &error) ||
                          epd_parse_uint(texts[i], 0, 9999, &a, &error) ||
                          epd_parse_real(texts[i], -10, 10, &real, &error) ||
                          epd_parse_byte(texts[i], &byte, &error) ||
                          epd_parse_size(texts[i], 100, &a, &b, &error) ||
                          epd_rgb_parse(texts[i], &colour, &error),
                      "'%s'", texts[i]);
        cr_assert_eq(error.status, EPD_ERROR_USAGE);
    }
}

Test(value, colours_are_hex_or_ink_names)
{
    static const char *const texts[] = {"ffff00", "#FFFF00", "ff0", "Yellow"};
    for (size_t i = 0; i < EPD_COUNT(texts); i++) {
        struct epd_rgb colour = {0};
        struct epd_error error;
        cr_assert(epd_rgb_parse(texts[i], &colour, &error));
        cr_assert(colour.r == 255 && colour.g == 255 && colour.b == 0, "%s", texts[i]);
    }
}
