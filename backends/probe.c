/* SPDX-License-Identifier: MIT */
/*
 * Finding out whether a panel is there and well, without drawing on it: the panel's [probe], then
 * the controller's own tests, then sleep.
 */
#include <stdio.h>
#include <string.h>

#include "backends/busy.h"
#include "backends/runner.h"
#include "backends/script_check.h"
#include "backends/self_test.h"
#include "lib/panel/plan.h"
#include "lib/panel/sequence.h"

#define CHECK_THE_SUPPLY "the panel's supply is too low; give it 3.3 V, on short wires"

enum { FINDING_SIZE = 128 };

/* Each part runs only if those before it found the chip and the wires to be sound. */
enum part { IDENTITY, RAM_TEST, POWER_TEST, SLEEP, PART_COUNT };

struct probe {
    struct epd_backend *backend;
    const struct epd_panel *panel;
    struct epd_script scripts[PART_COUNT];
    bool has_read;          /* the panel has driven the data line */
    bool cannot_read;       /* it was asked to, and has not */
    struct epd_error fault; /* the first that a reply has shown */
};

static void tell_finding(const struct probe *probe, const char *format, ...) EPD_PRINTF(2, 3);

static void tell_finding(const struct probe *probe, const char *format, ...)
{
    char text[FINDING_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    epd_tell(&probe->backend->bench.audience,
             (struct epd_event){.kind = EPD_EVENT_REPLY, .text = text});
}

static bool is_sound(const struct probe *probe)
{
    return probe->fault.status == EPD_OK;
}

static void judge_identity(struct probe *probe, struct epd_reply reply)
{
    const struct epd_controller *controller = probe->panel->controller;
    if (epd_reply_shows_low_supply(controller, reply)) {
        epd_error_set(&probe->fault, EPD_ERROR_DEVICE, CHECK_THE_SUPPLY);
    } else if (epd_reply_shows_other_chip(controller, reply)) {
        epd_error_set(&probe->fault, EPD_ERROR_DEVICE, "the chip's ID is not the %s's, which is",
                      controller->name);
        for (size_t i = 0; i < controller->id_size; i++)
            epd_error_append(&probe->fault, " %02x", controller->id[i]);
        epd_error_append(&probe->fault, "; check that the panel is a %s, or try --speed 1MHz",
                         probe->panel->name);
    }
}

static void judge_ram(struct probe *probe, struct epd_reply reply)
{
    const bool same = memcmp(reply.bytes + 1, epd_ram_pattern, sizeof epd_ram_pattern) == 0;
    tell_finding(probe, "data line (%02x): RAM %s", reply.opcode,
                 same ? "reads back as it was written" : "reads back wrong");
    if (same)
        return;
    epd_error_set(&probe->fault, EPD_ERROR_DEVICE, "bytes change on their way to or from RAM:");
    for (size_t i = 0; i < sizeof epd_ram_pattern; i++)
        if (reply.bytes[i + 1] != epd_ram_pattern[i])
            epd_error_append(&probe->fault, " %02x came back as %02x;", epd_ram_pattern[i],
                             reply.bytes[i + 1]);
    epd_error_append(&probe->fault, " shorten the wires, or try --speed 1MHz");
}

static void judge_power(struct probe *probe, struct epd_reply reply)
{
    const bool low_supply = reply.bytes[0] & SSD_STATUS_LOW_SUPPLY;
    const bool no_high_voltage = reply.bytes[0] & SSD_STATUS_NO_HIGH_VOLTAGE;
    tell_finding(probe, "supply voltage (%02x): %s %g V", SSD_DETECT_SUPPLY,
                 low_supply ? "below" : "above", EPD_SUPPLY_TEST_MV / 1000.0);
    tell_finding(probe, "high voltage (%02x): %s", SSD_DETECT_HIGH_VOLTAGE,
                 no_high_voltage ? "not ready" : "ready");
    if (low_supply)
        epd_error_set(&probe->fault, EPD_ERROR_DEVICE, CHECK_THE_SUPPLY);
    else if (no_high_voltage)
        epd_error_set(&probe->fault, EPD_ERROR_DEVICE,
                      "the booster makes no high voltage, so no picture can appear; "
                      "check " EPD_BOOSTER_PARTS);
}

static void judge_temperature(const struct probe *probe, struct epd_reply reply)
{
    const struct epd_ratings *ratings = &probe->panel->ratings;
    int celsius;
    if (epd_reply_celsius(probe->panel->controller, reply, &celsius) &&
        ratings->coldest_celsius < ratings->warmest_celsius &&
        (celsius < ratings->coldest_celsius || celsius > ratings->warmest_celsius))
        epd_tell_note(&probe->backend->bench.audience,
                      "the %s is made for %g to %g C; at %d C a refresh may be slow or poor",
                      probe->panel->name, ratings->coldest_celsius, ratings->warmest_celsius,
                      celsius);
}

static bool judge(struct probe *probe, enum part part, struct epd_reply reply,
                  struct epd_error *error)
{
    const struct epd_bench *bench = &probe->backend->bench;
    if (!probe->has_read)
        return epd_bench_tell_reply(bench, reply, false, error);
    if (part == RAM_TEST && reply.opcode == SSD_READ_RAM && reply.size > sizeof epd_ram_pattern)
        judge_ram(probe, reply);
    else if (part == POWER_TEST && reply.opcode == SSD_READ_STATUS)
        judge_power(probe, reply);
    else if (!epd_bench_tell_reply(bench, reply, true, error))
        return false;
    if (part == IDENTITY && is_sound(probe))
        judge_identity(probe, reply);
    judge_temperature(probe, reply);
    return true;
}

static bool judge_replies(struct probe *probe, enum part part, const struct epd_script *heard,
                          struct epd_error *error)
{
    /* One reply may well be all zeros or all ones; if all of them are, that is the idle line. */
    const struct epd_reply all = {0, heard->bytes.data, heard->bytes.size};
    probe->has_read =
        probe->has_read || (!epd_reply_is_all(all, 0) && !epd_reply_is_all(all, EPD_UNDRIVEN_BYTE));
    probe->cannot_read = all.size > 0 && !probe->has_read;
    for (size_t i = 0; i < epd_script_length(heard); i++) {
        const struct epd_step *step = epd_script_step(heard, i);
        const struct epd_reply reply = {step->opcode, epd_script_data(heard, step), step->size};
        if (!judge(probe, part, reply, error))
            return false;
    }
    return true;
}

/* The replies are told after a failure too, since they show which wires work. */
static bool run_part(struct probe *probe, enum part part, struct epd_error *error)
{
    struct epd_script heard = {0};
    struct epd_error ignored;
    probe->backend->heard = &heard;
    const bool played = epd_backend_run(probe->backend, &probe->scripts[part], false, error);
    probe->backend->heard = NULL;
    const bool judged = judge_replies(probe, part, &heard, played ? error : &ignored);
    epd_script_release(&heard);
    return played && judged;
}

static void report_busy(const struct probe *probe)
{
    const struct epd_script *script = &probe->scripts[IDENTITY];
    bool provoked = false;
    for (size_t i = 0; i < epd_script_length(script); i++)
        provoked = provoked || epd_script_step(script, i)->refresh;
    const bool busy_high = probe->panel->busy_high;
    tell_finding(probe, "BUSY: %s after reset, as it should be%s", busy_high ? "low" : "high",
                 provoked    ? ", and it answers a command"
                 : busy_high ? ""
                             : ", but an open pin reads the same");
    if (!provoked && !busy_high && !probe->has_read)
        epd_tell_note(&probe->backend->bench.audience,
                      "nothing so far shows that a panel is there; --test-pattern will");
}

static void report_gaps(const struct probe *probe)
{
    const struct epd_backend *backend = probe->backend;
    const struct epd_controller *controller = probe->panel->controller;
    if (probe->cannot_read && backend->ops->reads_need)
        epd_tell_note(&backend->bench.audience, "pictures need no reads; for reads, %s",
                      backend->ops->reads_need);
    if (probe->cannot_read || !controller->self_tests)
        epd_tell_note(&backend->bench.audience,
                      "the booster is untested, %s; --test-pattern will "
                      "show whether it works",
                      controller->self_tests ? "for want of reads"
                                             : "since the controller has no test for it");
}

static bool run_parts(struct probe *probe, struct epd_error *error)
{
    const bool answers = probe->backend->ops->answers_reads;
    for (enum part part = IDENTITY; part < SLEEP && is_sound(probe) && !probe->cannot_read;
         part++) {
        if (epd_script_length(&probe->scripts[part]) > 0 && !run_part(probe, part, error))
            return false;
        if (part == IDENTITY && answers)
            report_busy(probe);
    }
    if (answers && is_sound(probe))
        report_gaps(probe);
    if (!epd_backend_run(probe->backend, &probe->scripts[SLEEP], true, error))
        return false;
    if (!is_sound(probe))
        *error = probe->fault;
    return is_sound(probe);
}

static bool plan_parts(struct probe *probe, struct epd_error *error)
{
    const struct epd_panel *panel = probe->panel;
    struct epd_script *scripts = probe->scripts;
    if (!epd_panel_sequence(panel, EPD_SEQUENCE_PROBE))
        return epd_fail(error, EPD_ERROR_USAGE, "%s has no [probe] sequence; try --test-pattern",
                        panel->file_name);
    bool done = epd_plan_sequence(panel, EPD_SEQUENCE_PROBE, &scripts[IDENTITY], error) &&
                epd_plan_sequence(panel, EPD_SEQUENCE_SLEEP, &scripts[SLEEP], error);
    if (done && panel->controller->self_tests)
        done = epd_plan_ram_test(panel, &scripts[RAM_TEST], error) &&
               epd_plan_power_test(panel, &scripts[POWER_TEST], error);
    for (size_t i = 0; done && i < PART_COUNT; i++)
        done = epd_backend_check(probe->backend, panel, &scripts[i], error);
    return done;
}

bool epd_backend_probe(struct epd_backend *backend, const struct epd_panel *panel,
                       struct epd_error *error)
{
    struct probe probe = {.backend = backend, .panel = panel};
    const bool opened = plan_parts(&probe, error) && epd_backend_open(backend, panel, error);
    const bool done = opened && run_parts(&probe, error);
    if (opened)
        epd_backend_close(backend);
    for (size_t i = 0; i < PART_COUNT; i++)
        epd_script_release(&probe.scripts[i]);
    atomic_store(&backend->bench.interrupted, false);
    return done;
}
