/* SPDX-License-Identifier: MIT */
#include "backends/ft232h/busy.h"

#include "backends/ft232h/clock.h"
#include "lib/script/write.h"

enum {
    /* BUSY lags its command by an unstated time, and may pulse for less than a USB round trip. */
    FIRST_SAMPLES = 11,
    FIRST_SAMPLE_GAP_US = 100,
    ASSERT_TIMEOUT_US = 1000000, /* the longest lag that any driver allows for */
    SHORTEST_POLL_US = 1000,
    LONGEST_POLL_US = 20000,
};

struct watch {
    struct epd_mpsse *mpsse;
    const struct epd_bench *bench;
    const struct epd_step *step;
    uint64_t start_us;
    uint32_t elapsed_us; /* when the last sample was asked for */
    bool busy, was_busy;
};

static bool sample(struct watch *watch, size_t count, struct epd_error *error)
{
    for (size_t i = 0; i < count; i++) {
        if (i > 0)
            epd_mpsse_sink.pause(watch->mpsse, FIRST_SAMPLE_GAP_US);
        epd_mpsse_sample_busy(watch->mpsse);
    }
    uint8_t samples[FIRST_SAMPLES];
    if (!epd_mpsse_exchange(watch->mpsse, samples, count, error))
        return false;
    for (size_t i = 0; i < count; i++) {
        watch->busy =
            epd_mpsse_busy_is_high(watch->mpsse, samples[i]) == watch->bench->panel->busy_high;
        watch->was_busy = watch->was_busy || watch->busy;
    }
    return true;
}

static void report_progress(const struct watch *watch, bool finished)
{
    const struct epd_observer *observer = &watch->bench->observer;
    if (observer->progress && watch->step->typical_us)
        observer->progress(observer->context, watch->elapsed_us, watch->step->typical_us, finished);
}

static bool sample_again(struct watch *watch, struct epd_error *error)
{
    report_progress(watch, false);
    epd_sleep_us(EPD_MIN(SHORTEST_POLL_US + watch->elapsed_us / 16, LONGEST_POLL_US));
    watch->elapsed_us = (uint32_t)EPD_MIN(epd_now_us() - watch->start_us, UINT32_MAX);
    return sample(watch, 1, error);
}

static bool fail_stuck(const struct watch *watch, struct epd_error *error)
{
    const struct epd_bench *bench = watch->bench;
    char time[EPD_DURATION_TEXT_SIZE];
    epd_error_set(error, EPD_ERROR_DEVICE, "BUSY is stuck %s: still busy after %s",
                  bench->panel->busy_high ? "high" : "low",
                  epd_duration_text(watch->step->time_us, time));
    if (watch->step->typical_us)
        epd_error_append(error, " of a refresh. A cold panel is slow, so try a longer "
                                "--busy-timeout; else check the supply and the booster circuit");
    else
        epd_error_append(error,
                         ". Check BUSY on %s%s, RES# on %s, the 3.3 V supply and the ribbon cable, "
                         "and that the panel is a %s",
                         epd_pin_name(&bench->pins, EPD_SIGNAL_BUSY),
                         bench->panel->busy_high ? " (unconnected, it reads high)" : "",
                         epd_pin_name(&bench->pins, EPD_SIGNAL_RES), bench->panel->name);
    return false;
}

static bool fail_silent(const struct epd_bench *bench, struct epd_error *error)
{
    const struct epd_pins *pins = &bench->pins;
    return epd_fail(error, EPD_ERROR_DEVICE,
                    "BUSY never moved: it stayed %s, so no panel is answering. Check BUSY on %s, "
                    "SCK on D0, SDA on D1, CS# on %s, D/C# on %s, a HAT's PWR on %s, and that BS1 "
                    "is %s",
                    bench->panel->busy_high ? "low" : "high", epd_pin_name(pins, EPD_SIGNAL_BUSY),
                    epd_pin_name(pins, EPD_SIGNAL_CS), epd_pin_name(pins, EPD_SIGNAL_DC),
                    epd_pin_name(pins, EPD_SIGNAL_PWR),
                    bench->three_wire ? "high (3-wire)" : "low (4-wire)");
}

static bool await_activity(struct watch *watch, struct epd_error *error)
{
    const struct epd_step *step = watch->step;
    while (!watch->was_busy && watch->elapsed_us < EPD_MIN(ASSERT_TIMEOUT_US, step->time_us))
        if (!sample_again(watch, error))
            return false;

    /* With only the BUSY wire missing, the panel is refreshing unseen and must not be cut short. */
    const uint32_t blind_us = (uint32_t)EPD_MIN(step->typical_us * UINT64_C(5) / 4, step->time_us);
    if (!watch->was_busy && watch->elapsed_us < blind_us)
        epd_bench_notice(
            watch->bench,
            "no sign of the refresh on BUSY; allowing it %.0f s in case it runs unseen",
            blind_us / 1e6);
    while (!watch->was_busy && watch->elapsed_us < blind_us)
        if (!sample_again(watch, error))
            return false;
    return watch->was_busy || fail_silent(watch->bench, error);
}

static bool await_idle(struct watch *watch, struct epd_error *error)
{
    while (watch->busy && watch->elapsed_us < watch->step->time_us)
        if (!sample_again(watch, error))
            return false;
    return !watch->busy || fail_stuck(watch, error);
}

bool epd_busy_wait(struct epd_mpsse *mpsse, const struct epd_bench *bench,
                   const struct epd_step *step, bool selected, struct epd_error *error)
{
    struct watch watch = {.mpsse = mpsse, .bench = bench, .step = step};
    if (!sample(&watch, selected ? 1 : FIRST_SAMPLES, error))
        return false;
    watch.start_us = epd_now_us(); /* only now is the data that went before on the wire */
    const bool done = (!selected || sample_again(&watch, error)) &&
                      (!step->refresh || await_activity(&watch, error)) &&
                      await_idle(&watch, error);
    report_progress(&watch, true);
    return done;
}
