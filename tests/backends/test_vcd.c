/* SPDX-License-Identifier: MIT */
/* The pin trace, with sigrok's SPI decoder as the witness. */
#include "tests/support/panels.h"

SCRATCH_SUITE(vcd);

/* One word a line, as three hex digits: the D/C bit, then the byte. */
#define SCRIPT_WORDS                                                            \
    "sed 's/ *#.*//' dump.epd | awk '/^(cmd|data)/ {for (i = 2; i <= NF; i++) " \
    "print ($1 == \"cmd\" && i == 2 ? 0 : 1) toupper($i)}'"
#define DECODE "sigrok-cli -I vcd:compress=1000 -i trace.vcd -P spi:clk=sck:mosi=sda:cs=cs"

static const char *trace(const char *panel, const char *options)
{
    write_random_picture("in.png", panel, 21);
    run_ok(
        "epd-push -p %s in.png -b hex -o dump.epd && epd-push -p %s in.png -b vcd %s > trace.vcd",
        panel, panel, options);
    const char *words = run_ok(SCRIPT_WORDS);
    cr_assert_gt(strlen(words), 4 * 4000);
    return words;
}

Test(vcd, sigrok_decodes_the_scripts_bytes_and_their_dc_levels)
{
    const char *words = trace("GDEM0213U23", "");
    cr_assert(strcmp(words, run_ok(DECODE ":miso=dc -A spi=miso-data:mosi-data | awk 'NR %% 2 "
                                          "{dc = $2 == \"FF\"; next} {print dc $2}'")) == 0);
}

Test(vcd, sigrok_decodes_nine_bit_words)
{
    const char *words = trace("GDEM0122T61", "--three-wire");
    cr_assert(strcmp(words, run_ok(DECODE ":wordsize=9 -A spi=mosi-data | awk '{print "
                                          "(length($2) < 3 ? 0 : \"\") $2}'")) == 0);
}

Test(vcd, sigrok_measures_the_reset_pulse_and_the_read_clock)
{
    write_text("s.epd", "epd-script 1\nreset\nread 2f 1\n");
    run_ok("epd-push -p GDEM0122T61 -b vcd --script s.epd -o trace.vcd");
    assert_contains(run_ok("sigrok-cli -I vcd -i trace.vcd -P timing:data=res -A timing=time"),
                    "2.000 ms");
    assert_contains(
        run_ok("sigrok-cli -I vcd -i trace.vcd -P timing:data=sck:edge=rising -A timing=time"),
        "2.500 MHz");
}
