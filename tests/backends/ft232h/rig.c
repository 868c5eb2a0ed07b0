/* SPDX-License-Identifier: MIT */
#include "tests/backends/ft232h/rig.h"

#include <stdio.h>
#include <stdlib.h>

long reported(const char *name)
{
    char key[64];
    snprintf(key, sizeof key, "\n%s=", name);
    const char *line = strstr(read_text("report.txt"), key);
    cr_assert_not_null(line, "%s", name);
    return line ? atol(line + strlen(key)) : -1;
}

struct outcome push_virtual(const char *panel, const char *settings, const char *options)
{
    const struct outcome outcome =
        run("rm -f report.txt; umockdev-wrapper virtual-ft232h %s %s -- epd-push -p %s %s", panel,
            settings, panel, options);
    cr_assert_eq(reported("violations"), 0, "%s %s:\n%s", settings, options, outcome.err);
    return outcome;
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

void assert_wire_is(const char *script_path)
{
    run_ok("sed 's/ *#.*//' %s | awk '/^(cmd|reset)/ {printf \"\\n%%s\", $0} "
           "/^data/ {printf \"%%s\", substr($0, 5)} END {print \"\"}' | cmp - wire.txt",
           script_path);
}
