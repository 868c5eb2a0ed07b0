#!/bin/sh
# SPDX-License-Identifier: MIT
# count-instructions.sh qemu-PROCESSOR-static [OPTION...] PROGRAM [ARGUMENT...]: prints how many
# instructions each function ran, most first, from qemu's log of the blocks that it translates and
# enters. The program must keep to one thread.
set -eu

emulator=$1
shift
"$emulator" -d in_asm,exec,nochain -D /dev/fd/3 "$@" 3>&1 >/dev/null | awk '
    /^Trace/ {
        if (translated) size[$3] = translated
        translated = 0
        count[NF > 4 ? $5 : "(libraries)"] += size[$3]
        total += size[$3]
        next
    }
    /^0x/ && !/:( +[0-9a-f][0-9a-f])+ *$/ { translated++ } # not the rest of a long x86 instruction
    END {
        printf "%12.0f (all)\n", total
        for (name in count) printf "%12.0f %s\n", count[name], name
    }' | sort -rn
