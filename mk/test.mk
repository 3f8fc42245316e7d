# The tests, the conformance runners, the fuzz targets and the linters.

TEST_SOURCES := $(sort $(shell find tests -name 'test_*.c'))
TEST_PROGRAMS := $(TEST_SOURCES:%.c=$(BUILD)/%)
TEST_SCRIPTS := $(sort $(shell find tests -name 'test_*.sh'))
CONFORMANCE := $(patsubst %.c,$(BUILD)/%,$(wildcard tests/conformance/r3000.c tests/conformance/sh4.c))
FUZZ ?= $(patsubst tests/fuzz/fuzz_%.c,%,$(wildcard tests/fuzz/fuzz_*.c))
FUZZ_SECONDS ?= 300

# The files of a test's folder that are not programs themselves are linked into it.
test_helpers = $(call objects,$(sort $(wildcard tests/support/*.c) \
    $(filter-out $(TEST_SOURCES) $(CONFORMANCE:$(BUILD)/%=%.c),$(wildcard $(dir $(1))*.c))))

$(TEST_PROGRAMS) $(CONFORMANCE): $(BUILD)/%: $(BUILD)/obj/%.o $$(call test_helpers,$$*) $(LIBRARY_OBJECTS)
	$(call say,LD,$@) $(LINK) $^ $(LIBRARIES) -lcmocka -o $@

$(BUILD)/tests/fuzz/fuzz_%: $(BUILD)/obj/tests/fuzz/fuzz_%.o \
    $(call objects,$(filter-out tests/fuzz/fuzz_%,$(wildcard tests/fuzz/*.c))) $(LIBRARY_OBJECTS)
	$(call say,LD,$@) $(LINK) -fsanitize=fuzzer $^ $(LIBRARIES) -o $@

.PHONY: test test-programs conformance fuzz lint format
test-programs: all roms $(TEST_PROGRAMS) $(CONFORMANCE)

test:
	@scripts/install-packages $(PACKAGE_GROUPS) guest test
	@$(MAKE) $(PARALLEL) test-programs
	@BUILD=$(BUILD) SANITIZE=$(SANITIZE) HEADLESS=$(HEADLESS) TS_DATA=$(DATA) scripts/run-tests $(TEST_SCRIPTS) $(TEST_PROGRAMS)

conformance:
	@$(MAKE) $(PARALLEL) $(CONFORMANCE) >&2
	@status=0; for cpu in sh4 r3000; do \
	    $(BUILD)/tests/conformance/$$cpu "$(DATA)/$$cpu" || status=1; done; exit $$status

fuzz:
	@scripts/install-packages build unicorn clang guest
	@$(MAKE) --no-print-directory $(BUILD)/roms/ps1/pads.elf $(BUILD)/roms/dreamcast/panic.elf
	@$(MAKE) --no-print-directory BUILD=$(BUILD)/fuzz CC=clang CFLAGS='-O1 -gline-tables-only' \
	    SANITIZE=fuzzer-no-link,address,undefined $(FUZZ:%=$(BUILD)/fuzz/tests/fuzz/fuzz_%)
	@TS_FUZZ_ROMS=$(BUILD)/roms scripts/fuzz $(BUILD)/fuzz $(FUZZ_SECONDS) $(FUZZ)

lint:
	@scripts/install-packages $(PACKAGE_GROUPS) test lint
	scripts/check-layers
	scripts/list-sources | xargs clang-format --dry-run --Werror
	scripts/list-sources | grep -v '\.h$$' | xargs -P $(JOBS) -n 8 scripts/tidy

format:
	scripts/list-sources | xargs clang-format -i
