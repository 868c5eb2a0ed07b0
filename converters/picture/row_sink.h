/* SPDX-License-Identifier: MIT */
/* How one stage hands a picture to the next: a row at a time, from the top. */
#ifndef EPD_ROW_SINK_H
#define EPD_ROW_SINK_H

#include <stdint.h>

enum { EPD_RGB_BYTES = 3 };

/* The row is not used after the call. */
struct epd_row_sink {
    void (*take)(void *context, const uint8_t *row);
    void *context;
};

#endif
