#!/bin/sh
# SPDX-License-Identifier: MIT
# emulate.sh aarch64|arm COMMAND...: runs a native command, under which programs for that processor
# start through qemu-user as if they were native too.
set -eu

processor=$1
shift
! grep -qsx enabled "/proc/sys/fs/binfmt_misc/qemu-$processor" || exec "$@"

# From Linux 6.7 a user namespace has its own table of formats, so the machine's is left alone.
# shellcheck disable=SC2016 # for the inner shell
exec unshare --map-root-user --mount sh -euc '
    mount -t binfmt_misc none /proc/sys/fs/binfmt_misc
    cat "/usr/lib/binfmt.d/qemu-$0.conf" > /proc/sys/fs/binfmt_misc/register
    exec "$@"' "$processor" "$@"
