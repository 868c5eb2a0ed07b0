/* SPDX-License-Identifier: MIT */
/*
 * Preloaded before umockdev's library, for three things that it cannot do:
 *
 * - A clock for epd-push that moves only when it sleeps, so that no result depends on speed.
 * - A descriptor for a GPIO line request, since umockdev follows only those that a process opened.
 * - Hiding the real SPI, GPIO and I2C nodes, to which umockdev falls back, if this is a Pi.
 */
#undef _FORTIFY_SOURCE
#include "tests/virtual/shim.h"

#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <linux/gpio.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/auxv.h>
#include <sys/mman.h>
#include <time.h>
#include <unistd.h>

/* By the name that the headers gave it, which depends on the sizes of off_t and time_t. */
#define NEXT(function)                 \
    static __typeof__(function) *next; \
    if (!next)                         \
    next = (__typeof__(function) *)next_after((void *)(function))

enum { MAX_DESCRIPTORS = 1024 };

static volatile uint64_t *clock_us;
static void *program_base;
static bool is_request[MAX_DESCRIPTORS];

static void *next_after(void *function)
{
    Dl_info info;
    return dladdr(function, &info) ? dlsym(RTLD_NEXT, info.dli_sname) : NULL;
}

static void *base_of(void *address)
{
    Dl_info info;
    return dladdr(address, &info) ? info.dli_fbase : NULL;
}

static const char *in_testbed(const char *path, char full[PATH_MAX])
{
    const char *testbed = getenv("UMOCKDEV_DIR");
    snprintf(full, PATH_MAX, "%s%s", testbed ? testbed : "/nowhere", path);
    return full;
}

__attribute__((constructor)) static void map_clock(void)
{
    char path[PATH_MAX];
    if (strcmp(program_invocation_short_name, "epd-push") != 0)
        return;
    const int fd = open(in_testbed(SHIM_CLOCK_FILE, path), O_RDWR);
    if (fd < 0)
        return;
    clock_us = mmap(NULL, sizeof *clock_us, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
    if (clock_us == MAP_FAILED)
        abort();
    close(fd);
    program_base = base_of((void *)getauxval(AT_ENTRY)); /* NOLINT(performance-no-int-to-ptr) */
}

/* libusb hands its times to the kernel, so libraries keep the real clock. */
static bool is_on_virtual_time(void *caller)
{
    return clock_us && base_of(caller) == program_base;
}

/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name) */

int clock_gettime(clockid_t clock, struct timespec *now)
{
    NEXT(clock_gettime);
    if (clock != CLOCK_MONOTONIC || !is_on_virtual_time(__builtin_return_address(0)))
        return next(clock, now);
    const uint64_t microseconds = ++*clock_us;
    *now =
        (struct timespec){(time_t)(microseconds / 1000000), (long)(microseconds % 1000000) * 1000};
    return 0;
}

int nanosleep(const struct timespec *span, struct timespec *left)
{
    NEXT(nanosleep);
    if (!is_on_virtual_time(__builtin_return_address(0)))
        return next(span, left);
    *clock_us += (uint64_t)span->tv_sec * 1000000 + (uint64_t)span->tv_nsec / 1000;
    return 0;
}

static bool is_real_hardware(const char *path)
{
    static const char *const prefixes[] = {"/dev/spidev", "/dev/gpiochip", "/dev/i2c"};
    char full[PATH_MAX];
    for (size_t i = 0; i < sizeof prefixes / sizeof prefixes[0]; i++)
        if (strncmp(path, prefixes[i], strlen(prefixes[i])) == 0)
            return access(in_testbed(path, full), F_OK) != 0;
    return false;
}

int open(const char *path, int flags, ...)
{
    NEXT(open);
    va_list arguments;
    va_start(arguments, flags);
    const mode_t mode =
        (flags & O_CREAT) || (flags & O_TMPFILE) == O_TMPFILE ? va_arg(arguments, mode_t) : 0;
    va_end(arguments);
    if (!is_real_hardware(path))
        return next(path, flags, mode);
    errno = ENOENT;
    return -1;
}

int ioctl(int fd, unsigned long request, ...)
{
    NEXT(ioctl);
    va_list arguments;
    va_start(arguments, request);
    void *argument = va_arg(arguments, void *);
    va_end(arguments);
    const int result = next(fd, request, argument);
    if ((uint32_t)request != GPIO_V2_GET_LINE_IOCTL || result < 0)
        return result;
    const int line = open(SHIM_LINE_NODE, O_RDWR | O_CLOEXEC);
    if (line < 0 || line >= MAX_DESCRIPTORS || next(line, SHIM_BEGIN_REQUEST, NULL) < 0)
        abort();
    is_request[line] = true;
    ((struct gpio_v2_line_request *)argument)->fd = line;
    return result;
}

int close(int fd)
{
    NEXT(close);
    if (fd >= 0 && fd < MAX_DESCRIPTORS && is_request[fd]) {
        is_request[fd] = false;
        ioctl(fd, SHIM_END_REQUEST, NULL);
    }
    return next(fd);
}

/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */
