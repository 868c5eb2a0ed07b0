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

Test(vcd, two_chip_selects_each_frame_their_own_commands)
{
    write_text("s.epd", "epd-script 2\nreset 20ms\nselect first\ncmd 10 aa\nselect second\n"
                        "cmd 10 bb cc\nselect both\ncmd 07 a5\n");
    run_ok("epd-push -p epd10in85 -b vcd --script s.epd -o trace.vcd");
    cr_assert_str_eq(run_ok(DECODE " -A spi=mosi-transfer"), "spi-1: 10 AA\nspi-1: 07 A5\n");
    cr_assert_str_eq(run_ok(DECODE "2 -A spi=mosi-transfer"), "spi-1: 10 BB CC\nspi-1: 07 A5\n");
    assert_contains(run_ok("sigrok-cli -I vcd -i trace.vcd -P timing:data=res -A timing=time"),
                    "20.000 ms");
}

Test(vcd, a_three_wire_read_has_a_dc_bit_for_each_byte_or_on_an_ssd16xx_one_in_all)
{
    write_text("s.epd", "epd-script 1\nread 70 3\n");
#define COUNT_CLOCKS "epd-push -p %s -b vcd --three-wire --script s.epd | grep -c '^1A'"
    cr_assert_str_eq(run_ok(COUNT_CLOCKS, "GDEY133F91"), "36\n");  /* 9 + 3 * 9 */
    cr_assert_str_eq(run_ok(COUNT_CLOCKS, "GDEM0122T61"), "34\n"); /* 9 + 1 + 3 * 8 */
}
