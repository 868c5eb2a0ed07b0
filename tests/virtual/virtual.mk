# SPDX-License-Identifier: MIT
# The virtual FT232H.

VIRTUAL_OBJECTS := $(call objects_of,$(wildcard tests/virtual/*.c))

# It handles every clock edge, so it is worth optimising.
$(VIRTUAL_OBJECTS): override CFLAGS += -O2

$(BUILD)/tests/virtual-ft232h: $(VIRTUAL_OBJECTS) $(CORE_OBJECTS) \
		$(call objects_of,$(filter-out %/backend.c,$(wildcard backends/sim/*.c)))
	@mkdir -p $(@D)
	$(call say,LD)$(LINK) $^ $(IMAGE_LIBS) $(call module_libs,umockdev-1.0) $(LDLIBS) -o $@

check: $(BUILD)/tests/virtual-ft232h
