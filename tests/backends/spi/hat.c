/* SPDX-License-Identifier: MIT */
#include "tests/backends/spi/hat.h"

struct outcome push_on_board(const char *panel, const char *settings, const char *options)
{
    return push_on_rig("board", panel, settings, options);
}

void assert_board_left_safe(void)
{
    cr_assert(reported("asleep") && !reported("high_voltage") && !reported("selected") &&
                  !reported("spi_mode"),
              "%s", read_text("report.txt"));
}

struct outcome push_on_board_ok(const char *panel, const char *settings, const char *options)
{
    const struct outcome outcome = push_on_board(panel, settings, options);
    cr_assert(outcome.status == 0 && !reported("faults") && !reported("lines_left_held"),
              "%s %s %s: exit %d\n%s", panel, settings, options, outcome.status, outcome.err);
    assert_board_left_safe();
    return outcome;
}
