/* SPDX-License-Identifier: MIT */
/* How news reaches the caller, since the library does not print. */
#ifndef EPD_LISTENER_H
#define EPD_LISTENER_H

#include "lib/base/error.h"

/* {0} is nobody. */
struct epd_audience {
    epd_listener *listener;
    void *context;
};

void epd_tell(const struct epd_audience *audience, struct epd_event event);

/* Its text is escaped like an error's. */
void epd_tell_note(const struct epd_audience *audience, const char *format, ...) EPD_PRINTF(2, 3);

#endif
