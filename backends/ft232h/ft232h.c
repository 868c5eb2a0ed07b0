/* SPDX-License-Identifier: MIT */
/* A real panel, behind an FTDI adapter. */
#include <stdlib.h>

#include "backends/ft232h/adapter.h"
#include "backends/ft232h/busy.h"
#include "backends/ft232h/clock.h"
#include "lib/controller/commands.h"

enum {
    POWER_UP_US = 10000,
    REPLY_TIMEOUT_US = 1000000,
    DELAY_SLICE_US = 100000,
    LONGEST_NEEDED_DELAY_US = 1000000, /* a longer one is for the viewer, and Ctrl-C ends it */
    LARGEST_QUEUE_BYTES = 1 << 20,
};

struct ft232h {
    const struct epd_bench *bench;
    struct epd_mpsse mpsse;
    struct epd_wire wire;
};

static bool delay(struct ft232h *ft, uint32_t microseconds, bool interruptible,
                  struct epd_error *error)
{
    if (!epd_mpsse_settle(&ft->mpsse, error))
        return false;
    for (uint32_t slept = 0; slept < microseconds; slept += DELAY_SLICE_US) {
        if (interruptible && atomic_load(&ft->bench->interrupted))
            break;
        epd_sleep_us(EPD_MIN(microseconds - slept, DELAY_SLICE_US));
    }
    return true;
}

static bool start(void *state, struct epd_error *error)
{
    struct ft232h *ft = state;
    if (!epd_mpsse_start(&ft->mpsse, error))
        return false;
    epd_wire_idle(&ft->wire);
    return delay(ft, POWER_UP_US, false, error);
}

static void close_ft232h(void *state)
{
    struct ft232h *ft = state;
    if (ft->mpsse.ftdi)
        epd_mpsse_stop(&ft->mpsse);
    epd_adapter_close(ft->mpsse.ftdi);
    free(ft);
}

static void warn_of_risks(const struct epd_bench *bench)
{
    const uint16_t *masks = bench->pins.masks;
    if ((masks[EPD_SIGNAL_BUSY] | masks[EPD_SIGNAL_RES] | masks[EPD_SIGNAL_PWR]) & EPD_PIN_D4)
        epd_bench_notice(bench, "the adapter drives D4 whenever epd-push is not running; it is "
                                "safe for cs or dc, but better not used for busy, res or pwr");
    if ((masks[EPD_SIGNAL_CS] | masks[EPD_SIGNAL_RES] | masks[EPD_SIGNAL_PWR]) & EPD_PIN_C7)
        epd_bench_notice(bench, "C7 is pulled low whenever epd-push is not running, which keeps a "
                                "panel from sleeping; better not use it for cs, res or pwr");
    const uint32_t typical_us = epd_panel_mode(bench->panel)->typical_us;
    if (bench->busy_timeout_us && bench->busy_timeout_us < typical_us)
        epd_bench_notice(bench, "a refresh takes about %g s, so this timeout may cut it short",
                         typical_us / 1e6);
}

static void *open_ft232h(const struct epd_bench *bench, struct epd_error *error)
{
    struct ft232h *ft = epd_alloc(1, sizeof *ft, error);
    if (!ft)
        return NULL;
    ft->bench = bench;
    ft->mpsse.pins = bench->pins;
    bool needs_acbus = false;
    for (size_t i = 0; i < EPD_SIGNAL_COUNT; i++)
        needs_acbus = needs_acbus || (bench->pins.masks[i] & EPD_PINS_ACBUS);

    if (epd_wire_init(&ft->wire, bench, &epd_mpsse_sink, &ft->mpsse, error))
        ft->mpsse.ftdi = epd_adapter_open(bench->device, needs_acbus, error);
    if (!ft->mpsse.ftdi || !start(ft, error)) {
        close_ft232h(ft);
        return NULL;
    }
    warn_of_risks(bench);
    return ft;
}

/* In a USB packet of its own, so that nothing on the host can stretch the pulse. */
static bool reset(struct ft232h *ft, struct epd_error *error)
{
    if (!epd_mpsse_settle(&ft->mpsse, error))
        return false;
    epd_wire_reset(&ft->wire);
    return epd_mpsse_exchange(&ft->mpsse, NULL, 0, error);
}

static bool read_register(struct ft232h *ft, const struct epd_cue *cue, struct epd_error *error)
{
    epd_wire_ask(&ft->wire, cue->step.opcode);
    const struct epd_step wait = {.kind = EPD_STEP_WAIT, .time_us = REPLY_TIMEOUT_US};
    if (epd_command_replies_late(ft->bench->panel->controller, cue->step.opcode) &&
        !epd_busy_wait(&ft->mpsse, ft->bench, &wait, true, error)) {
        epd_wire_idle(&ft->wire);
        return false;
    }
    epd_wire_take_reply(&ft->wire, cue->step.size);
    return epd_mpsse_exchange(&ft->mpsse, cue->reply, cue->step.size, error);
}

static bool play(void *state, const struct epd_cue *cue, struct epd_error *error)
{
    struct ft232h *ft = state;
    switch (cue->step.kind) {
    case EPD_STEP_RESET:
        return reset(ft, error);
    case EPD_STEP_DELAY:
        return delay(ft, cue->step.time_us,
                     cue->step.time_us > LONGEST_NEEDED_DELAY_US && !cue->during_refresh, error);
    case EPD_STEP_WAIT:
        return epd_busy_wait(&ft->mpsse, ft->bench, &cue->step, false, error);
    case EPD_STEP_READ:
        return read_register(ft, cue, error);
    case EPD_STEP_COMMAND:
    case EPD_STEP_DATA:
        break;
    }
    epd_wire_write(&ft->wire, &cue->step, cue->data);
    return ft->mpsse.queue.size < LARGEST_QUEUE_BYTES ||
           epd_mpsse_exchange(&ft->mpsse, NULL, 0, error);
}

static bool flush(void *state, bool last, struct epd_error *error)
{
    (void)last;
    return epd_mpsse_settle(&((struct ft232h *)state)->mpsse, error);
}

const struct epd_backend_ops epd_ft232h_backend = {
    .name = "ft232h",
    .drives_hardware = true,
    .answers_reads = true,
    .open = open_ft232h,
    .play = play,
    .flush = flush,
    .recover = start,
    .close = close_ft232h,
};
