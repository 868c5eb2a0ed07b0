/* SPDX-License-Identifier: MIT */
#include "backends/dump.h"

#include "lib/base/file.h"

bool epd_dump_flush(const struct epd_bench *bench, struct epd_buffer *text, struct epd_error *error)
{
    struct epd_staged_file staged;
    if (!epd_file_stage(&staged, bench->output ? bench->output : "-", text, error))
        return false;
    const bool streamed = staged.temporary.size == 0;
    if (streamed)
        epd_buffer_truncate(text, 0);
    return epd_file_commit(&staged, error);
}
