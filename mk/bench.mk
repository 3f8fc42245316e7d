# `make bench`. docs/performance.md lists the variables, which reach the program as its environment.

$(BUILD)/bench: $(call objects,$(wildcard bench/*.c)) $(BUILD)/libtilesort.a
	$(call say,LD,$@) $(LINK) $^ $(LIBRARIES) -o $@

.PHONY: bench
bench:
	@scripts/install-packages $(PACKAGE_GROUPS) guest bench
	@$(MAKE) $(PARALLEL) $(BUILD)/tilesort $(BUILD)/bench roms
	@$(BUILD)/bench $(BUILD)
