# SPDX-License-Identifier: MIT
#
#   make                the programs and the library, in build/
#   make setup          install the Debian packages that the other goals named with it need
#   make demo           convert the demo artwork and play it on the simulator
#   make test           the tests, plain and under ASan and UBSan
#   make lint           formatting, static analysis and strict warnings

BUILD ?= build
PKG_CONFIG ?= pkg-config
CFLAGS ?= -O2 -g

BUILD_PACKAGES := gcc make libc6-dev pkg-config libpng-dev libjpeg-dev libwebp-dev liblcms2-dev \
	libstb-dev libftdi1-dev libusb-1.0-0-dev
TEST_PACKAGES := libcriterion-dev g++ umockdev libumockdev-dev libglib2.0-dev python3-ftdi \
	sigrok-cli imagemagick cmake binutils
LINT_PACKAGES := clang clang-format clang-tidy shellcheck mypy

OTHER_GOALS := $(filter-out setup,$(MAKECMDGOALS))

ifneq ($(filter setup,$(MAKECMDGOALS)),)

# pkg-config is asked while this file is read, so the other goals run in a second make, once the
# packages are there. That also keeps the order under -j.
.PHONY: setup after-setup $(OTHER_GOALS)
PACKAGES := $(BUILD_PACKAGES) \
	$(if $(filter-out all demo install,$(or $(OTHER_GOALS),test)),$(TEST_PACKAGES)) \
	$(if $(filter lint,$(OTHER_GOALS)),$(LINT_PACKAGES))
setup:
	@cli/packaging/install-packages.sh $(PACKAGES)
after-setup: setup
	@$(MAKE) --no-print-directory $(OTHER_GOALS)
$(OTHER_GOALS): after-setup
	@:

else

.DELETE_ON_ERROR:
.PHONY: all clean
all:

# ---- Flags. CC, CPPFLAGS, CFLAGS, LDFLAGS and LDLIBS are the user's. ----

IMAGE_MODULES := libpng libjpeg libwebp libwebpdemux lcms2 stb
module_cflags = $(patsubst -I%,-isystem %,$(shell $(PKG_CONFIG) --cflags $(1) 2>/dev/null))
module_libs = $(shell $(PKG_CONFIG) --libs $(1) 2>/dev/null)

IMAGE_CFLAGS := $(call module_cflags,$(IMAGE_MODULES))
IMAGE_LIBS := $(call module_libs,$(IMAGE_MODULES)) -lm -pthread

WARNINGS := -Wall -Wextra -Wshadow -Wstrict-prototypes -Wmissing-prototypes
BASE_CPPFLAGS := -std=c11 -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 -I. $(IMAGE_CFLAGS)
# No fused multiply-add: it would make the bytes depend on the processor.
BASE_CFLAGS := -pthread -fPIC -fvisibility=hidden -ffp-contract=off $(WARNINGS)

COMPILE = $(CC) $(BASE_CPPFLAGS) $(CPPFLAGS) $(BASE_CFLAGS) $(CFLAGS) $(INSTRUMENT) -MMD -MP
LINK = $(CC) $(CFLAGS) $(INSTRUMENT) -Wl,--as-needed $(LDFLAGS)

# `make V=1` shows the commands.
say = $(if $(V),,@printf '  %-4s %s\n' $(1) $@;)

# ---- Sources ----

sources_in = $(sort $(wildcard $(foreach d,$(1),$(d)/*.c $(d)/*/*.c)))
objects_of = $(patsubst %.c,$(BUILD)/obj/%.o,$(1))

CORE_SOURCES := $(filter-out converters/player/%,$(call sources_in,lib converters))
CORE_OBJECTS := $(call objects_of,$(CORE_SOURCES))

$(BUILD)/obj/%.o: %.c
	@mkdir -p $(@D)
	$(call say,CC)$(COMPILE) -c $< -o $@

all: $(BUILD)/libepd.a

$(BUILD)/libepd.a: $(CORE_OBJECTS)
	@rm -f $@
	$(call say,AR)$(AR) rcs $@ $^

clean:
	rm -rf $(BUILD)

include tests/tests.mk
-include $(wildcard tests/*/*.mk)
-include $(shell find $(BUILD)/obj -name '*.d' 2>/dev/null)

endif
