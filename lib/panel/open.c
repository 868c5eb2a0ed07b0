/* SPDX-License-Identifier: MIT */
/* Finding a panel by name or path. */
#include <ctype.h>
#include <string.h>

#include "lib/base/builtin.h"
#include "lib/base/file.h"
#include "lib/base/portable.h"
#include "lib/panel/panel.h"
#include "lib/panel/parse.h"

enum { MAX_PANEL_FILE_BYTES = 1 << 20, SUGGESTIONS = 3 };

struct suggestion {
    size_t distance;
    char name[EPD_NAME_SIZE];
};

/* Levenshtein distance, but a name that contains what was typed is nearest of all. */
static size_t distance(const char *typed, const char *name)
{
    if (epd_contains_any_case(name, typed))
        return 0;
    const size_t length = strlen(name);
    size_t row[EPD_NAME_SIZE];
    for (size_t j = 0; j <= length; j++)
        row[j] = j;
    for (size_t i = 0; typed[i]; i++) {
        size_t diagonal = row[0]++;
        for (size_t j = 1; j <= length; j++) {
            const size_t swap = diagonal + (tolower((uint8_t)typed[i]) != tolower(name[j - 1]));
            diagonal = row[j];
            row[j] = EPD_MIN(swap, EPD_MIN(row[j], row[j - 1]) + 1);
        }
    }
    return row[length];
}

static void consider(struct suggestion nearest[SUGGESTIONS], const char *typed,
                     const char name[EPD_NAME_SIZE])
{
    struct suggestion candidate = {.distance = distance(typed, name)};
    memcpy(candidate.name, name, EPD_NAME_SIZE);
    bool placed = false;
    for (size_t i = 0; i < SUGGESTIONS; i++) {
        placed = placed || !nearest[i].name[0] || candidate.distance < nearest[i].distance;
        if (placed) {
            const struct suggestion displaced = nearest[i];
            nearest[i] = candidate;
            candidate = displaced;
        }
    }
}

static struct epd_panel *parse_builtin(const struct epd_source *file, struct epd_error *error)
{
    struct epd_panel *panel = epd_panel_parse(file, error);
    if (panel)
        panel->built_in = true;
    return panel;
}

static struct epd_panel *find_by_alias(const char *name, struct epd_error *error)
{
    struct suggestion nearest[SUGGESTIONS] = {0};
    for (const struct epd_source *file = NULL; (file = epd_builtin_next(file, EPD_PANEL_SUFFIX));) {
        struct epd_panel *panel = parse_builtin(file, error);
        if (!panel || epd_panel_answers_to(panel, name))
            return panel;
        consider(nearest, name, panel->name);
        for (size_t i = 0; i < panel->aliases.count; i++)
            consider(nearest, name, panel->aliases.at[i]);
        epd_panel_free(panel);
    }
    epd_error_set(error, EPD_ERROR_USAGE,
                  "unknown panel '%.80s'; the nearest names are %s, %s and %s, and --list-panels "
                  "shows all",
                  name, nearest[0].name, nearest[1].name, nearest[2].name);
    return NULL;
}

static struct epd_panel *load_file(const char *path, struct epd_error *error)
{
    struct epd_buffer contents = {0};
    struct epd_panel *panel = NULL;
    if (epd_file_read(path, MAX_PANEL_FILE_BYTES, &contents, error))
        panel = epd_panel_parse(&(struct epd_source){path, contents.data, contents.size}, error);
    epd_buffer_release(&contents);
    return panel;
}

struct epd_panel *epd_panel_open(const char *name_or_path, struct epd_error *error)
{
    /* A built-in file is named after its panel, so the usual case parses one file. */
    const struct epd_source *file = epd_builtin_find(name_or_path, EPD_PANEL_SUFFIX);
    if (file)
        return parse_builtin(file, error);
    if (!strchr(name_or_path, '/')) {
        struct epd_panel *panel = find_by_alias(name_or_path, error);
        if (panel || error->status != EPD_ERROR_USAGE ||
            !epd_looks_like_path(name_or_path, EPD_PANEL_SUFFIX))
            return panel;
    }
    return load_file(name_or_path, error);
}
