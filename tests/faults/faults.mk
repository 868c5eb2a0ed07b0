# SPDX-License-Identifier: MIT
# Never instrumented: it runs before a sanitizer has started.
$(BUILD)/tests/inject.so: tests/faults/inject.c
	@mkdir -p $(@D)
	$(call say,CC)$(CC) $(BASE_CPPFLAGS) -D_GNU_SOURCE $(BASE_CFLAGS) -O1 -shared $< -o $@

check: $(BUILD)/tests/inject.so
