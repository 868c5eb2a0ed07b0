/* SPDX-License-Identifier: MIT */
#include "backends/bench.h"

#include <stdarg.h>
#include <stdio.h>

void epd_bench_notice(const struct epd_bench *bench, const char *format, ...)
{
    if (!bench->observer.notice)
        return;
    char text[EPD_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    bench->observer.notice(bench->observer.context, text);
}
