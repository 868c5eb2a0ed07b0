/* SPDX-License-Identifier: MIT */
/*
 * What POSIX lacks. The rest of the product is compiled against POSIX alone. Outside Linux, or with
 * -DEPD_PORTABLE, these calls take their fallbacks.
 */
#ifndef EPD_PORTABLE_H
#define EPD_PORTABLE_H

#include <pthread.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/stat.h>

/* In place of memmem() and strcasestr(). */
bool epd_bytes_contain(const void *bytes, size_t size, const char *part);
bool epd_contains_any_case(const char *text, const char *part);

/* strsep() for one separator: ends the first field of *rest, which is NULL after the last. */
char *epd_split_off(char **rest, char separator);

/* Those that this process may run on; at least 1. */
uint32_t epd_processor_count(void);

/*
 * pthread_create(), on another processor than the caller's if there is one. Linux often leaves a
 * new thread queued behind its busy parent for longer than a whole conversion takes.
 */
bool epd_start_thread(pthread_t *thread, void *(*run)(void *), void *context);

/*
 * For a program, before it allocates anything: asks that the start of its heap come in huge pages,
 * as a short run otherwise spends much of its time in page faults. Returns what to free() at the
 * end.
 */
void *epd_prefer_huge_pages(void);

/* The width of the terminal behind a descriptor; 0 if unknown. */
unsigned epd_terminal_columns(int fd);

/* Locks the file until this descriptor is closed, against this process too. 0, or an errno. */
int epd_try_lock(int fd);

struct timespec epd_modified_at(const struct stat *status);

/*
 * A descriptor that becomes readable when a file is saved in one of its folders, for close().
 * -1 if the system has none to give.
 */
int epd_notifier_open(void);

/* The folder's number, or -1. Adding a folder again gives the same number. */
int epd_notifier_add(int notifier, const char *folder);

/* `name` is NULL if notices may be missed from now on, as when a folder has gone. */
typedef void epd_notice_handler(void *context, int folder, const char *name);

/* Hands over the notices that are waiting. */
void epd_notifier_read(int notifier, epd_notice_handler *handle, void *context);

#endif
