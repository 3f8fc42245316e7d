# `make portability`: the same goldens under other compilers, options and hosts. VARIANTS chooses.

.PHONY: portability
portability:
	@scripts/install-packages $(PACKAGE_GROUPS) guest clang cross
	@$(MAKE) $(PARALLEL) $(BUILD)/tilesort roms
	@MAKEFLAGS= scripts/portability $(BUILD) $(VARIANTS)
