/* SPDX-License-Identifier: MIT */
/* --watch: pushing again whenever the file is saved. */
#include <errno.h>
#include <libgen.h>
#include <limits.h>
#include <stdalign.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/inotify.h>
#include <unistd.h>

#include "cli/push/push.h"
#include "lib/base/file.h"

enum { QUIET_MS = 50, MAX_QUIET_WAITS = 20, RETRY_MS = 200, EVENT_BUFFER_BYTES = 4096 };

/* The folder is watched, not the file: many editors save by renaming a new file over the old. */
struct watch {
    const char *path;
    int fd;
    bool lost; /* a folder has gone, as in a clean build */
    struct {
        int folder;
        char name[NAME_MAX + 1];
    } targets[2]; /* the path as given, and where its links lead */
};

static bool add_target(struct watch *watch, size_t index, const char *path)
{
    char folder[PATH_MAX];
    snprintf(folder, sizeof folder, "%s", path);
    snprintf(watch->targets[index].name, NAME_MAX + 1, "%.*s", NAME_MAX, epd_path_basename(path));
    watch->targets[index].folder =
        inotify_add_watch(watch->fd, dirname(folder), IN_CLOSE_WRITE | IN_MOVED_TO | IN_MOVE_SELF);
    return watch->targets[index].folder >= 0;
}

static bool add_targets(struct watch *watch)
{
    char resolved[PATH_MAX];
    watch->lost = !realpath(watch->path, resolved) || !add_target(watch, 0, watch->path) ||
                  !add_target(watch, 1, resolved);
    return !watch->lost;
}

static bool begin_watch(struct watch *watch, const char *path, struct epd_error *error)
{
    *watch = (struct watch){.path = path, .fd = inotify_init1(IN_CLOEXEC)};
    return (watch->fd >= 0 && add_targets(watch)) ||
           epd_fail(error, EPD_ERROR_DATA, "%s: cannot watch: %s; check the path", path,
                    strerror(errno));
}

static bool read_events(struct watch *watch)
{
    alignas(struct inotify_event) char events[EVENT_BUFFER_BYTES];
    const ssize_t size = read(watch->fd, events, sizeof events);
    bool saved = false;
    for (ssize_t at = 0; at < size;) {
        const struct inotify_event *event = (const struct inotify_event *)(events + at);
        saved = saved || (event->mask & IN_Q_OVERFLOW);
        watch->lost = watch->lost || (event->mask & (IN_IGNORED | IN_MOVE_SELF));
        for (size_t i = 0; i < EPD_COUNT(watch->targets); i++)
            saved = saved || (event->wd == watch->targets[i].folder && event->len > 0 &&
                              strcmp(event->name, watch->targets[i].name) == 0);
        at += (ssize_t)(sizeof *event + event->len);
    }
    return saved;
}

/* False once a signal has come. */
static bool await_save(struct watch *watch)
{
    bool saved = false;
    while (!saved && !push_caught_signal()) {
        saved = push_await_input(watch->fd, watch->lost ? RETRY_MS : -1) && read_events(watch);
        saved = (watch->lost && add_targets(watch)) || saved;
    }
    /* One save can be several writes. */
    for (int i = 0; i < MAX_QUIET_WAITS && push_await_input(watch->fd, QUIET_MS); i++)
        read_events(watch);
    return !push_caught_signal();
}

/* A bad file is reported and the watch goes on, since the next save may mend it. */
static bool push_once(struct push *push, struct epd_error *error)
{
    struct epd_script *script = push_prepare(push, false, error);
    if (!script && error->status == EPD_ERROR_DATA) {
        cli_say(push->arguments, error->message);
        return true;
    }
    const bool done = script && push_play(push, script, false, error);
    epd_script_free(script);
    return done;
}

static bool put_to_sleep(struct push *push, struct epd_error *error)
{
    struct epd_script ending = {0};
    const bool done = epd_plan_finish(&push->planner, &ending, error) &&
                      push_run(push->backend, &ending, true, error);
    epd_script_release(&ending);
    return done;
}

static bool push_until_stopped(struct push *push, struct watch *watch, struct epd_error *error)
{
    bool done = push_once(push, error);
    if (done && isatty(STDERR_FILENO))
        cli_say(push->arguments, "watching for saves; Ctrl-C ends it");
    while (done && await_save(watch))
        done = push_once(push, error);

    struct epd_error ignored;
    if (done)
        done = put_to_sleep(push, error);
    else if (error->status == EPD_ERROR_DATA || error->status == EPD_ERROR_MEMORY)
        put_to_sleep(push, &ignored); /* the panel itself is fine */
    return done || error->status == EPD_ERROR_INTERRUPTED;
}

bool push_watch(struct push *push, struct epd_error *error)
{
    struct watch watch;
    push_catch_signals(push->backend);
    const bool done = begin_watch(&watch, push->path, error) && push_open(push, error) &&
                      push_until_stopped(push, &watch, error);
    if (watch.fd >= 0)
        close(watch.fd);
    return done;
}
