/* SPDX-License-Identifier: MIT */
#include "lib/base/file.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { READ_CHUNK_BYTES = 65536, MAX_LINK_HOPS = 40, MAX_NAME_ATTEMPTS = 1000 };

void epd_error_set_errno(struct epd_error *error, const char *name, const char *action, int cause)
{
    const char *remedy = "";
    if (cause == ENOSPC || cause == EDQUOT)
        remedy = "; free some space or write elsewhere";
    else if (cause == ENOENT || cause == ENOTDIR)
        remedy = "; check the path";
    else if (cause == EACCES || cause == EPERM || cause == EROFS)
        remedy = "; check the permissions of the file and its folder";
    else if (cause == EISDIR)
        remedy = "; name a file";
    epd_error_set(error, EPD_ERROR_DATA, "%s: cannot %s: %s%s", name, action, strerror(cause),
                  remedy);
}

bool epd_file_read_open(int fd, const char *name, size_t limit_bytes, struct epd_buffer *contents,
                        struct epd_error *error)
{
    const size_t start = contents->size;
    while (contents->size - start <= limit_bytes) {
        const size_t before = contents->size;
        uint8_t *room = epd_buffer_extend(contents, READ_CHUNK_BYTES);
        if (!room)
            return epd_fail_memory(error);
        const ssize_t count = read(fd, room, READ_CHUNK_BYTES);
        epd_buffer_truncate(contents, before + (count > 0 ? (size_t)count : 0));
        if (count == 0)
            return true;
        if (count < 0 && errno != EINTR)
            return epd_fail_errno(error, name, "read", errno);
    }
    return epd_fail(error, EPD_ERROR_DATA, "%s: larger than %zu bytes; is it the right file?", name,
                    limit_bytes);
}

bool epd_file_read(const char *path, size_t limit_bytes, struct epd_buffer *contents,
                   struct epd_error *error)
{
    if (epd_is_standard_input(path))
        return epd_file_read_open(STDIN_FILENO, epd_input_name(path), limit_bytes, contents, error);
    const int fd = open(path, O_RDONLY | O_CLOEXEC);
    if (fd < 0)
        return epd_fail_errno(error, path, "read", errno);
    const bool done = epd_file_read_open(fd, path, limit_bytes, contents, error);
    close(fd);
    return done;
}

bool epd_make_folder(const char *path, struct epd_error *error)
{
    char *folder = epd_strdup(path, error);
    bool made = folder != NULL;
    for (size_t end = 1; made && path[end - 1]; end++) {
        if (path[end] != '/' && path[end] != '\0')
            continue;
        folder[end] = '\0';
        const int cause = mkdir(folder, 0777) == 0 ? 0 : errno;
        struct stat status;
        made = cause == 0 || (stat(folder, &status) == 0 && S_ISDIR(status.st_mode)) ||
               epd_fail_errno(error, folder, "make the folder", cause == EEXIST ? ENOTDIR : cause);
        folder[end] = path[end];
    }
    free(folder);
    return made;
}

static const int stop_signals[] = {SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGPIPE};

void epd_hold_stop_signals(sigset_t *usual)
{
    sigset_t held;
    sigemptyset(&held);
    for (size_t i = 0; i < EPD_COUNT(stop_signals); i++)
        sigaddset(&held, stop_signals[i]);
    pthread_sigmask(SIG_BLOCK, &held, usual);
}

void epd_restore_signals(const sigset_t *usual)
{
    pthread_sigmask(SIG_SETMASK, usual, NULL);
}

/* Such a name stands for an open descriptor, which a rename would cut off from its file. */
static bool names_descriptor(const char *path)
{
    static const char *const prefixes[] = {"/dev/fd/", "/proc/self/fd/"};
    for (size_t i = 0; i < EPD_COUNT(prefixes); i++)
        if (strncmp(path, prefixes[i], strlen(prefixes[i])) == 0)
            return true;
    return false;
}

static size_t folder_length(const char *path)
{
    return (size_t)(epd_path_basename(path) - path);
}

/* Unlike realpath(), this also follows a link to a file that does not exist yet. */
static int follow_links(struct epd_buffer *path)
{
    for (int hop = 0; hop < MAX_LINK_HOPS; hop++) {
        const char *text = epd_buffer_text(path);
        char target[PATH_MAX];
        const ssize_t length = names_descriptor(text) ? -1 : readlink(text, target, sizeof target);
        if (path->failed)
            return ENOMEM;
        if (length <= 0)
            return 0;
        epd_buffer_truncate(path, target[0] == '/' ? 0 : folder_length(text));
        epd_buffer_append(path, target, (size_t)length);
    }
    return ELOOP;
}

/* Not mkstemp(): its file ignores the umask, which a library cannot read without a race. */
static int create_temporary(struct epd_staged_file *staged)
{
    const char *destination = epd_buffer_text(&staged->destination);
    errno = EEXIST;
    for (int attempt = 0; attempt < MAX_NAME_ATTEMPTS && errno == EEXIST; attempt++) {
        epd_buffer_truncate(&staged->temporary, 0);
        epd_buffer_printf(&staged->temporary, "%.*s.%.64s.%ld-%d.tmp",
                          (int)folder_length(destination), destination,
                          epd_path_basename(destination), (long)getpid(), attempt);
        if (staged->temporary.failed) {
            errno = ENOMEM;
            break;
        }
        const int fd = open(epd_buffer_text(&staged->temporary),
                            O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (fd >= 0)
            return fd;
    }
    epd_buffer_truncate(&staged->temporary, 0);
    return -1;
}

/* Fills in where `path` leads, and the mode of the file there: 0 if none. Returns 0 or an errno. */
static int locate(const char *path, struct epd_buffer *destination, mode_t *mode, bool *is_stream)
{
    epd_buffer_append_text(destination, path);
    const int cause = follow_links(destination);
    struct stat old;
    *mode = stat(epd_buffer_text(destination), &old) == 0 ? old.st_mode : 0;
    *is_stream = names_descriptor(epd_buffer_text(destination)) || (*mode && !S_ISREG(*mode));
    return cause;
}

bool epd_file_is_stream(const char *path)
{
    if (epd_is_standard_output(path))
        return true;
    struct epd_buffer destination = {0};
    mode_t mode;
    bool is_stream;
    locate(path, &destination, &mode, &is_stream);
    epd_buffer_release(&destination);
    return is_stream;
}

/* Returns a descriptor, or -1 with errno set. */
static int open_destination(struct epd_staged_file *staged, const char *path)
{
    if (epd_is_standard_output(path))
        return fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0);
    mode_t mode;
    bool is_stream;
    const int cause = *path && !*epd_path_basename(path)
                          ? EISDIR
                          : locate(path, &staged->destination, &mode, &is_stream);
    if (cause != 0) {
        errno = cause;
        return -1;
    }
    if (is_stream)
        return open(epd_buffer_text(&staged->destination), O_WRONLY | O_APPEND | O_CLOEXEC);

    epd_hold_stop_signals(&staged->usual_signals);
    staged->holds_signals = true;
    const int fd = create_temporary(staged);
    if (fd >= 0 && mode)
        fchmod(fd, mode & 0777); /* a file system without modes may refuse */
    return fd;
}

static bool fail_writing(struct epd_staged_file *staged, struct epd_error *error)
{
    const char *path = staged->path;
    epd_error_set_errno(error, strcmp(path, "-") == 0 ? "standard output" : path, "write", errno);
    epd_file_discard(staged);
    return false;
}

bool epd_file_begin(struct epd_staged_file *staged, const char *path, struct epd_error *error)
{
    *staged = (struct epd_staged_file){.path = path};
    staged->fd = open_destination(staged, path);
    staged->is_open = staged->fd >= 0;
    return staged->is_open || fail_writing(staged, error);
}

/* Whether a signal waits that will end the program as soon as this file lets it through. */
static bool is_doomed(const struct epd_staged_file *staged)
{
    sigset_t pending;
    if (!staged->holds_signals || sigpending(&pending) != 0)
        return false;
    for (size_t i = 0; i < EPD_COUNT(stop_signals); i++) {
        struct sigaction action;
        if (sigismember(&pending, stop_signals[i]) &&
            !sigismember(&staged->usual_signals, stop_signals[i]) &&
            sigaction(stop_signals[i], NULL, &action) == 0 && action.sa_handler == SIG_DFL)
            return true;
    }
    return false;
}

bool epd_file_append(struct epd_staged_file *staged, const void *bytes, size_t size,
                     struct epd_error *error)
{
    for (size_t done = 0; done < size;) {
        const ssize_t count = write(staged->fd, (const uint8_t *)bytes + done, size - done);
        if (count < 0 && errno != EINTR)
            return fail_writing(staged, error);
        done += count > 0 ? (size_t)count : 0;
    }
    errno = EINTR;
    return !is_doomed(staged) || fail_writing(staged, error);
}

/* Some file systems tell of a full disk only now. */
static bool end_writing(struct epd_staged_file *staged, struct epd_error *error)
{
    const bool was_open = staged->is_open;
    staged->is_open = false;
    return !was_open || close(staged->fd) == 0 || fail_writing(staged, error);
}

bool epd_file_stage(struct epd_staged_file *staged, const char *path,
                    const struct epd_buffer *contents, struct epd_error *error)
{
    *staged = (struct epd_staged_file){0};
    return epd_buffer_check(contents, error) && epd_file_begin(staged, path, error) &&
           epd_file_append(staged, contents->data, contents->size, error) &&
           end_writing(staged, error);
}

bool epd_file_commit(struct epd_staged_file *staged, struct epd_error *error)
{
    if (!end_writing(staged, error))
        return false;
    const char *destination = epd_buffer_text(&staged->destination);
    bool done = true;
    if (staged->temporary.size && rename(epd_buffer_text(&staged->temporary), destination) != 0)
        done = epd_fail_errno(error, destination, "replace", errno);
    else
        epd_buffer_truncate(&staged->temporary, 0);
    epd_file_discard(staged);
    return done;
}

void epd_file_discard(struct epd_staged_file *staged)
{
    if (staged->is_open)
        close(staged->fd);
    if (staged->temporary.size)
        unlink(epd_buffer_text(&staged->temporary));
    epd_buffer_release(&staged->temporary);
    epd_buffer_release(&staged->destination);
    if (staged->holds_signals)
        epd_restore_signals(&staged->usual_signals);
    staged->is_open = staged->holds_signals = false;
}

bool epd_file_write(const char *path, const struct epd_buffer *contents, struct epd_error *error)
{
    struct epd_staged_file staged;
    return epd_file_stage(&staged, path, contents, error) && epd_file_commit(&staged, error);
}

bool epd_file_check_writable(const char *path, struct epd_error *error)
{
    struct epd_staged_file staged = {0};
    const bool writable = epd_file_is_stream(path) || epd_file_begin(&staged, path, error);
    epd_file_discard(&staged);
    return writable;
}

bool epd_file_check_binary(const char *path, struct epd_error *error)
{
    return !epd_is_standard_output(path) || !isatty(STDOUT_FILENO) ||
           epd_fail(error, EPD_ERROR_USAGE,
                    "binary output would garble the terminal; name a file, or use a pipe");
}
