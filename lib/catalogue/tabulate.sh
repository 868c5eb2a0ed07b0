#!/bin/sh
# SPDX-License-Identifier: MIT
# Writes docs/panel-list.md from the output of --list-panels=tsv.
set -eu

cat <<'END'
# The built-in panels

`make panel-list` writes this page from the catalogue. The size is sources by gates, so a product
sold as 296x128 is listed as 128x296. [Panels](panels.md) says how far they have been checked.

| Panel | Size | Inks | Controller | Modes | Also answers to |
|---|---|---|---|---|---|
END
awk -F '\t' '{
    gsub(/,/, ", ")
    printf "| %s | %sx%s | %s | %s | %s | %s |\n", $1, $2, $3, $4, $5, $6, $7
}'
