/* SPDX-License-Identifier: MIT */
#include "backends/bench.h"

#include "lib/base/clock.h"

enum {
    DEFAULT_CLOCK_HZ = 4000000, /* GxEPD2's and Waveshare's, which jumper wires can carry */
    DELAY_SLICE_US = 100000,
    LONGEST_NEEDED_DELAY_US = 1000000, /* a longer one is for the viewer, and Ctrl-C ends it */
};

/* Waveshare's 13.3" driver never moves D/C#: the command is the first byte after CS# falls. */
bool epd_bench_holds_select(const struct epd_bench *bench)
{
    return epd_panel_chip_selects(bench->panel) > 1;
}

bool epd_bench_pins(const struct epd_bench *bench, const char *usual, enum epd_pin_style style,
                    struct epd_pins *pins, struct epd_error *error)
{
    if (!epd_pins_merge(usual, style, &bench->pin_changes, pins, error))
        return false;
    if (!pins->of[EPD_SIGNAL_BUSY].wired || !pins->of[EPD_SIGNAL_RES].wired ||
        (!pins->of[EPD_SIGNAL_DC].name[0] && !bench->three_wire))
        return epd_fail(error, EPD_ERROR_USAGE,
                        "the wiring is not known, and a wrong one can do harm; name a HAT with "
                        "--board waveshare, inky or adafruit, or give dc, busy and res in --pins");
    if (!pins->of[EPD_SIGNAL_DC].wired && !bench->three_wire)
        return epd_fail(error, EPD_ERROR_USAGE, "dc=none needs --three-wire");
    if (!pins->of[EPD_SIGNAL_CS2].wired && epd_panel_chip_selects(bench->panel) > 1)
        return epd_fail(error, EPD_ERROR_USAGE,
                        "the %s has two chip selects; give the second as cs2 in --pins",
                        bench->panel->name);
    return true;
}

uint32_t epd_bench_clock_hz(const struct epd_bench *bench)
{
    const uint32_t limit_hz = bench->panel->max_clock_hz;
    if (bench->speed_hz > limit_hz)
        epd_tell_note(&bench->audience, "the %s's timing allows %g MHz at most, so that is used",
                      bench->panel->name, limit_hz / 1e6);
    return EPD_MIN(bench->speed_hz ? bench->speed_hz : DEFAULT_CLOCK_HZ, limit_hz);
}

bool epd_bench_tell_reply(const struct epd_bench *bench, struct epd_reply reply, bool driven,
                          struct epd_error *error)
{
    struct epd_buffer text = {0};
    epd_reply_write(bench->panel->controller, reply, driven, &text);
    const bool done = epd_buffer_check(&text, error);
    if (done)
        epd_tell(&bench->audience,
                 (struct epd_event){.kind = EPD_EVENT_REPLY, .text = epd_buffer_text(&text)});
    epd_buffer_release(&text);
    return done;
}

void epd_bench_delay(const struct epd_bench *bench, const struct epd_cue *cue)
{
    const uint32_t microseconds = cue->step.time_us;
    const bool interruptible = microseconds > LONGEST_NEEDED_DELAY_US && !cue->power->refreshing;
    for (uint32_t slept = 0; slept < microseconds; slept += DELAY_SLICE_US) {
        if (interruptible && atomic_load(&bench->interrupted))
            break;
        epd_sleep_us(EPD_MIN(microseconds - slept, DELAY_SLICE_US));
    }
}
