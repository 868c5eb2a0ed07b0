# SPDX-License-Identifier: MIT
# `make check-cross` builds generated headers and the player for AVR and Cortex-M0.

.PHONY: check-cross

CROSS_PACKAGES := gcc-avr avr-libc arduino-core-avr gcc-arm-none-eabi

# The player is no part of the library, and the suites wire it to the simulator.
$(BUILD)/tests/suites: $(call objects_of,converters/player/epd_player.c)

check-cross: $(BUILD)/epd-convert
	@cli/packaging/install-packages.sh $(CROSS_PACKAGES)
	tests/firmware/check-cross.sh $(abspath $(BUILD))
