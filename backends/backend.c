/* SPDX-License-Identifier: MIT */
/* Choosing a backend and its options. */
#include "backends/backend.h"

#include <stdlib.h>

#include "backends/runner.h"
#include "backends/wire.h"
#include "lib/base/value.h"

static const struct epd_backend_ops *const backends[] = {
    &epd_ft232h_backend,
    &epd_hex_backend,
    &epd_sim_backend,
    &epd_vcd_backend,
};

struct epd_backend *epd_backend_new(const char *name, struct epd_error *error)
{
    const char *names[EPD_COUNT(backends)];
    for (size_t i = 0; i < EPD_COUNT(backends); i++)
        names[i] = backends[i]->name;
    size_t index;
    if (!epd_parse_choice(name, names, EPD_COUNT(names), &index, error))
        return NULL;
    struct epd_backend *backend = epd_alloc(1, sizeof *backend, error);
    if (backend) {
        backend->ops = backends[index];
        backend->bench.pins = epd_pins_default();
    }
    return backend;
}

void epd_backend_free(struct epd_backend *backend)
{
    if (!backend)
        return;
    epd_backend_close(backend);
    epd_frame_free(backend->glass);
    free(backend->bench.output);
    free(backend->bench.device);
    free(backend);
}

static bool replace_text(char **text, const char *value, struct epd_error *error)
{
    char *copy = epd_strdup(value, error);
    if (!copy)
        return false;
    free(*text);
    *text = copy;
    return true;
}

static bool set_speed(struct epd_bench *bench, const char *value, struct epd_error *error)
{
    uint32_t hertz;
    if (!epd_parse_frequency(value, &hertz, error))
        return false;
    if (hertz < EPD_MIN_CLOCK_HZ)
        return epd_fail(error, EPD_ERROR_USAGE,
                        "%u Hz is below the lowest clock, %dkHz; add the unit, as in 4MHz", hertz,
                        EPD_MIN_CLOCK_HZ / 1000);
    bench->speed_hz = hertz;
    return true;
}

static bool set_busy_timeout(struct epd_bench *bench, const char *value, struct epd_error *error)
{
    uint32_t microseconds;
    if (!epd_parse_seconds(value, &microseconds, error))
        return false;
    if (microseconds == 0)
        return epd_fail(error, EPD_ERROR_USAGE, "the timeout must be more than 0 seconds");
    bench->busy_timeout_us = microseconds;
    return true;
}

bool epd_backend_set(struct epd_backend *backend, const char *option, const char *value,
                     struct epd_error *error)
{
    enum option { OUTPUT, DEVICE, PINS, SPEED, BUSY_TIMEOUT, THREE_WIRE, ALLOW_OTP };
    static const char *const names[] = {"output",       "device",     "pins",     "speed",
                                        "busy-timeout", "three-wire", "allow-otp"};
    size_t index;
    if (!epd_parse_choice(option, names, EPD_COUNT(names), &index, error))
        return false;
    struct epd_bench *bench = &backend->bench;
    switch ((enum option)index) {
    case OUTPUT:
        return replace_text(&bench->output, value, error);
    case DEVICE:
        return replace_text(&bench->device, value, error);
    case PINS:
        return epd_pins_parse(value, &bench->pins, error);
    case SPEED:
        return set_speed(bench, value, error);
    case BUSY_TIMEOUT:
        return set_busy_timeout(bench, value, error);
    case THREE_WIRE:
        return epd_parse_yes_no(value, &bench->three_wire, error);
    case ALLOW_OTP:
        break;
    }
    return epd_parse_yes_no(value, &bench->allow_otp, error);
}

void epd_backend_interrupt(struct epd_backend *backend)
{
    atomic_store(&backend->bench.interrupted, true);
}

struct epd_frame *epd_backend_glass(struct epd_backend *backend)
{
    return backend->glass;
}
