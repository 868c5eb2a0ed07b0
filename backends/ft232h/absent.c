/* SPDX-License-Identifier: MIT */
/* Built in place of the rest of this folder by `make USB=no`. */
#include "backends/bench.h"
#include "backends/ft232h/adapter.h"

bool epd_adapter_list(struct epd_buffer *text, struct epd_error *error)
{
    (void)text;
    return epd_fail(error, EPD_ERROR_DEVICE,
                    "this build has no USB support; use -b sim, or build again without USB=no");
}

static bool list(const struct epd_bench *bench, struct epd_buffer *text, struct epd_error *error)
{
    (void)bench;
    return epd_adapter_list(text, error);
}

static void *refuse(const struct epd_bench *bench, struct epd_error *error)
{
    (void)bench;
    epd_adapter_list(NULL, error);
    return NULL;
}

const struct epd_backend_ops epd_ft232h_backend = {
    .name = "ft232h", .drives_hardware = true, .open = refuse, .list = list};
