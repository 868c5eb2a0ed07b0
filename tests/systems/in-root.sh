#!/bin/sh
# SPDX-License-Identifier: MIT
# in-root.sh ROOT COMMAND...: runs the command in a chroot, with the current folder as its /mnt.
# The mounts are private and end with the command.
set -eu

cp /etc/hosts /etc/resolv.conf "$1/etc/"
# shellcheck disable=SC2016 # for the inner shell
exec unshare --mount sh -euc '
    for folder in dev proc sys; do mount --rbind /$folder "$0/$folder"; done
    mount --bind . "$0/mnt"
    exec chroot "$0" env -i -C /mnt HOME=/root PATH=/usr/sbin:/usr/bin:/sbin:/bin "$@"' "$@"
