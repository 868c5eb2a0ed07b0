/* SPDX-License-Identifier: MIT */
#include "lib/base/survey.h"

#include <stdlib.h>
#include <string.h>

#include "lib/base/path.h"

/* A file that exists is its inode. One that does not is its folder's inode and a name. */
struct place {
    dev_t device;
    ino_t inode;
    const char *name;
    const char *path;
    const char *purpose; /* what is written there; NULL for an input */
    size_t position;
};

static void add_place(struct epd_survey *survey, const struct stat *status, const char *name,
                      const char *path, const char *purpose)
{
    const struct place place = {status->st_dev, status->st_ino, name,
                                path,           purpose,        survey->places.size};
    epd_buffer_append(&survey->places, &place, sizeof place);
}

static bool folder_exists(struct epd_survey *survey, const char *path)
{
    const size_t length = (size_t)(epd_path_basename(path) - path);
    struct epd_buffer *folder = &survey->folder;
    if (folder->size != length + 1 || strncmp(epd_buffer_text(folder), path, length) != 0) {
        epd_buffer_truncate(folder, 0);
        epd_buffer_printf(folder, "%.*s.", (int)length, path);
        survey->folder_exists = stat(epd_buffer_text(folder), &survey->folder_status) == 0;
    }
    return survey->folder_exists;
}

void epd_survey_output(struct epd_survey *survey, const char *path, const char *purpose)
{
    struct stat status = {0};
    if (!path)
        return;
    if (epd_is_standard_output(path)) {
        add_place(survey, &status, "-", "standard output", purpose);
    } else if (!folder_exists(survey, path)) {
        add_place(survey, &status, path, path, purpose);
    } else if (stat(path, &status) != 0) {
        add_place(survey, &survey->folder_status, epd_path_basename(path), path, purpose);
    } else if (!S_ISCHR(status.st_mode)) { /* /dev/null takes any number of outputs */
        add_place(survey, &status, "", path, purpose);
        survey->some_output_exists = true;
    }
}

void epd_survey_input(struct epd_survey *survey, const char *path)
{
    struct stat status;
    if (path && survey->some_output_exists && !epd_is_standard_input(path) &&
        stat(path, &status) == 0)
        add_place(survey, &status, "", path, NULL);
}

static int compare_files(const struct place *a, const struct place *b)
{
    if (a->device != b->device)
        return a->device < b->device ? -1 : 1;
    if (a->inode != b->inode)
        return a->inode < b->inode ? -1 : 1;
    return strcmp(a->name, b->name);
}

static int compare_places(const void *left, const void *right)
{
    const struct place *a = left, *b = right;
    const int order = compare_files(a, b);
    return order ? order : a->position < b->position ? -1 : 1;
}

/* Outputs were added first, so among the places of one file they sort first. */
static bool check_places(struct place *places, size_t count, struct epd_error *error)
{
    if (count > 1)
        qsort(places, count, sizeof *places, compare_places);
    for (size_t i = 1; i < count; i++) {
        const struct place *output = &places[i - 1], *other = &places[i];
        if (!output->purpose || compare_files(output, other) != 0)
            continue;
        if (!other->purpose)
            return epd_fail(error, EPD_ERROR_USAGE,
                            "%s: this output would replace the input %s; write it elsewhere",
                            output->path, other->path);
        return epd_fail(error, EPD_ERROR_USAGE,
                        "%s: both %s and %s would be written there; rename one of them",
                        output->path, output->purpose, other->purpose);
    }
    return true;
}

bool epd_survey_finish(struct epd_survey *survey, struct epd_error *error)
{
    const bool clear = epd_buffer_check(&survey->places, error) &&
                       epd_buffer_check(&survey->folder, error) &&
                       check_places((struct place *)survey->places.data,
                                    survey->places.size / sizeof(struct place), error);
    epd_buffer_release(&survey->places);
    epd_buffer_release(&survey->folder);
    return clear;
}
