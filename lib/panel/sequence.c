/* SPDX-License-Identifier: MIT */
#include "lib/panel/sequence.h"

#include <strings.h>

/* Far above any real panel; they stop a `run` that calls itself or multiplies. */
enum { MAX_RUN_DEPTH = 8, MAX_WALKED_ACTIONS = 2000 };

struct walker {
    const struct epd_panel *panel;
    epd_action_visitor *visit;
    void *context;
    size_t visited;
};

const struct epd_sequence *epd_panel_sequence(const struct epd_panel *panel, const char *name)
{
    /* From the end: a panel's own sequence hides its family's. */
    const struct epd_sequence *sequences = (const struct epd_sequence *)panel->sequences.data;
    for (size_t i = panel->sequences.size / sizeof *sequences; i-- > 0;)
        if (strcasecmp(sequences[i].name, name) == 0)
            return &sequences[i];
    return NULL;
}

int epd_layout_find_plane(const struct epd_layout *layout, const char *name)
{
    for (int i = 0; i < layout->plane_count; i++)
        if (strcasecmp(layout->planes[i].name, name) == 0)
            return i;
    return -1;
}

static bool walk(struct walker *walker, const struct epd_sequence *sequence, size_t depth,
                 struct epd_error *error)
{
    const struct epd_action *actions = (const struct epd_action *)walker->panel->actions.data;
    for (size_t i = 0; i < sequence->action_count; i++) {
        const struct epd_action *action = &actions[sequence->first_action + i];
        const struct epd_place place = action->place;
        if (++walker->visited > MAX_WALKED_ACTIONS || depth > MAX_RUN_DEPTH)
            return epd_fail(
                error, EPD_ERROR_DATA,
                "%s:%u: [%s] is over %d steps long or %d runs deep; does it run itself?",
                place.file_name, place.line, sequence->name, MAX_WALKED_ACTIONS, MAX_RUN_DEPTH);
        if (action->kind != EPD_ACTION_RUN) {
            if (!walker->visit(walker->context, action, error))
                return false;
            continue;
        }
        const struct epd_sequence *callee = epd_panel_sequence(walker->panel, action->name);
        if (!callee)
            return epd_fail(error, EPD_ERROR_DATA, "%s:%u: there is no [%s] to run; add one",
                            place.file_name, place.line, action->name);
        if (!walk(walker, callee, depth + 1, error))
            return false;
    }
    return true;
}

bool epd_panel_walk(const struct epd_panel *panel, const char *name, epd_action_visitor *visit,
                    void *context, struct epd_error *error)
{
    const struct epd_sequence *sequence = epd_panel_sequence(panel, name);
    struct walker walker = {.panel = panel, .visit = visit, .context = context};
    return !sequence || walk(&walker, sequence, 0, error);
}

bool epd_panel_walk_mode(const struct epd_panel *panel, enum epd_mode_id mode,
                         epd_action_visitor *visit, void *context, struct epd_error *error)
{
    if (mode != EPD_MODE_PARTIAL)
        return epd_panel_walk(panel, epd_mode_name(mode), visit, context, error);
    const char *const names[] = {EPD_SEQUENCE_PARTIAL_BASE, EPD_SEQUENCE_PARTIAL_START,
                                 epd_mode_name(mode), EPD_SEQUENCE_PARTIAL_STOP};
    for (size_t i = 0; i < EPD_COUNT(names); i++)
        if (!epd_panel_walk(panel, names[i], visit, context, error))
            return false;
    return true;
}
