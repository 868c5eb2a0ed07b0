#!/bin/sh
# SPDX-License-Identifier: MIT
# make-root.sh FOLDER SUITE OPTION...: fills FOLDER from a Debian suite, unless it was filled with
# the same arguments before. The options are mmdebstrap's. The mirror and the way to reach it are
# those of this machine's apt.
set -eu

root=$1 suite=$2
shift 2
recipe="$suite $*"
[ "$(cat "$root/.recipe" 2>/dev/null)" != "$recipe" ] || exit 0

"$(dirname "$0")/../../cli/packaging/install-packages.sh" mmdebstrap debian-archive-keyring
# shellcheck disable=SC2016 # a field of apt's
mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Origin: Debian' 'Label: Debian' | head -n 1)

echo "Making $root"
rm -rf --one-file-system "$root" "$root.new"
mkdir -p "$(dirname "$root")"
mmdebstrap --quiet --dpkgopt=force-unsafe-io --aptopt='Acquire::Retries "3";' \
    --aptopt="$(apt-config dump | grep -E '^Acquire::(Check-|https?::)' || echo '#')" \
    "$@" "$suite" "$root.new" ${mirror:+"$mirror"}

# From outside the root, a library's absolute link would lead to this machine's files.
find "$root.new/usr/lib" -name '*.so*' -lname '/*' | while read -r link; do
    ln -sfr "$root.new$(readlink "$link")" "$link"
done
[ -e "$root.new/lib" ] || ln -s usr/lib "$root.new/lib"
echo "$recipe" > "$root.new/.recipe"
mv "$root.new" "$root"
