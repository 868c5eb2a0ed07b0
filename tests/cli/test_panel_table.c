/* SPDX-License-Identifier: MIT */
/* docs/panels.md and docs/own-panel.md, against the programs. */
#include "tests/support/support.h"

SCRATCH_SUITE(panel_docs);

/* The lines of the guide's code blocks in one language. */
#define GUIDE_BLOCKS(language) \
    "sed -n '/^```" language "$/,/^```$/p' \"$SOURCE_DIR/docs/own-panel.md\" | grep -v '^```'"

Test(panel_docs, the_table_is_the_list_of_built_in_panels)
{
    const char *listed = run_ok("epd-convert --list-panels=tsv | sed -e 's/\t/ | /' -e 's/\t/x/' "
                                "-e 's/\t/ | /g' -e 's/,/, /g' -e 's/.*/| & |/'");
    const char *documented =
        run_ok("sed -n '/^| Panel | Size |/,/^$/p' \"$SOURCE_DIR/docs/panels.md\" | sed '1,2d;$d'");
    assert_contains(listed, "| GDEM0213U23 | 122x250 | black, white, red | IL3895 | full |  |\n");
    cr_assert_str_eq(documented, listed);
}

Test(panel_docs, the_guide_ends_with_the_built_in_panel_that_it_describes)
{
    run_ok(GUIDE_BLOCKS("sh") " > commands && head -n 1 commands | sh -e");
    assert_contains(read_text("mine.panel"), "family ssd16xx\n");
    run_ok(GUIDE_BLOCKS("panel") " > mine.panel");
    const struct outcome tried = run("tail -n +2 commands | sh -e");
    cr_assert(tried.status == 0 && !*tried.err, "%s", tried.err);

    run_ok("epd-push -p GDEM0122T61 -b sim --test-pattern -o built-in.png");
    run_ok("cmp glass.png built-in.png");
    cr_assert_str_eq(run_ok("grep -v ^panel sent.epd"),
                     run_ok("epd-push -p GDEM0122T61 --entry-mode 3 -b hex --clear | "
                            "grep -v ^panel"));
}

Test(panel_docs, the_guide_quotes_the_real_error)
{
    run_ok(GUIDE_BLOCKS("panel") " | sed 's/^cmd 01 af/cmd 01 f9/' > mine.panel");
    assert_fails(run("epd-push -p mine.panel -b sim --test-pattern -o glass.png"), 1,
                 run_ok(GUIDE_BLOCKS("text")));
}
