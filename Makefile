# tilesort. The targets and variables are described in docs/building.md.

BUILD ?= build
CFLAGS ?= -O2 -g
HEADLESS ?= 0
UNICORN ?= 1
WIDE ?= 0
WERROR ?= 0
SANITIZE ?=
DATA ?= ../shared/data
JOBS := $(shell nproc)
# `make demo` and `make test` build in parallel unless the caller chose a job count.
PARALLEL = --no-print-directory $(if $(findstring -j,$(MAKEFLAGS)),,-j$(JOBS))

.DEFAULT_GOAL := all
.DELETE_ON_ERROR:
.SECONDARY:
.SECONDEXPANSION:
MAKEFLAGS += --no-builtin-rules

include mk/compile.mk
include $(filter-out mk/compile.mk,$(wildcard mk/*.mk))

# Each of these adds its guest programs to ROMS.
ROMS :=
include roms-test/guest.mk roms-test/linux-sh4.mk

.PHONY: all roms demo packages clean
all: $(BUILD)/tilesort $(BUILD)/libtilesort.a $(BUILD)/libtilesort.so $(BUILD)/include/tilesort.h

roms: $(ROMS)

packages:
	@scripts/install-packages $(PACKAGE_GROUPS)

demo:
	@scripts/install-packages $(PACKAGE_GROUPS) guest
	@$(MAKE) $(PARALLEL) $(BUILD)/tilesort roms
	@scripts/demo $(BUILD)

clean:
	rm -rf $(BUILD)
