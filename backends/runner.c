/* SPDX-License-Identifier: MIT */
#include "backends/runner.h"

#include <string.h>

#include "backends/script_check.h"
#include "lib/panel/plan.h"
#include "lib/script/write.h"

enum {
    SETTLE_TIMEOUT_US = 1000000,
    BLIND_WAIT_US = 250000, /* the slowest power-off on record takes 142 ms */
};

static uint32_t longest_refresh_us(const struct epd_panel *panel)
{
    uint32_t longest = 0;
    for (size_t i = 0; i < EPD_MODE_COUNT; i++)
        longest = EPD_MAX(longest, panel->modes[i].timeout_us);
    return longest;
}

static bool report_reply(const struct epd_backend *backend, const struct epd_cue *cue,
                         struct epd_error *error)
{
    const struct epd_reply reply = {cue->step.opcode, cue->reply, cue->step.size};
    if (!backend->ops->answers_reads)
        return true;
    if (!backend->heard)
        return epd_bench_tell_reply(&backend->bench, reply,
                                    !epd_reply_is_all(reply, EPD_UNDRIVEN_BYTE), error);
    epd_script_add_command(backend->heard, reply.opcode, reply.bytes, reply.size);
    return epd_script_check(backend->heard, error);
}

/* Two controllers must not answer at once. */
static unsigned chips_for(const struct epd_backend *backend, const struct epd_step *step)
{
    if (backend->power.only_chip)
        return backend->power.only_chip;
    const bool two = epd_panel_chip_selects(backend->bench.panel) > 1;
    return two && step->kind != EPD_STEP_READ ? EPD_CHIP_BOTH : EPD_CHIP_FIRST;
}

/* `script` holds the step's data; a step without data needs none. */
static bool play_step(struct epd_backend *backend, const struct epd_script *script,
                      struct epd_step step, struct epd_error *error)
{
    const struct epd_bench *bench = &backend->bench;
    if (!step.line)
        step.line = backend->next_line;
    backend->next_line += epd_step_line_count(&step);
    if (step.kind == EPD_STEP_WAIT && bench->busy_timeout_us && !backend->recovering)
        step.time_us = bench->busy_timeout_us;
    else if (step.kind == EPD_STEP_WAIT && bench->busy_timeout_us)
        step.time_us = EPD_MIN(step.time_us, bench->busy_timeout_us);
    if (step.kind == EPD_STEP_WAIT && !step.typical_us && backend->power.refreshing)
        step.typical_us = bench->panel->modes[EPD_MODE_FULL].typical_us;

    uint8_t reply[EPD_MAX_READ_BYTES];
    memset(reply, EPD_UNDRIVEN_BYTE, sizeof reply);
    const struct epd_cue cue = {step,
                                script ? epd_script_data(script, &step) : NULL,
                                script ? script->file_name : NULL,
                                reply,
                                &backend->power,
                                chips_for(backend, &step),
                                backend->script_version};
    const bool done = backend->ops->play(backend->state, &cue, error);

    /* A command that failed may still have gone out; a wait that failed has not ended anything. */
    if (done || step.kind != EPD_STEP_WAIT) {
        const bool was_refreshing = backend->power.refreshing;
        epd_power_follow(&backend->power, bench->panel->controller, &step, cue.data);
        backend->passes_run += !was_refreshing && backend->power.refreshing;
    }
    if (step.kind == EPD_STEP_RESET) {
        backend->passes_run = 0;
        backend->reset_us = step.time_us;
    }
    return done && (step.kind != EPD_STEP_READ || report_reply(backend, &cue, error));
}

/* On the way to sleep, BUSY that does not clear is no reason to stop. */
static void play_regardless(struct epd_backend *backend, const struct epd_script *script,
                            struct epd_step step)
{
    struct epd_error ignored;
    backend->recovering = true;
    play_step(backend, script, step, &ignored);
    backend->recovering = false;
}

static struct epd_step wait_step(uint32_t timeout_us)
{
    return (struct epd_step){.kind = EPD_STEP_WAIT, .time_us = timeout_us};
}

/* Returns whether the commands reached the wire. */
static bool send_shutdown(struct epd_backend *backend, bool trust_busy)
{
    const struct epd_step blind_wait = {.kind = EPD_STEP_DELAY, .time_us = BLIND_WAIT_US};
    backend->power.only_chip = 0;
    for (size_t i = 0; i < epd_script_length(&backend->shutdown); i++) {
        const struct epd_step *step = epd_script_step(&backend->shutdown, i);
        if (step->kind == EPD_STEP_WAIT && !trust_busy)
            play_regardless(backend, NULL, blind_wait);
        play_regardless(backend, &backend->shutdown, *step);
    }
    struct epd_error ignored;
    return backend->ops->flush(backend->state, true, &ignored);
}

/* Whether the failed step was a wait that ran its course, rather than one that lost the adapter. */
static bool adapter_works(struct epd_backend *backend)
{
    struct epd_error ignored;
    return backend->ops->flush(backend->state, false, &ignored);
}

/* The controller may be stuck, half-way through a command, or not in the state we take it for. */
static bool reset_and_shut_down(struct epd_backend *backend, bool trust_busy)
{
    play_regardless(backend, NULL,
                    (struct epd_step){.kind = EPD_STEP_RESET, .time_us = backend->reset_us});
    play_regardless(backend, NULL, wait_step(SETTLE_TIMEOUT_US));
    return send_shutdown(backend, trust_busy);
}

static bool shut_down_after_fault(struct epd_backend *backend)
{
    struct epd_error ignored;
    const bool busy_failed = adapter_works(backend);
    if (!busy_failed) {
        if (!backend->ops->recover(backend->state, &ignored))
            return false;
        if (backend->power.refreshing)
            play_regardless(backend, NULL, wait_step(longest_refresh_us(backend->bench.panel)));
    }
    return reset_and_shut_down(backend, !busy_failed);
}

static void recover_from_fault(struct epd_backend *backend, struct epd_error *error)
{
    if (!backend->power.awake && !backend->power.asleep)
        return;
    epd_error_append(error, shut_down_after_fault(backend)
                                ? "\nthe panel was reset, and told to power off and sleep"
                                : "\nthe panel could not be reached and may be left at high "
                                  "voltage: disconnect its power, or push again soon");
}

/* Lets a running waveform end, then powers off and sleeps. */
static bool shut_down(struct epd_backend *backend, struct epd_error *error)
{
    if (backend->power.in_doubt) {
        /* BUSY may never clear, since an SSD16xx that did go to sleep keeps it high. */
        const uint32_t typical_us = backend->bench.panel->modes[EPD_MODE_FULL].typical_us;
        play_regardless(backend, NULL,
                        wait_step(typical_us + EPD_MIN(typical_us / 2, UINT32_MAX - typical_us)));
        reset_and_shut_down(backend, true);
    } else if (backend->power.awake) {
        if (!play_step(backend, NULL, wait_step(longest_refresh_us(backend->bench.panel)), error))
            return false;
        send_shutdown(backend, true);
    }
    return backend->ops->flush(backend->state, true, error);
}

static bool should_stop_before(const struct epd_backend *backend, const struct epd_step *next)
{
    const struct epd_bench *bench = &backend->bench;
    const bool between_passes =
        bench->panel->controller->two_passes && backend->passes_run == 1 && backend->power.awake;
    const bool waiting_out_waveform = next->kind == EPD_STEP_WAIT && backend->power.refreshing;
    return backend->ops->drives_hardware && atomic_load(&bench->interrupted) && !between_passes &&
           !waiting_out_waveform;
}

static bool play_script(struct epd_backend *backend, const struct epd_script *script, bool last,
                        struct epd_error *error)
{
    for (size_t i = 0; i < epd_script_length(script); i++) {
        const struct epd_step *step = epd_script_step(script, i);
        if (should_stop_before(backend, step))
            return shut_down(backend, error) &&
                   epd_fail(error, EPD_ERROR_INTERRUPTED, "interrupted; %s",
                            backend->power.asleep ? "the panel is powered off and asleep"
                                                  : "nothing was sent");
        if (!play_step(backend, script, *step, error) ||
            (backend->after_step && !backend->after_step(backend->after_step_context, i, error)))
            return false;
    }
    const struct epd_power *power = &backend->power;
    const bool left_on = power->awake && (power->high_voltage || power->refreshing);
    if (backend->ops->drives_hardware && (left_on || power->in_doubt)) {
        epd_tell_note(&backend->bench.audience,
                      "the script %s, so the panel is now powered off and put to sleep",
                      left_on ? "ends with the high voltage on"
                              : "does not wait on BUSY after a refresh");
        return shut_down(backend, error);
    }
    return backend->ops->flush(backend->state, last, error);
}

static bool keep_glass(struct epd_backend *backend, struct epd_error *error)
{
    epd_frame_free(backend->glass);
    backend->glass = epd_frame_copy(backend->ops->glass(backend->state), error);
    return backend->glass != NULL;
}

bool epd_backend_run(struct epd_backend *backend, const struct epd_script *script, bool last,
                     struct epd_error *error)
{
    backend->script_version = epd_script_version(script);
    if (play_script(backend, script, last, error))
        return !backend->ops->glass || keep_glass(backend, error);
    if (backend->ops->drives_hardware && error->status != EPD_ERROR_INTERRUPTED)
        recover_from_fault(backend, error);
    return false;
}

static void warn_of_short_timeout(const struct epd_bench *bench)
{
    const uint32_t typical_us = epd_panel_mode(bench->panel)->typical_us;
    if (bench->busy_timeout_us && bench->busy_timeout_us < typical_us)
        epd_tell_note(&bench->audience,
                      "a refresh takes about %g s, so this timeout may cut it short",
                      typical_us / 1e6);
}

bool epd_backend_open(struct epd_backend *backend, const struct epd_panel *panel,
                      struct epd_error *error)
{
    if (backend->state)
        return epd_fail(error, EPD_ERROR_USAGE,
                        "a sitting has the backend open; finish that first");
    backend->bench.panel = panel;
    backend->power = (struct epd_power){0};
    backend->passes_run = backend->reset_us = 0;
    backend->next_line = EPD_SCRIPT_HEADER_LINES + 1;
    if (epd_plan_sequence(panel, EPD_SEQUENCE_POWER_OFF, &backend->shutdown, error) &&
        epd_plan_sequence(panel, EPD_SEQUENCE_SLEEP, &backend->shutdown, error) &&
        epd_backend_check(backend, panel, &backend->shutdown, error))
        backend->state = backend->ops->open(&backend->bench, error);
    if (!backend->state)
        epd_backend_close(backend);
    else if (backend->ops->drives_hardware)
        warn_of_short_timeout(&backend->bench);
    return backend->state != NULL;
}
