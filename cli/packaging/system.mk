# SPDX-License-Identifier: MIT
# All that the build does differently on Linux, on macOS (Darwin) and elsewhere.
# `make SYSTEM=other` takes every fallback on Linux too.

SYSTEM ?= $(shell uname -s)
MAJOR_VERSION := $(firstword $(subst ., ,$(VERSION)))

ifeq ($(SYSTEM),Darwin)
LINK_NAME := libepd.dylib
SONAME := libepd.$(MAJOR_VERSION).dylib
SHARED_LIBRARY := libepd.$(VERSION).dylib
SHARED_LDFLAGS = -dynamiclib -install_name $(LIBDIR)/$(SONAME)
else
LINK_NAME := libepd.so
SONAME := libepd.so.$(MAJOR_VERSION)
SHARED_LIBRARY := libepd.so.$(VERSION)
SHARED_LDFLAGS = -shared -Wl,-soname,$(SONAME)
endif

ifeq ($(SYSTEM),Linux)
# The spi backend needs the GPIO interface of the headers of Linux 5.10 or later.
HAS_GPIO := $(shell $(CC) $(CPPFLAGS) -include linux/gpio.h -dM -E -x c /dev/null 2>/dev/null | \
	grep -o GPIO_V2_GET_LINE_IOCTL)
SPI ?= $(if $(HAS_GPIO),yes,no)
SYSTEM_LDFLAGS := -Wl,--as-needed
SYSTEM_LIBS := -ldl
UDEV_RULE := backends/ft232h/70-epd-tools.rules
refresh_linker = if [ -z "$(DESTDIR)" ] && [ "$$(id -u)" -eq 0 ]; then ldconfig; fi
else
SPI ?= no
SYSTEM_CPPFLAGS := -DEPD_PORTABLE
endif
