/* SPDX-License-Identifier: MIT */
/* The text output of the hex and vcd backends, which grows from one script to the next. */
#ifndef EPD_DUMP_H
#define EPD_DUMP_H

#include "backends/bench.h"

/* A file is replaced whole each time; a stream gets what is new, and `text` is emptied. */
bool epd_dump_flush(const struct epd_bench *bench, struct epd_buffer *text,
                    struct epd_error *error);

#endif
