/* SPDX-License-Identifier: MIT */
/* Sending what was added to a sitting. */
#include "backends/runner.h"
#include "backends/script_check.h"
#include "backends/sitting/pictures.h"

static size_t picture_count(const struct epd_sitting *sitting)
{
    return sitting->ends.size / sizeof(size_t);
}

/* An unchanged picture has no steps, so several can end at once. */
static bool note_steps_played(struct epd_sitting *sitting, size_t steps, struct epd_error *error)
{
    const size_t *ends = (const size_t *)sitting->ends.data;
    while (sitting->pictures_ended < picture_count(sitting) &&
           ends[sitting->pictures_ended] <= steps) {
        sitting->pictures_ended++;
        if (!epd_sitting_keep_glass(sitting, error))
            return false;
    }
    return true;
}

static bool after_step(void *context, size_t index, struct epd_error *error)
{
    return note_steps_played(context, index + 1, error);
}

struct relay {
    const struct epd_sitting *sitting;
    struct epd_audience audience;
};

static void number_event(void *context, const struct epd_event *event)
{
    const struct relay *relay = context;
    struct epd_event numbered = *event;
    numbered.pictures = picture_count(relay->sitting);
    numbered.picture = EPD_MIN(relay->sitting->pictures_ended + 1, numbered.pictures);
    epd_tell(&relay->audience, numbered);
}

static bool run(struct epd_sitting *sitting, const struct epd_script *script, bool last,
                struct epd_error *error)
{
    struct epd_backend *backend = sitting->backend;
    struct relay relay = {sitting, backend->bench.audience};
    backend->bench.audience = (struct epd_audience){number_event, &relay};
    backend->after_step = after_step;
    backend->after_step_context = sitting;
    const bool done =
        note_steps_played(sitting, 0, error) && epd_backend_run(backend, script, last, error);
    backend->after_step = NULL;
    backend->bench.audience = relay.audience;
    /* After a fault, the runner has done all that can be done. */
    sitting->is_open = done && !last;
    if (!sitting->is_open)
        epd_backend_close(backend);
    return done;
}

static bool open_backend(struct epd_sitting *sitting, struct epd_error *error)
{
    struct epd_backend *backend = sitting->backend;
    if (sitting->is_open)
        return true;
    sitting->is_open = epd_backend_open(backend, sitting->panel, error);
    if (sitting->is_open && sitting->recalled && backend->ops->assume_glass)
        backend->ops->assume_glass(backend->state, sitting->recalled);
    return sitting->is_open;
}

static bool forget_state(struct epd_sitting *sitting, struct epd_error *error)
{
    if (!sitting->state_file.locked || sitting->glass_changed)
        return true;
    sitting->glass_changed = true;
    return epd_state_forget(&sitting->state_file, error);
}

static bool send_queue(struct epd_sitting *sitting, bool last, struct epd_error *error)
{
    const struct epd_script *script = sitting->lent ? sitting->lent : &sitting->planned;
    if (!(last ? epd_plan_finish : epd_plan_rest)(&sitting->planner, &sitting->planned, error) ||
        !epd_script_check(script, error) ||
        !epd_backend_check(sitting->backend, sitting->panel, script, error) ||
        !epd_sitting_check_files(sitting, error))
        return false;
    /* For an unchanged picture, a real panel's lines are not even touched. */
    const bool is_empty = epd_script_length(script) == 0;
    if (is_empty && !sitting->lent && !sitting->is_open && sitting->backend->ops->drives_hardware)
        return true;
    return (is_empty || forget_state(sitting, error)) && open_backend(sitting, error) &&
           run(sitting, script, last, error);
}

static bool has_queue(const struct epd_sitting *sitting)
{
    return sitting->lent || picture_count(sitting) > 0;
}

bool epd_sitting_play(struct epd_sitting *sitting, struct epd_error *error)
{
    if (!has_queue(sitting))
        return true;
    if (!send_queue(sitting, false, error)) {
        epd_sitting_start_over(sitting);
        return false;
    }
    const bool done = epd_sitting_write_files(sitting, error);
    epd_sitting_drop_queue(sitting);
    return done;
}

static bool save_state(struct epd_sitting *sitting, struct epd_error *error)
{
    return !sitting->glass_changed || !sitting->coming.picture ||
           epd_state_save(&sitting->state_file, &sitting->coming, error);
}

bool epd_sitting_finish(struct epd_sitting *sitting, struct epd_error *error)
{
    const bool had_queue = has_queue(sitting);
    /* With no picture left to show, an interruption only hurries the panel to the same sleep. */
    const bool shown = (!had_queue && !sitting->is_open) || send_queue(sitting, true, error) ||
                       (!had_queue && error->status == EPD_ERROR_INTERRUPTED);
    const bool done = shown && save_state(sitting, error) &&
                      (!had_queue || epd_sitting_write_files(sitting, error));
    epd_sitting_start_over(sitting);
    atomic_store(&sitting->backend->bench.interrupted, false);
    return done;
}

bool epd_backend_play(struct epd_backend *backend, const struct epd_panel *panel,
                      const struct epd_script *script, struct epd_error *error)
{
    struct epd_sitting *sitting = epd_sitting_new(backend, panel, error);
    const bool done = sitting && epd_sitting_add_script(sitting, script, error) &&
                      epd_sitting_finish(sitting, error);
    epd_sitting_free(sitting);
    return done;
}
