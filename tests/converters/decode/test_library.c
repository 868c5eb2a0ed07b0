/* SPDX-License-Identifier: MIT */
#include <dlfcn.h>

#include "converters/decode/library.h"
#include "tests/converters/pictures.h"

SCRATCH_SUITE(decode_library);

Test(decode_library, one_that_is_missing_or_too_old_is_named)
{
    void *calls[2];
    struct epd_error error;
    const struct epd_library missing = {{"libnone.so.1", "libnone.dylib"}, "libnone1", "a\0"};
    cr_assert_not(epd_library_load(&missing, "XYZ", (void *)calls, &error));
    assert_contains(error.message, "reading XYZ needs a library");
    assert_contains(error.message, "apt install libnone1");
    const struct epd_library old = {{"libm.so.6", "libm.dylib"}, "libc6", "cos\0epd_newer\0"};
    cr_assert_not(epd_library_load(&old, "XYZ", (void *)calls, &error));
    assert_contains(error.message, "too old to read XYZ, as it lacks epd_newer");
}

Test(decode_library, none_is_loaded_for_a_png)
{
    run_ok("convert " PHOTO " a.png");
    draw_file("a.png", "");
    cr_assert_null(dlopen("librsvg-2.so.2", RTLD_LAZY | RTLD_NOLOAD));
    cr_assert_null(dlopen("libheif.so.1", RTLD_LAZY | RTLD_NOLOAD));
}
