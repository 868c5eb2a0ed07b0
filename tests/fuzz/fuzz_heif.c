/* SPDX-License-Identifier: MIT */
#include "tests/fuzz/decode_image.h"

/* NOLINTBEGIN(bugprone-reserved-identifier): the sanitizer's own hook */
const char *__lsan_default_suppressions(void);

/* libheif 1.15 leaks on unknown colour codes, and on data that its decoder refuses. */
const char *__lsan_default_suppressions(void)
{
    return "leak:libheif.so\nleak:libdav1d.so";
}
/* NOLINTEND(bugprone-reserved-identifier) */

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    return decode_image(&epd_format_avif, data, size);
}
