/* SPDX-License-Identifier: MIT */
/*
 * The system's notices are preferred, since they come when the writer has finished. A file for
 * which there are none is polled.
 */
#include "lib/base/file_watch.h"

#include <errno.h>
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
    bool notified;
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

static bool subscribe_entry(int notifier, struct entry *entry, const char *path)
{
    char copy[PATH_MAX];
    const char *slash = strrchr(path, '/');
    snprintf(copy, sizeof copy, "%s", path);
    snprintf(entry->name, sizeof entry->name, "%.*s", NAME_MAX, slash ? slash + 1 : path);
    entry->folder = epd_notifier_add(notifier, dirname(copy));
    return entry->folder >= 0;
}

/* Subscribes anew, since folders and links change. True if the file differs from the last look. */
static bool look_at(struct watched_file *file, int notifier)
{
    char resolved[PATH_MAX];
    file->notified = realpath(file->path, resolved) &&
                     subscribe_entry(notifier, &file->entries[0], file->path) &&
                     subscribe_entry(notifier, &file->entries[1], resolved);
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
    if (access(path, F_OK) != 0)
        return epd_fail(error, EPD_ERROR_DATA, "%s: cannot watch: %s; check the path", path,
                        strerror(errno));
    const size_t path_size = strlen(path) + 1;
    struct watched_file *file = epd_alloc(1, sizeof *file + path_size, error);
    if (!file)
        return false;
    memcpy(file->path, path, path_size);
    look_at(file, watch->notifier);
    file->next = watch->files;
    watch->files = file;
    return true;
}

static void handle_notice(void *context, int folder, const char *name)
{
    struct epd_file_watch *watch = context;
    for (struct watched_file *file = watch->files; file; file = file->next) {
        if (!name)
            file->notified = false;
        for (size_t i = 0; name && i < EPD_COUNT(file->entries); i++)
            if (file->entries[i].folder == folder && strcmp(file->entries[i].name, name) == 0) {
                look_at(file, watch->notifier);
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
        if (!file->notified && look_at(file, watch->notifier))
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
