/* SPDX-License-Identifier: MIT */
/*
 * Sleeping until one of several files is saved: in place, by a rename, through a symbolic link, or
 * into a folder that was removed and made again.
 */
#ifndef EPD_FILE_WATCH_H
#define EPD_FILE_WATCH_H

#include "lib/base/error.h"

struct epd_file_watch;

struct epd_file_watch *epd_file_watch_new(struct epd_error *error);
void epd_file_watch_free(struct epd_file_watch *watch);

/* Add a file before reading it, so that no save is missed. It need not exist yet; a repeat is
 * harmless. */
bool epd_file_watch_add(struct epd_file_watch *watch, const char *path, struct epd_error *error);

/*
 * True once a file has been saved since the last return, and the saving has paused. False once
 * is_stopped() says so, which is asked after each signal and five times a second.
 */
bool epd_file_watch_await(struct epd_file_watch *watch, bool (*is_stopped)(void *context),
                          void *context);

#endif
