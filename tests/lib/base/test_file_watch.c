/* SPDX-License-Identifier: MIT */
/* Each save comes before the wait that must see it, so nothing here depends on speed. */
#include "lib/base/file_watch.h"

#include <sys/resource.h>
#include <unistd.h>

#include "tests/support/support.h"

SCRATCH_SUITE(file_watch);

static struct epd_file_watch *watch_both(const char *first, const char *second)
{
    struct epd_error error;
    struct epd_file_watch *watch = epd_file_watch_new(&error);
    cr_assert(watch && epd_file_watch_add(watch, first, &error) &&
                  epd_file_watch_add(watch, second, &error),
              "%s", error.message);
    return watch;
}

static bool has_run_out(void *looks_left)
{
    return (*(int *)looks_left)-- == 0;
}

static bool sees(struct epd_file_watch *watch, const char *command)
{
    run_ok("%s", command);
    int looks_left = 2;
    return epd_file_watch_await(watch, has_run_out, &looks_left);
}

static void assert_each_kind_of_save_is_seen(struct epd_file_watch *watch)
{
    static const char *const saves[] = {
        "echo in place > a",
        "echo renamed > new; mv new a",
        "echo through the link > d/b",
        "rm -r d; mkdir d; echo after a clean build > d/b",
        "echo in the new folder > d/b",
        "mv d old; mkdir d; echo moved aside > d/b",
        "echo elsewhere > c; ln -s c new; mv new link",
        "echo the new target > c",
    };
    for (size_t i = 0; i < EPD_COUNT(saves); i++)
        cr_assert(sees(watch, saves[i]), "%s", saves[i]);
    cr_assert_not(sees(watch, "echo another file > d/a; echo the old target > d/b; cat a"));
    cr_assert_not(sees(watch, "rm a"));
    cr_assert(sees(watch, "echo back > a"));
    epd_file_watch_free(watch);
}

#define MAKE_FILES "mkdir d; echo > a; echo > d/b; ln -s d/b link"

Test(file_watch, each_kind_of_save_is_seen)
{
    run_ok(MAKE_FILES);
    assert_each_kind_of_save_is_seen(watch_both("a", "link"));
}

Test(file_watch, files_are_polled_when_the_system_gives_no_notifier)
{
    run_ok(MAKE_FILES);
    struct rlimit usual;
    cr_assert_eq(getrlimit(RLIMIT_NOFILE, &usual), 0);
    cr_assert_eq(setrlimit(RLIMIT_NOFILE, &(struct rlimit){0, usual.rlim_max}), 0);
    struct epd_error error;
    struct epd_file_watch *watch = epd_file_watch_new(&error);
    setrlimit(RLIMIT_NOFILE, &usual);
    cr_assert(epd_file_watch_add(watch, "a", &error) && epd_file_watch_add(watch, "link", &error));
    assert_each_kind_of_save_is_seen(watch);
}

Test(file_watch, several_saves_are_one)
{
    run_ok(MAKE_FILES);
    struct epd_file_watch *watch = watch_both("a", "a");
    cr_assert(sees(watch, "echo 1 > a; echo 22 >> a"));
    cr_assert_not(sees(watch, "true"));
    epd_file_watch_free(watch);
}

Test(file_watch, a_file_that_comes_later_and_a_link_to_another_folder_are_followed)
{
    run_ok("mkdir d1 d2; echo > d1/a; echo other > d2/a; ln -s d1 current");
    struct epd_file_watch *watch = watch_both("current/a", "new/later");
    static const char *const saves[] = {"ln -sfn d2 current", "echo saved again > d2/a",
                                        "mkdir new; echo > new/later"};
    for (size_t i = 0; i < EPD_COUNT(saves); i++)
        cr_assert(sees(watch, saves[i]), "%s", saves[i]);
    epd_file_watch_free(watch);
}
