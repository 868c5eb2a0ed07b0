#!/bin/sh
# SPDX-License-Identifier: MIT
# Writes the C file that defines epd_builtin_files (lib/base/builtin.h) from the files named.
set -eu

echo '#include "lib/base/builtin.h"'
index=0
for file in "$@"; do
    echo "static const uint8_t file_${index}[] = {"
    od -An -v -tu1 "$file" | sed 's/[0-9][0-9]*/&,/g'
    echo '};'
    index=$((index + 1))
done

echo 'const struct epd_source epd_builtin_files[] = {'
index=0
for file in "$@"; do
    echo "    {\"${file##*/}\", file_$index, sizeof file_$index},"
    index=$((index + 1))
done
echo '    {NULL, NULL, 0},'
echo '};'
