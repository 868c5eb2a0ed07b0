/* SPDX-License-Identifier: MIT */
/* What the build says and needs on a system that is not like the developer's. */
#include "tests/support/support.h"

SCRATCH_SUITE(build);

#define MAKE "make -s -C $SOURCE_DIR BUILD=$PWD/build "
#define NO_MODULES "unset PKG_CONFIG_SYSROOT_DIR PKG_CONFIG_PATH; export PKG_CONFIG_LIBDIR=$PWD; "

Test(build, a_missing_library_is_named_by_its_package_with_apt_and_else_by_its_module)
{
    assert_fails(run(NO_MODULES MAKE "HAS_APT=yes"), 2, "libpng-dev libwebp-dev. Run `make setup`");
    const struct outcome outcome = run(NO_MODULES MAKE "HAS_APT=");
    assert_fails(outcome, 2, "Missing: libpng libdeflate libjpeg libwebp libwebpdemux lcms2. ");
    cr_assert_null(strstr(outcome.err, "make setup"));
    assert_fails(run(MAKE "HAS_APT= setup"), 2, "its modules libpng libdeflate");
}

Test(build, of_stb_only_the_header_is_needed)
{
    run_ok("printf '#!/bin/sh\\ncase \"$*\" in *stb*) exit 1; esac\\nexec pkg-config \"$@\"' > "
           "no-stb; chmod +x no-stb; " MAKE "PKG_CONFIG=$PWD/no-stb image-libraries");
    cr_assert_null(strstr(run_ok("readelf -d $BUILD_DIR/libepd.so"), "libstb"));
    assert_fails(run(MAKE "HAS_APT= STB_CFLAGS=-nostdinc"), 2, "Missing: stb_image.h. ");
}

Test(build, a_call_beyond_posix_does_not_compile)
{
    write_text("a.c", "#include <string.h>\nvoid *f(char *a) { return CALL(a, a, 0); }\n");
#define COMPILE MAKE "--eval \"try: ; \\$(COMPILE) -c $PWD/a.c -o $PWD/a.o -DCALL=%s\" try"
    run_ok(COMPILE, "memmove");
    assert_fails(run(COMPILE, "mempcpy"), 2, "mempcpy");
}

Test(build, other_systems_get_no_gnu_flags)
{
    const char *commands = run_ok(MAKE "-n SYSTEM=Darwin install DESTDIR=$PWD/root");
    assert_contains(commands, "-dynamiclib -install_name /usr/local/lib/libepd.1.dylib");
    static const char *const gnu[] = {"--as-needed", "-soname", "install -D", "ldconfig", "udev"};
    for (size_t i = 0; i < EPD_COUNT(gnu); i++)
        cr_expect_null(strstr(commands, gnu[i]), "%s", gnu[i]);
}
