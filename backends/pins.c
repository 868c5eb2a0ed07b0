/* SPDX-License-Identifier: MIT */
#include "backends/pins.h"

#include <stdlib.h>
#include <string.h>

#include "lib/base/value.h"

enum { FIRST_FREE_PIN = 3 };

static const char *const signal_names[EPD_SIGNAL_COUNT] = {"cs", "dc", "busy", "res", "pwr"};
static const char *const pin_names[] = {"D3", "D4", "D5", "D6", "D7", "C0", "C1",
                                        "C2", "C3", "C4", "C5", "C6", "C7", "none"};

enum { NO_PIN = EPD_COUNT(pin_names) - 1 };

/* BUSY, RES# and PWR avoid D4, which the chip drives whenever it is a serial port. */
struct epd_pins epd_pins_default(void)
{
    return (struct epd_pins){{1 << 3, 1 << 4, 1 << 5, 1 << 6, 1 << 7}};
}

const char *epd_pin_name(const struct epd_pins *pins, enum epd_signal signal)
{
    const uint16_t mask = pins->masks[signal];
    return pin_names[mask ? __builtin_ctz(mask) - FIRST_FREE_PIN : NO_PIN];
}

static bool parse_assignment(char *item, struct epd_pins *pins, bool *named,
                             struct epd_error *error)
{
    const char *name = strsep(&item, "=");
    if (!item)
        return epd_fail(error, EPD_ERROR_USAGE, "'%.80s' lacks an =; write it like busy=C0", name);
    size_t signal;
    size_t pin;
    if (!epd_parse_choice(name, signal_names, EPD_SIGNAL_COUNT, &signal, error) ||
        !epd_parse_choice(item, pin_names, EPD_COUNT(pin_names), &pin, error)) {
        epd_error_append(error, " (the chip fixes SCK on D0 and SDA on D1 and D2)");
        return false;
    }
    if (pin == NO_PIN && signal != EPD_SIGNAL_PWR && signal != EPD_SIGNAL_DC)
        return epd_fail(error, EPD_ERROR_USAGE, "%s needs a pin; only pwr and dc can be none",
                        name);
    pins->masks[signal] = pin == NO_PIN ? 0 : (uint16_t)(1U << (pin + FIRST_FREE_PIN));
    named[signal] = true;
    return true;
}

static bool resolve_clashes(struct epd_pins *pins, const bool *named, struct epd_error *error)
{
    for (size_t a = 0; a < EPD_SIGNAL_COUNT; a++) {
        for (size_t b = a + 1; b < EPD_SIGNAL_COUNT; b++) {
            if (!(pins->masks[a] & pins->masks[b]))
                continue;
            /* Most boards have no PWR, so it gives way unless it was asked for. */
            if (b != EPD_SIGNAL_PWR || named[b])
                return epd_fail(
                    error, EPD_ERROR_USAGE, "%s and %s are both on %s; give each a pin of its own",
                    signal_names[a], signal_names[b], epd_pin_name(pins, (enum epd_signal)a));
            pins->masks[b] = 0;
        }
    }
    return true;
}

bool epd_pins_parse(const char *text, struct epd_pins *pins, struct epd_error *error)
{
    struct epd_pins parsed = epd_pins_default();
    bool named[EPD_SIGNAL_COUNT] = {false};
    char *copy = epd_strdup(text, error);
    bool done = copy != NULL;
    for (char *rest = copy; done && rest;)
        done = parse_assignment(strsep(&rest, ","), &parsed, named, error);
    free(copy);
    if (!done || !resolve_clashes(&parsed, named, error))
        return false;
    *pins = parsed;
    return true;
}
