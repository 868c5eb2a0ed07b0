/* SPDX-License-Identifier: MIT */
#include "tests/backends/ft232h/rig.h"

struct outcome push_virtual(const char *panel, const char *settings, const char *options)
{
    return push_on_rig("ft232h", panel, settings, options);
}

void assert_left_safe(void)
{
    cr_assert(reported("asleep") && !reported("high_voltage") && !reported("outputs") &&
                  !reported("mpsse") && reported("serial_driver_bound"),
              "%s", read_text("report.txt"));
}

struct outcome push_virtual_ok(const char *panel, const char *settings, const char *options)
{
    const struct outcome outcome = push_virtual(panel, settings, options);
    cr_assert(outcome.status == 0 && reported("faults") == 0, "%s %s %s: exit %d\n%s", panel,
              settings, options, outcome.status, outcome.err);
    assert_left_safe();
    return outcome;
}
