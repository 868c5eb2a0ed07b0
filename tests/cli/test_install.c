/* SPDX-License-Identifier: MIT */
/* What `make install` leaves must work without the checkout. */
#include "tests/support/panels.h"

SCRATCH_SUITE(install);

/* -o all: the build is current, and other tests are running its programs. */
#define MAKE "make -s -C $SOURCE_DIR -o all BUILD=$BUILD_DIR DESTDIR=\"$PWD/root\" PREFIX=/opt/epd "
#define IN_ROOT                                                                                   \
    "export PKG_CONFIG_SYSROOT_DIR=$PWD/root PKG_CONFIG_PATH=$PWD/root/opt/epd/lib/pkgconfig "    \
    "LD_LIBRARY_PATH=$PWD/root/opt/epd/lib; cc() { ${CC:-gcc} $INSTRUMENT -Wall -Wextra -Werror " \
    "\"$@\"; "                                                                                    \
    "}; "

Test(install, the_manuals_example_builds_against_the_installed_library)
{
    write_random_picture("photo.jpg", "GDEM0213U23", 1);
    run_ok(MAKE
           "install && sed -n '/^```c$/,/^```$/{/```/!p}' $SOURCE_DIR/docs/library.md > show.c; "
           "sed -n '/^```sh$/,/^```$/{/```/!p}' $SOURCE_DIR/docs/library.md > steps.sh");
    assert_contains(run_ok(IN_ROOT "set -e; . ./steps.sh"), "8000 bytes, starting with ");
    assert_same_picture("glass.png", "photo.jpg");
    assert_contains(run_ok("readelf -d show"), "[libepd.so.1]");

    assert_fails(run(IN_ROOT "rm root/opt/epd/lib/libepd.so*; "
                             "cc show.c $(pkg-config --static --cflags --libs epd) -o show && "
                             "./show gone.png"),
                 1, "show: gone.png: ");
    run_ok("g++ -Wall -Wextra -Werror -fsyntax-only -x c++ root/opt/epd/include/epd.h");
}

Test(install, uninstall_removes_all_that_install_put_there)
{
    const char *files = run_ok(MAKE "install && cd root/opt/epd; find -L . -type f");
    static const char *const expected[] = {"bin/epd-convert",
                                           "bin/epd-push",
                                           "lib/libepd.a",
                                           "lib/libepd.so.1\n",
                                           "man1/epd-convert.1",
                                           "man1/epd-push.1",
                                           "udev/rules.d/70-epd-tools.rules",
                                           "player/epd_player.c",
                                           "completions/epd-push.bash",
                                           "_epd-tools",
                                           "epd-push.fish"};
    for (size_t i = 0; i < EPD_COUNT(expected); i++)
        assert_contains(files, expected[i]);
    cr_assert_str_empty(run_ok(MAKE "uninstall && find root ! -type d"));
}

Test(install, the_shared_library_exports_the_header_and_nothing_else)
{
    cr_assert_str_eq(
        run_ok("nm -D --defined-only $BUILD_DIR/libepd.so | awk '$3 !~ /^_|^mangle_path$/ {print "
               "$3}' | sort"),
        run_ok("grep ^EPD_API $SOURCE_DIR/lib/epd.h | grep -o 'epd_[a-z_]*(' | tr -d '(' | sort"));
}
