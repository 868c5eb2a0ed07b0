/* SPDX-License-Identifier: MIT */
/* The public header's questions about backends. */
#include "backends/backend.h"
#include "backends/probe.h"
#include "lib/base/value.h"

static bool write_panel(const struct epd_backend *backend, struct epd_buffer *text,
                        struct epd_error *error)
{
    if (!epd_backend_knows_panel(backend))
        return true;
    struct epd_panel *panel = epd_backend_find_panel(backend, error);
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
    if ((index == DEVICES ? epd_backend_list : write_panel)(backend, &text, error))
        return epd_buffer_take(&text, error);
    epd_buffer_release(&text);
    return NULL;
}

void epd_backend_listen(struct epd_backend *backend, epd_listener *listener, void *context)
{
    backend->bench.audience = (struct epd_audience){listener, context};
}

bool epd_backend_probe(struct epd_backend *backend, const struct epd_panel *panel,
                       struct epd_error *error)
{
    return epd_probe_run(backend, panel, error);
}
