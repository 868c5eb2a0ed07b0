/* SPDX-License-Identifier: MIT */
/* --watch: pushing again whenever a file that the picture depends on is saved. */
#ifndef CLI_PUSH_WATCH_H
#define CLI_PUSH_WATCH_H

#include "cli/push/push.h"

/* Until a signal comes, which is no failure. The panel must be open. */
bool push_watch(struct push *push, struct epd_error *error);

#endif
