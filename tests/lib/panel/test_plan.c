/* SPDX-License-Identifier: MIT */
/* Planned scripts, with the simulator as the witness. */
#include <stdio.h>

#include "backends/backend.h"
#include "backends/runner.h"
#include "lib/panel/plan.h"
#include "tests/support/panels.h"

SCRATCH_SUITE(plan);

static void assert_round_trip(const struct epd_panel *panel, uint64_t *seed)
{
    const size_t count = panel->mode == EPD_MODE_PARTIAL ? 2 : 1;
    struct epd_frame *frames[] = {random_picture(seed, panel), random_picture(seed, panel)};
    struct epd_script *script = plan_frames(panel, frames, count);
    assert_simulated(panel, script, frames[count - 1]); /* which warns of a panel left awake */
    epd_script_free(script);
    epd_frame_free(frames[0]);
    epd_frame_free(frames[1]);
}

Test(plan, every_entry_mode_and_gate_scan_shows_the_same_picture)
{
    run_ok("epd-push -p GDEM029E97 --print-panel | sed 's/01 27 01 00/01 27 01 01/; "
           "s/^entry-mode.*/gate-scan backward/' > backward.panel");
    run_ok("epd-push -p GDEM0213U23 --print-panel | sed 's/01 f9 01/01 f9 00/; /^gate-scan/d' "
           "> forward.panel");
    const char *const names[] = {first_panels[0], first_panels[1],  first_panels[2],
                                 first_panels[3], "backward.panel", "forward.panel"};
    uint64_t seed = 2;
    for (size_t i = 0; i < EPD_COUNT(names); i++) {
        struct epd_panel *panel = open_panel(names[i], NULL);
        for (char mode[] = "0"; mode[0] <= '7'; mode[0]++) {
            set_panel(panel, "entry-mode", mode);
            assert_round_trip(panel, &seed);
        }
        epd_panel_free(panel);
    }
}

static void scribble(uint64_t *seed, struct epd_frame *frame)
{
    for (uint32_t strokes = random_below(seed, 4); strokes > 0; strokes--) {
        struct epd_rect area;
        area.x = random_below(seed, frame->width);
        area.y = random_below(seed, frame->height);
        area.width = 1 + random_below(seed, 60);
        area.height = 1 + random_below(seed, 60);
        epd_frame_fill(frame, area, random_below(seed, 2) ? EPD_INK_BLACK : EPD_INK_WHITE);
    }
}

static void assert_partial_updates(const char *name, uint8_t entry_mode, int count, uint64_t *seed)
{
    struct epd_error error = {0};
    struct epd_panel *panel = open_panel(name, "partial");
    panel->order.entry_mode = entry_mode;
    struct epd_backend *backend = epd_backend_new("sim", &error);
    cr_assert(epd_backend_open(backend, panel, &error));
    struct epd_planner planner = {.panel = panel};
    struct epd_frame *frame = random_picture(seed, panel);
    for (int i = 1; i <= count; i++) {
        struct epd_script script = {0};
        scribble(seed, frame);
        cr_assert(epd_plan_frame(&planner, frame, &script, &error) &&
                      (random_below(seed, 3) || epd_plan_rest(&planner, &script, &error)) &&
                      (i < count || epd_plan_finish(&planner, &script, &error)) &&
                      epd_backend_run(backend, &script, i == count, &error),
                  "%s: %s", name, error.message);
        assert_frames_equal(epd_backend_glass(backend), frame);
        cr_assert_eq(backend->power.asleep, i == count);
        epd_script_release(&script);
    }
    epd_frame_free(frame);
    epd_backend_free(backend);
    epd_panel_free(panel);
}

Test(plan, random_partial_updates_leave_each_picture_on_the_glass)
{
    run_ok("epd-push -p GDEM029E97 --print-panel | sed 's/01 27 01 00/01 27 01 01/; "
           "s/^entry-mode.*/gate-scan backward/' > backward.panel");
    uint64_t seed = 3;
    for (uint8_t entry_mode = 0; entry_mode < 8; entry_mode++) {
        assert_partial_updates("GDEM0122T61", entry_mode, 20, &seed);
        assert_partial_updates("GDEM029E97", entry_mode, 20, &seed);
        assert_partial_updates("backward.panel", entry_mode, 8, &seed);
    }
    assert_partial_updates("GDEM133T91", 3, 12, &seed);
    assert_partial_updates("GDEM133T91", 4, 5, &seed);
}

Test(plan, a_full_refresh_comes_after_every_n_changes_and_sleep_only_at_the_end)
{
    for (int i = 0; i < 8; i++) {
        char path[16];
        snprintf(path, sizeof path, "%d.png", i);
        write_random_picture(path, "GDEM0122T61", (uint64_t)i);
    }
#define STAGES \
    "epd-push -p GDEM0122T61 --mode partial -b hex %s | awk '/^cmd (22|10)/ {print $3}' | xargs"
    cr_assert_str_eq(run_ok(STAGES, "?.png"), "f7 ff ff ff ff ff f7 ff 01\n");
    cr_assert_str_eq(run_ok(STAGES, "--full-every 2 ?.png"), "f7 ff ff f7 ff ff f7 ff 01\n");
    cr_assert_str_eq(run_ok(STAGES, "--full-every 0 ?.png"), "f7 ff ff ff ff ff ff ff 01\n");
    cr_assert_str_eq(run_ok(STAGES, "0.png 0.png 1.png 1.png"), "f7 ff 01\n");
}

Test(plan, the_high_voltage_is_off_during_an_interval)
{
    write_random_picture("a.png", "GDEM029E97", 1);
    write_random_picture("b.png", "GDEM029E97", 2);
    cr_assert_str_eq(
        run_ok("epd-push -p GDEM029E97 --mode partial --interval 60 -b hex a.png b.png "
               "a.png | awk '/^cmd 22/ {print $3} /^delay/ {print $2}' | xargs"),
        "c7 60s c0 0c 03 60s c0 0c 03\n");
}

static struct epd_script *plan_after_sleep(const struct epd_panel *panel, uint32_t updates,
                                           struct epd_rect change)
{
    struct epd_error error;
    struct epd_script *script = epd_alloc(1, sizeof *script, &error);
    struct epd_frame *frame = white_frame(panel);
    struct epd_planner planner = {.panel = panel};
    cr_assert(epd_plan_resume(&planner, frame, updates, &error));
    epd_frame_fill(frame, change, EPD_INK_BLACK);
    cr_assert(epd_plan_frame(&planner, frame, script, &error) &&
              epd_plan_finish(&planner, script, &error));
    epd_frame_free(frame);
    return script;
}

/* Each byte that command 22 is given, and ! for each wait for a waveform. */
static void assert_resumed_stages(const char *name, uint32_t updates, uint32_t changed_rows,
                                  const char *expected)
{
    struct epd_panel *panel = open_panel(name, "partial");
    struct epd_script *script =
        plan_after_sleep(panel, updates, (struct epd_rect){0, 0, 8, changed_rows});
    struct epd_buffer text = {0};
    for (size_t i = 0; i < epd_script_length(script); i++) {
        const struct epd_step *step = epd_script_step(script, i);
        if (step->kind == EPD_STEP_COMMAND && step->opcode == SSD_UPDATE_STAGES && step->size == 1)
            epd_buffer_printf(&text, " %02x", *epd_script_data(script, step));
        epd_buffer_append_text(&text, step->refresh ? "!" : "");
    }
    cr_assert_str_eq(epd_buffer_text(&text), expected, "%s:%s", name, epd_buffer_text(&text));
    cr_assert_eq(epd_script_length(script) == 0, changed_rows == 0);
    epd_buffer_release(&text);
    epd_script_free(script);
    epd_panel_free(panel);
}

Test(plan, resuming_loads_the_otp_but_runs_no_waveform_except_the_update)
{
    assert_resumed_stages("GDEM0122T61", 4, 8, " b1 ff!");
    assert_resumed_stages("GDEY029T94", 0, 8, " b1 fc! 83");
    assert_resumed_stages("GDEW029T5D", 0, 8, "!");
}

Test(plan, resuming_sends_nothing_for_the_same_picture_and_all_when_it_must)
{
    assert_resumed_stages("GDEM0122T61", 0, 0, "");
    assert_resumed_stages("GDEM0122T61", 5, 8, " f7!");
    assert_resumed_stages("GDEH029A1", 0, 8, " c4! c3"); /* no command reaches its old picture */
}

#define OWN_PARTIAL                                                                         \
    "epd-panel 1\nfamily ssd16xx\nname X\ncontroller SSD1681\nsize 16x16\ntime 1s\n"        \
    "timeout 9s\n[init]\n[partial-stop]\nrun power-off\n[partial-base]\nrun wake\nwindow\n" \
    "write 24 bw\nwrite 26 bw\ncmd 22 fc\ncmd 20\nwait-refresh\n"                           \
    "[partial]\nwindow\nwrite 24 bw\ncmd 20\nwait-refresh\n"

Test(plan, updates_may_lean_on_the_stages_and_power_that_the_base_leaves)
{
    write_text("own.panel", OWN_PARTIAL);
    assert_resumed_stages("own.panel", 0, 8, " f8 fc! 83");
    assert_resumed_stages("own.panel", 5, 8, " fc! 83");
}
