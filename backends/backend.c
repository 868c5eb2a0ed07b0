/* SPDX-License-Identifier: MIT */
/* Choosing a backend and its options. */
#include "backends/backend.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "backends/wire.h"
#include "lib/base/value.h"

static const struct epd_backend_ops *const backends[] = {
    &epd_ft232h_backend, &epd_spi_backend, &epd_hex_backend, &epd_sim_backend, &epd_vcd_backend,
};

struct epd_backend *epd_backend_new_strict(const char *name, struct epd_error *error)
{
    const char *names[EPD_COUNT(backends)];
    for (size_t i = 0; i < EPD_COUNT(backends); i++)
        names[i] = backends[i]->name;
    size_t index;
    if (!epd_parse_choice(name, names, EPD_COUNT(names), &index, error))
        return NULL;
    struct epd_backend *backend = epd_alloc(1, sizeof *backend, error);
    if (backend)
        backend->ops = backends[index];
    return backend;
}

/* The parentheses keep the header's macro away. */
struct epd_backend *(epd_backend_new)(const char *name, struct epd_error *error)
{
    struct epd_backend *backend = epd_backend_new_strict(name, error);
    if (backend)
        backend->warns_of_unused = true;
    return backend;
}

void epd_backend_close(struct epd_backend *backend)
{
    if (backend->state)
        backend->ops->close(backend->state);
    backend->state = NULL;
    backend->bench.panel = NULL;
    epd_script_release(&backend->shutdown);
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

static bool set_output(struct epd_backend *backend, const char *value, struct epd_error *error)
{
    backend->glasses_kept = 0;
    return epd_replace_text(&backend->bench.output, value, error);
}

static bool set_device(struct epd_backend *backend, const char *value, struct epd_error *error)
{
    return epd_replace_text(&backend->bench.device, value, error);
}

static bool set_board(struct epd_backend *backend, const char *value, struct epd_error *error)
{
    const struct epd_board *board = epd_board_find(value, error);
    if (board)
        backend->bench.board = board;
    return board != NULL;
}

static bool set_pins(struct epd_backend *backend, const char *value, struct epd_error *error)
{
    return epd_pins_parse(value, backend->ops->pin_style, &backend->bench.pin_changes, error);
}

static bool set_speed(struct epd_backend *backend, const char *value, struct epd_error *error)
{
    uint32_t hertz;
    if (!epd_parse_frequency(value, &hertz, error))
        return false;
    if (hertz < EPD_MIN_CLOCK_HZ)
        return epd_fail(error, EPD_ERROR_USAGE,
                        "%u Hz is below the lowest clock, %dkHz; add the unit, as in 4MHz", hertz,
                        EPD_MIN_CLOCK_HZ / 1000);
    backend->bench.speed_hz = hertz;
    return true;
}

static bool set_timeout(struct epd_backend *backend, const char *value, struct epd_error *error)
{
    uint32_t microseconds;
    if (!epd_parse_seconds(value, &microseconds, error))
        return false;
    if (microseconds == 0)
        return epd_fail(error, EPD_ERROR_USAGE, "the timeout must be more than 0 seconds");
    backend->bench.busy_timeout_us = microseconds;
    return true;
}

static bool set_three_wire(struct epd_backend *backend, const char *value, struct epd_error *error)
{
    return epd_parse_yes_no(value, &backend->bench.three_wire, error);
}

static bool set_allow_otp(struct epd_backend *backend, const char *value, struct epd_error *error)
{
    return epd_parse_yes_no(value, &backend->bench.allow_otp, error);
}

static bool set_unused(struct epd_backend *backend, const char *value, struct epd_error *error)
{
    return epd_parse_fail_or_warn(value, &backend->warns_of_unused, error);
}

static const struct option {
    const char *name;
    const char *backends; /* those that it applies to; NULL for all */
    bool (*set)(struct epd_backend *backend, const char *value, struct epd_error *error);
} options[] = {
    {"output", "sim, hex and vcd", set_output},
    {"device", "ft232h and spi", set_device},
    {"board", "spi", set_board},
    {"pins", "ft232h, spi and vcd", set_pins},
    {"speed", "ft232h, spi and vcd", set_speed},
    {"busy-timeout", "ft232h, spi, sim and hex", set_timeout},
    {"three-wire", "ft232h, spi and vcd", set_three_wire},
    {"allow-otp", NULL, set_allow_otp},
    {"unused", NULL, set_unused},
};

/* The value is still checked, on a backend that is then thrown away. */
static bool pass_over(const struct epd_backend *backend, const struct option *option,
                      const char *value, struct epd_error *error)
{
    struct epd_backend *spare = epd_backend_new(backend->ops->name, error);
    const bool valid = spare && option->set(spare, value, error);
    epd_backend_free(spare);
    if (valid)
        epd_tell_note(&backend->bench.audience, "--%s has no effect on -b %s; leave it out",
                      option->name, backend->ops->name);
    return valid;
}

bool epd_backend_set(struct epd_backend *backend, const char *option, const char *value,
                     struct epd_error *error)
{
    const char *names[EPD_COUNT(options)];
    for (size_t i = 0; i < EPD_COUNT(options); i++)
        names[i] = options[i].name;
    size_t index;
    if (!epd_parse_choice(option, names, EPD_COUNT(names), &index, error))
        return false;
    const struct option *row = &options[index];
    if (!row->backends || strstr(row->backends, backend->ops->name) ||
        (row->set == set_three_wire && strcasecmp(value, "no") == 0))
        return row->set(backend, value, error);
    if (backend->warns_of_unused)
        return pass_over(backend, row, value, error);
    return epd_fail(error, EPD_ERROR_USAGE, "'%s' does not apply to the %s backend, only to %s",
                    row->name, backend->ops->name, row->backends);
}

static bool list_devices(const struct epd_backend *backend, struct epd_buffer *text,
                         struct epd_error *error)
{
    if (!backend->ops->list)
        return epd_fail(error, EPD_ERROR_USAGE,
                        "the %s backend has no devices; choose ft232h or spi", backend->ops->name);
    return backend->ops->list(&backend->bench, text, error);
}

static bool name_panel(const struct epd_backend *backend, struct epd_buffer *text,
                       struct epd_error *error)
{
    if (!backend->bench.board || !backend->bench.board->has_eeprom)
        return true;
    struct epd_panel *panel = backend->ops->find_panel(error);
    if (!panel)
        return false;
    epd_buffer_append_text(text, panel->name);
    epd_panel_free(panel);
    return true;
}

char *epd_backend_get(const struct epd_backend *backend, const char *property,
                      struct epd_error *error)
{
    enum property { KIND, DEVICES, PANEL };
    static const char *const names[] = {"kind", "devices", "panel"};
    size_t index;
    if (!epd_parse_choice(property, names, EPD_COUNT(names), &index, error))
        return NULL;
    const struct epd_backend_ops *ops = backend->ops;
    if (index == KIND)
        return epd_strdup(ops->drives_hardware ? "hardware"
                          : ops->glass         ? "simulator"
                                               : "dump",
                          error);
    struct epd_buffer text = {0};
    if ((index == DEVICES ? list_devices : name_panel)(backend, &text, error))
        return epd_buffer_take(&text, error);
    epd_buffer_release(&text);
    return NULL;
}

void epd_backend_listen(struct epd_backend *backend, epd_listener *listener, void *context)
{
    backend->bench.audience = (struct epd_audience){listener, context};
}

void epd_backend_interrupt(struct epd_backend *backend)
{
    atomic_store(&backend->bench.interrupted, true);
}

struct epd_frame *epd_backend_glass(struct epd_backend *backend)
{
    return backend->glass;
}
