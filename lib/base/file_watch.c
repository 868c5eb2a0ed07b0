/* SPDX-License-Identifier: MIT */
/*
 * The system's notices are preferred, since they come when the writer has finished. A file for
 * which there are none is polled.
 */
#include "lib/base/file_watch.h"

#include <libgen.h>
#include <limits.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "lib/base/portable.h"

enum { POLL_MS = 200, QUIET_MS = 50, MAX_QUIET_WAITS = 20 };

/* The folder is watched, not the file: many editors save by renaming a new file over the old. */
struct entry {
    int folder;
    char name[NAME_MAX + 1];
};

struct watched_file {
    struct watched_file *next;
    struct entry entries[2]; /* the path as given, and where its links lead */
    struct stat status;
    char path[];
};

struct epd_file_watch {
    int notifier;
    struct watched_file *files;
    bool saved;
};

struct epd_file_watch *epd_file_watch_new(struct epd_error *error)
{
    struct epd_file_watch *watch = epd_alloc(1, sizeof *watch, error);
    if (watch)
        watch->notifier = epd_notifier_open();
    return watch;
}

void epd_file_watch_free(struct epd_file_watch *watch)
{
    if (!watch)
        return;
    for (struct watched_file *file = watch->files, *next; file; file = next) {
        next = file->next;
        free(file);
    }
    if (watch->notifier >= 0)
        close(watch->notifier);
    free(watch);
}

/* True if the entry had notices already, and for the same place. */
static bool renew_entry(struct entry *entry, int notifier, const char *path)
{
    const struct entry old = *entry;
    char copy[PATH_MAX];
    const char *slash = strrchr(path, '/');
    snprintf(copy, sizeof copy, "%s", path);
    snprintf(entry->name, sizeof entry->name, "%.*s", NAME_MAX, slash ? slash + 1 : path);
    entry->folder = epd_notifier_add(notifier, dirname(copy));
    return entry->folder >= 0 && entry->folder == old.folder && strcmp(entry->name, old.name) == 0;
}

/* Any folder or link on the way may have been replaced. False if a save may have gone unnoticed. */
static bool renew_notices(struct watched_file *file, int notifier)
{
    char resolved[PATH_MAX];
    const char *target = realpath(file->path, resolved) ? resolved : file->path;
    const bool kept = renew_entry(&file->entries[0], notifier, file->path);
    return renew_entry(&file->entries[1], notifier, target) && kept;
}

/* True if the file is there, and differs from the last look. */
static bool look_at(struct watched_file *file)
{
    const struct stat old = file->status;
    if (stat(file->path, &file->status) != 0) {
        file->status = (struct stat){0};
        return false;
    }
    const struct timespec then = epd_modified_at(&old);
    const struct timespec now = epd_modified_at(&file->status);
    return now.tv_sec != then.tv_sec || now.tv_nsec != then.tv_nsec ||
           file->status.st_ino != old.st_ino || file->status.st_size != old.st_size;
}

bool epd_file_watch_add(struct epd_file_watch *watch, const char *path, struct epd_error *error)
{
    for (const struct watched_file *file = watch->files; file; file = file->next)
        if (strcmp(file->path, path) == 0)
            return true;
    const size_t path_size = strlen(path) + 1;
    struct watched_file *file = epd_alloc(1, sizeof *file + path_size, error);
    if (!file)
        return false;
    memcpy(file->path, path, path_size);
    renew_notices(file, watch->notifier);
    look_at(file);
    file->next = watch->files;
    watch->files = file;
    return true;
}

static void handle_notice(void *context, int folder, const char *name)
{
    struct epd_file_watch *watch = context;
    for (struct watched_file *file = watch->files; file; file = file->next) {
        if (!name)
            file->entries[0].folder = -1;
        for (size_t i = 0; name && i < EPD_COUNT(file->entries); i++)
            if (file->entries[i].folder == folder && strcmp(file->entries[i].name, name) == 0) {
                look_at(file);
                watch->saved = true;
            }
    }
}

/* Sleeps for at most that long. True if a file was saved. */
static bool see_save(struct epd_file_watch *watch, int timeout_ms)
{
    watch->saved = false;
    struct pollfd input = {.fd = watch->notifier, .events = POLLIN};
    if (poll(&input, watch->notifier >= 0, timeout_ms) > 0)
        epd_notifier_read(watch->notifier, handle_notice, watch);
    for (struct watched_file *file = watch->files; file; file = file->next)
        if (!renew_notices(file, watch->notifier) && look_at(file))
            watch->saved = true;
    return watch->saved;
}

bool epd_file_watch_await(struct epd_file_watch *watch, bool (*is_stopped)(void *context),
                          void *context)
{
    do {
        if (is_stopped(context))
            return false;
    } while (!see_save(watch, POLL_MS));

    /* One save can be several writes. */
    for (int i = 0; i < MAX_QUIET_WAITS; i++) {
        poll(NULL, 0, QUIET_MS);
        if (!see_save(watch, 0))
            break;
    }
    return !is_stopped(context);
}
