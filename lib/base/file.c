/* SPDX-License-Identifier: MIT */
#include "lib/base/file.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { READ_CHUNK_BYTES = 65536, MAX_LINK_HOPS = 40, MAX_NAME_ATTEMPTS = 1000 };

static bool fail_errno(struct epd_error *error, const char *name, const char *action, int cause)
{
    const char *remedy = "";
    if (cause == ENOSPC || cause == EDQUOT)
        remedy = "; free some space or write elsewhere";
    else if (cause == ENOENT || cause == ENOTDIR)
        remedy = "; check the path";
    else if (cause == EACCES || cause == EROFS)
        remedy = "; check the permissions of the file and its folder";
    else if (cause == EISDIR)
        remedy = "; name a file";
    return epd_fail(error, EPD_ERROR_DATA, "%s: cannot %s: %s%s", name, action, strerror(cause),
                    remedy);
}

const char *epd_input_name(const char *path)
{
    return strcmp(path, "-") == 0 ? "standard input" : path;
}

const char *epd_path_basename(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

bool epd_is_standard_output(const char *path)
{
    return strcmp(path, "-") == 0 || strcmp(path, "/dev/stdout") == 0;
}

static bool read_all(int fd, const char *name, size_t limit_bytes, struct epd_buffer *contents,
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
            return fail_errno(error, name, "read", errno);
    }
    return epd_fail(error, EPD_ERROR_DATA, "%s: larger than %zu bytes; is it the right file?", name,
                    limit_bytes);
}

bool epd_file_read(const char *path, size_t limit_bytes, struct epd_buffer *contents,
                   struct epd_error *error)
{
    if (strcmp(path, "-") == 0)
        return read_all(STDIN_FILENO, epd_input_name(path), limit_bytes, contents, error);
    const int fd = open(path, O_RDONLY | O_CLOEXEC);
    if (fd < 0)
        return fail_errno(error, path, "read", errno);
    const bool done = read_all(fd, path, limit_bytes, contents, error);
    close(fd);
    return done;
}

/* Returns 0 or an errno. */
static int write_all(int fd, const struct epd_buffer *contents)
{
    for (size_t done = 0; done < contents->size;) {
        const ssize_t count = write(fd, contents->data + done, contents->size - done);
        if (count < 0 && errno != EINTR)
            return errno;
        done += count > 0 ? (size_t)count : 0;
    }
    return 0;
}

static int write_and_close(int fd, const struct epd_buffer *contents)
{
    if (fd < 0)
        return errno;
    const int cause = write_all(fd, contents);
    return close(fd) != 0 && cause == 0 ? errno : cause;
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

static int stage(struct epd_staged_file *staged, const char *path,
                 const struct epd_buffer *contents)
{
    if (epd_is_standard_output(path))
        return write_all(STDOUT_FILENO, contents);

    epd_buffer_append_text(&staged->destination, path);
    const int cause = follow_links(&staged->destination);
    if (cause != 0)
        return cause;

    const char *destination = epd_buffer_text(&staged->destination);
    struct stat old;
    const bool exists = stat(destination, &old) == 0;
    if (names_descriptor(destination) || (exists && !S_ISREG(old.st_mode)))
        return write_and_close(open(destination, O_WRONLY | O_APPEND | O_CLOEXEC), contents);

    const int fd = create_temporary(staged);
    if (fd >= 0 && exists)
        fchmod(fd, old.st_mode & 0777); /* a file system without modes may refuse */
    return write_and_close(fd, contents);
}

bool epd_file_stage(struct epd_staged_file *staged, const char *path,
                    const struct epd_buffer *contents, struct epd_error *error)
{
    *staged = (struct epd_staged_file){0};
    if (!epd_buffer_check(contents, error))
        return false;
    const int cause = stage(staged, path, contents);
    if (cause == 0)
        return true;
    epd_file_discard(staged);
    return fail_errno(error, strcmp(path, "-") == 0 ? "standard output" : path, "write", cause);
}

bool epd_file_commit(struct epd_staged_file *staged, struct epd_error *error)
{
    const char *destination = epd_buffer_text(&staged->destination);
    bool done = true;
    if (staged->temporary.size && rename(epd_buffer_text(&staged->temporary), destination) != 0)
        done = fail_errno(error, destination, "replace", errno);
    else
        epd_buffer_truncate(&staged->temporary, 0);
    epd_file_discard(staged);
    return done;
}

void epd_file_discard(struct epd_staged_file *staged)
{
    if (staged->temporary.size)
        unlink(epd_buffer_text(&staged->temporary));
    epd_buffer_release(&staged->temporary);
    epd_buffer_release(&staged->destination);
}

bool epd_file_write(const char *path, const struct epd_buffer *contents, struct epd_error *error)
{
    struct epd_staged_file staged;
    return epd_file_stage(&staged, path, contents, error) && epd_file_commit(&staged, error);
}
