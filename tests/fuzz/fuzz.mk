# SPDX-License-Identifier: MIT
# `make fuzz` runs each parser under libFuzzer, ASan and UBSan; FUZZ='panel script' picks some.
# The corpus and any finding stay in build/fuzz. A finding is kept as a case in the parser's tests.

.PHONY: fuzz run-fuzzers

FUZZ ?= $(patsubst tests/fuzz/fuzz_%.c,%,$(wildcard tests/fuzz/fuzz_*.c))
FUZZ_SECONDS ?= 600
FUZZ_PACKAGES := clang libclang-rt-dev imagemagick libavif-bin

fuzz: all
	@cli/packaging/install-packages.sh $(FUZZ_PACKAGES)
	tests/fuzz/make-image-seeds.sh $(BUILD)/fuzz/corpus
	tests/fuzz/make-text-seeds.sh $(BUILD)/fuzz/corpus $(BUILD)/epd-push
	@+$(SUBMAKE) -k run-fuzzers BUILD=$(BUILD)/fuzz CC=clang USB=no \
		INSTRUMENT='$(SANITIZE) -fsanitize=fuzzer-no-link -O1'

.PRECIOUS: $(BUILD)/fuzz_% $(BUILD)/obj/tests/fuzz/%.o
$(BUILD)/fuzz_%: $(BUILD)/obj/tests/fuzz/fuzz_%.o $(BUILD)/libepd.a
	$(call say,LD)$(LINK) -fsanitize=fuzzer $^ $(ALL_LIBS) -o $@

run-fuzzers: $(addprefix run-fuzzer-,$(FUZZ))
run-fuzzer-%: $(BUILD)/fuzz_%
	@mkdir -p $(BUILD)/corpus/$*
	@$< -max_total_time=$(FUZZ_SECONDS) -timeout=20 -artifact_prefix=$(BUILD)/$*- \
		$(BUILD)/corpus/$* $(wildcard tests/fuzz/seeds/$*) >$(BUILD)/$*.log 2>&1 </dev/null || \
		{ tail -n 50 $(BUILD)/$*.log; exit 1; }
	@echo "$*: $$(tail -n 1 $(BUILD)/$*.log)"
