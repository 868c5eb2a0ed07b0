/* SPDX-License-Identifier: MIT */
/* NOLINTBEGIN(bugprone-reserved-identifier): the C libraries' own switches */
#if defined(__linux__) && !defined(EPD_PORTABLE)
#define USE_LINUX
#define _GNU_SOURCE
#elif defined(__APPLE__)
#define _DARWIN_C_SOURCE
#endif
/* NOLINTEND(bugprone-reserved-identifier) */

#include "lib/base/portable.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <unistd.h>

#ifdef USE_LINUX
#include <malloc.h>
#include <sched.h>
#include <stdalign.h>
#include <sys/inotify.h>
#include <sys/mman.h>
#endif

bool epd_bytes_contain(const void *bytes, size_t size, const char *part)
{
    const char *text = bytes;
    const size_t length = strlen(part);
    for (size_t at = 0; at + length <= size; at++)
        if (length == 0 || (text[at] == *part && memcmp(text + at, part, length) == 0))
            return true;
    return false;
}

bool epd_contains_any_case(const char *text, const char *part)
{
    const size_t length = strlen(part);
    while (strncasecmp(text, part, length) != 0)
        if (*text++ == '\0')
            return false;
    return true;
}

char *epd_split_off(char **rest, char separator)
{
    char *field = *rest;
    *rest = field ? strchr(field, separator) : NULL;
    if (*rest)
        *(*rest)++ = '\0';
    return field;
}

uint32_t epd_processor_count(void)
{
#ifdef USE_LINUX
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0)
        return (uint32_t)CPU_COUNT(&allowed);
#endif
#ifdef _SC_NPROCESSORS_ONLN
    const long online = sysconf(_SC_NPROCESSORS_ONLN);
    if (online > 0)
        return (uint32_t)online;
#endif
    return 1;
}

#if defined(USE_LINUX) && defined(__GLIBC__)
/* Once it has started there, the thread may go wherever the caller may. */
static bool start_elsewhere(pthread_t *thread, void *(*run)(void *), void *context)
{
    cpu_set_t allowed;
    pthread_attr_t attributes;
    const int here = sched_getcpu();
    if (here < 0 || sched_getaffinity(0, sizeof allowed, &allowed) != 0 ||
        pthread_attr_init(&attributes) != 0)
        return false;
    cpu_set_t others = allowed;
    CPU_CLR((size_t)here, &others);
    const bool started = pthread_attr_setaffinity_np(&attributes, sizeof others, &others) == 0 &&
                         pthread_create(thread, &attributes, run, context) == 0;
    pthread_attr_destroy(&attributes);
    if (started)
        pthread_setaffinity_np(*thread, sizeof allowed, &allowed);
    return started;
}
#endif

bool epd_start_thread(pthread_t *thread, void *(*run)(void *), void *context)
{
#if defined(USE_LINUX) && defined(__GLIBC__)
    if (start_elsewhere(thread, run, context))
        return true;
#endif
    return pthread_create(thread, NULL, run, context) == 0;
}

void *epd_prefer_huge_pages(void)
{
#if defined(USE_LINUX) && defined(__GLIBC__)
    enum { HUGE_PAGE_BYTES = 2 << 20, HEAP_BYTES = 16 << 20 };
    /* Refused where malloc() is not glibc's own, as under a sanitizer. */
    if (!mallopt(M_MMAP_THRESHOLD, HEAP_BYTES) || !mallopt(M_TOP_PAD, HEAP_BYTES))
        return NULL;
    /* The first allocation makes the heap. It then grows to skip to the first huge page. */
    char *start = malloc(1);
    const size_t gap_bytes = HUGE_PAGE_BYTES - (uintptr_t)start % HUGE_PAGE_BYTES;
    if (!start || madvise(start + gap_bytes, HEAP_BYTES - HUGE_PAGE_BYTES, MADV_HUGEPAGE) != 0)
        return start;
    char *gap = realloc(start, gap_bytes);
    return gap ? gap : start;
#else
    return NULL;
#endif
}

unsigned epd_terminal_columns(int fd)
{
#ifdef TIOCGWINSZ
    struct winsize size;
    if (ioctl(fd, TIOCGWINSZ, &size) == 0)
        return size.ws_col;
#else
    (void)fd;
#endif
    return 0;
}

int epd_try_lock(int fd)
{
#ifdef LOCK_EX
    return flock(fd, LOCK_EX | LOCK_NB) == 0 ? 0 : errno;
#else
    /* POSIX's own lock, which keeps out only other processes. */
    return fcntl(fd, F_SETLK, &(struct flock){.l_type = F_WRLCK}) == 0 ? 0 : errno;
#endif
}

struct timespec epd_modified_at(const struct stat *status)
{
#ifdef __APPLE__
    return status->st_mtimespec;
#else
    return status->st_mtim;
#endif
}

#ifdef USE_LINUX

enum { NOTICE_BUFFER_BYTES = 4096 };

int epd_notifier_open(void)
{
    return inotify_init1(IN_CLOEXEC | IN_NONBLOCK);
}

int epd_notifier_add(int notifier, const char *folder)
{
    return inotify_add_watch(notifier, folder, IN_CLOSE_WRITE | IN_MOVED_TO | IN_MOVE_SELF);
}

void epd_notifier_read(int notifier, epd_notice_handler *handle, void *context)
{
    alignas(struct inotify_event) char events[NOTICE_BUFFER_BYTES];
    const ssize_t size = read(notifier, events, sizeof events);
    for (ssize_t at = 0; at < size;) {
        const struct inotify_event *event = (const struct inotify_event *)(events + at);
        handle(context, event->wd, event->len > 0 ? event->name : NULL);
        at += (ssize_t)(sizeof *event + event->len);
    }
}

#else

int epd_notifier_open(void)
{
    return -1;
}

int epd_notifier_add(int notifier, const char *folder)
{
    (void)notifier, (void)folder;
    return -1;
}

void epd_notifier_read(int notifier, epd_notice_handler *handle, void *context)
{
    (void)notifier, (void)handle, (void)context;
}

#endif
