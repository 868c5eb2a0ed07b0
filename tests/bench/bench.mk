# SPDX-License-Identifier: MIT
# `make bench` prints the tables of docs/performance.md. ARGS='jpeg png' runs only those jobs.

.PHONY: bench

BENCH_PACKAGES := python3-pil python3-skimage fonts-dejavu-core imagemagick ffmpeg \
	libjpeg-turbo-progs time

$(BUILD)/bench/png-floor: tests/bench/png_floor.c
	@mkdir -p $(@D)
	$(call say,CC)$(COMPILE) $(LDFLAGS) $< $(call module_libs,libpng) -o $@

bench: all $(BUILD)/bench/png-floor
	@cli/packaging/install-packages.sh $(BENCH_PACKAGES) >&2
	@/usr/bin/python3 -B tests/bench/bench.py $(BUILD) $(ARGS)
