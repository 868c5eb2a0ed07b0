#!/bin/sh
# SPDX-License-Identifier: MIT
# build-deb.sh FOLDER VERSION RECOMMENDED...: packs FOLDER/root, as `make install` filled it, into
# FOLDER/../*.deb.
set -eu
umask 022

version=$2
licence=$PWD/LICENSE
architecture=$(dpkg --print-architecture)
cd "$1"
shift 2
recommends=$(echo "$*" | sed 's/ /, /g')

set -- root/usr/bin/* root/usr/lib/*/libepd.so.*.*
strip --strip-unneeded "$@"
strip --strip-debug root/usr/lib/*/libepd.a
gzip -9n root/usr/share/man/man?/*
cp "$licence" root/usr/share/doc/epd-tools/copyright

# dpkg-shlibdeps will not run without a source package's control file.
mkdir -p debian root/DEBIAN
echo 'Source: epd-tools' > debian/control
depends=$(dpkg-shlibdeps -O "$@" | sed 's/^shlibs:Depends=//')

cat > root/DEBIAN/control <<CONTROL
Package: epd-tools
Version: $version
Architecture: $architecture
Maintainer: The epd-tools authors
Installed-Size: $(du -sk root/usr | cut -f1)
Depends: $depends
Recommends: $recommends
Section: electronics
Priority: optional
Description: convert images for e-paper panels, and push them to one
 epd-convert turns an image into a panel's RAM bytes or a C header. epd-push
 shows it on a panel behind an FT232H or a board's SPI, or on a simulated one.
 The package also holds libepd with its header, and a small player for firmware.
 The recommended libraries read SVG, HEIC, AVIF and compressed LVGL images.
CONTROL
echo 'activate-noawait ldconfig' > root/DEBIAN/triggers
echo "libepd ${version%%.*} epd-tools (>= $version)" > root/DEBIAN/shlibs

dpkg-deb --root-owner-group --build root "../epd-tools_${version}_$architecture.deb"
