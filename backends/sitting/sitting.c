/* SPDX-License-Identifier: MIT */
#include "backends/sitting/sitting.h"

#include <stdlib.h>

#include "backends/runner.h"
#include "lib/base/file.h"
#include "lib/base/value.h"

struct epd_sitting *epd_sitting_new(struct epd_backend *backend, const struct epd_panel *panel,
                                    struct epd_error *error)
{
    struct epd_sitting *sitting = epd_alloc(1, sizeof *sitting, error);
    if (sitting)
        *sitting = (struct epd_sitting){.backend = backend, .panel = panel, .planner.panel = panel};
    return sitting;
}

void epd_sitting_drop_queue(struct epd_sitting *sitting)
{
    epd_script_release(&sitting->planned);
    sitting->planned = (struct epd_script){0};
    sitting->lent = NULL;
    epd_buffer_release(&sitting->ends);
    sitting->pictures_ended = 0;
    epd_outputs_release(&sitting->outputs);
}

void epd_sitting_start_over(struct epd_sitting *sitting)
{
    struct epd_backend *backend = sitting->backend;
    struct epd_error ignored;
    if (sitting->is_open && backend->ops->drives_hardware && backend->power.awake)
        epd_backend_run(backend, &backend->shutdown, true, &ignored);
    if (sitting->is_open)
        epd_backend_close(backend);
    epd_sitting_drop_queue(sitting);
    epd_planner_release(&sitting->planner);
    epd_frame_free(sitting->coming.picture);
    epd_frame_free(sitting->recalled);
    sitting->coming = (struct epd_state){0};
    sitting->recalled = NULL;
    sitting->is_open = sitting->glass_changed = false;
    epd_state_unlock(&sitting->state_file);
}

void epd_sitting_free(struct epd_sitting *sitting)
{
    if (!sitting)
        return;
    epd_sitting_start_over(sitting);
    free(sitting->preview);
    free(sitting->state_file.path);
    free(sitting);
}

static bool set_state(struct epd_sitting *sitting, const char *path, struct epd_error *error)
{
    if (!*path || epd_names_folder(path) || epd_file_is_stream(path))
        return epd_fail(error, EPD_ERROR_USAGE,
                        "'%s' cannot be read back and replaced; name an ordinary file", path);
    return epd_replace_text(&sitting->state_file.path, path, error);
}

bool epd_sitting_set(struct epd_sitting *sitting, const char *option, const char *value,
                     struct epd_error *error)
{
    enum option { STATE, INTERVAL, PREVIEW };
    static const char *const names[] = {"state", "interval", "preview"};
    size_t index;
    if (!epd_parse_choice(option, names, EPD_COUNT(names), &index, error))
        return false;
    if (sitting->takes != EPD_TAKES_EITHER)
        return epd_fail(error, EPD_ERROR_USAGE, "the sitting has begun; set %s first", option);
    if (index == STATE)
        return set_state(sitting, value, error);
    if (index == INTERVAL)
        return epd_parse_seconds(value, &sitting->interval_us, error);
    epd_warn_if_misnamed(&sitting->backend->bench.audience, value, ".png");
    return epd_replace_text(&sitting->preview, value, error);
}
