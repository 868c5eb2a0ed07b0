/* SPDX-License-Identifier: MIT */
#include "tests/fuzz/decode_image.h"

/* NOLINTBEGIN(bugprone-reserved-identifier): the sanitizer's own hook */
const char *__lsan_default_suppressions(void);

/* libheif 1.15 leaks on colour codes that it does not know. */
const char *__lsan_default_suppressions(void)
{
    return "leak:libheif.so";
}
/* NOLINTEND(bugprone-reserved-identifier) */

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    return decode_image(&epd_format_avif, data, size);
}
