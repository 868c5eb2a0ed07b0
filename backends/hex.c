/* SPDX-License-Identifier: MIT */
/* The annotated, replayable script. */
#include <stdlib.h>

#include "backends/dump.h"
#include "lib/script/write.h"

struct hex {
    const struct epd_bench *bench;
    struct epd_buffer text;
};

static void *open_hex(const struct epd_bench *bench, struct epd_error *error)
{
    struct hex *hex = epd_alloc(1, sizeof *hex, error);
    if (hex) {
        hex->bench = bench;
        epd_script_write_header(bench->panel->name, &hex->text);
    }
    return hex;
}

static bool play(void *state, const struct epd_cue *cue, struct epd_error *error)
{
    struct hex *hex = state;
    epd_script_write_step(&cue->step, cue->data, hex->bench->panel->controller, &hex->text);
    return epd_buffer_check(&hex->text, error);
}

static bool flush(void *state, bool last, struct epd_error *error)
{
    (void)last;
    struct hex *hex = state;
    return epd_dump_flush(hex->bench, &hex->text, error);
}

static void close_hex(void *state)
{
    struct hex *hex = state;
    epd_buffer_release(&hex->text);
    free(hex);
}

const struct epd_backend_ops epd_hex_backend = {
    .name = "hex", .open = open_hex, .play = play, .flush = flush, .close = close_hex};
