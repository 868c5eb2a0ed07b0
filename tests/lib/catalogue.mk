# SPDX-License-Identifier: MIT
# `make panel-list` writes the manual's table of panels.

.PHONY: panel-list

panel-list: $(BUILD)/epd-convert
	$(BUILD)/epd-convert --list-panels=tsv > $(BUILD)/panel-list.tsv
	lib/catalogue/tabulate.sh < $(BUILD)/panel-list.tsv > docs/panel-list.md
