# The tests, the conformance runners, the fuzz targets and the linters.

TEST_SOURCES := $(sort $(shell find tests -name 'test_*.c'))
# The tests of limits allow little address space and time, and sanitizers need much of both.
UNFIT := $(if $(SANITIZE),tests/limits/%)
TEST_PROGRAMS := $(patsubst %.c,$(BUILD)/%,$(filter-out $(UNFIT),$(TEST_SOURCES)))
TEST_SCRIPTS := $(filter-out $(UNFIT),$(sort $(shell find tests -name 'test_*.sh')))
CONFORMANCE := $(patsubst %.c,$(BUILD)/%,$(wildcard tests/conformance/r3000.c tests/conformance/sh4.c))
FUZZ_PROGRAMS := $(patsubst %.c,$(BUILD)/%,$(wildcard tests/fuzz/fuzz_*.c))
FUZZ ?= $(patsubst tests/fuzz/fuzz_%.c,%,$(wildcard tests/fuzz/fuzz_*.c))
FUZZ_SECONDS ?= 300
FUZZ_JOBS ?= $(JOBS)

# `make sanitize` and `make fuzz` share one tree. With WIDE, any host runs the 64-byte kernels.
SANITIZED := $(BUILD)/sanitized
IN_SANITIZED := BUILD=$(SANITIZED) CC=clang CFLAGS='-O1 -gline-tables-only' HEADLESS=1 WIDE=1 \
    SANITIZE=fuzzer-no-link,address,undefined
THREADED := $(BUILD)/threaded
IN_THREADED := BUILD=$(THREADED) CC=clang CFLAGS='-O1 -gline-tables-only' UNICORN=0 SANITIZE=thread

# Tracing comparisons helps the fuzzer past a parser's magic numbers, and only slows the chips.
ifneq ($(findstring fuzzer,$(SANITIZE)),)
$(addprefix $(BUILD)/obj/,core/%.o cpu/%.o gpu/%.o tests/%.o): SANITIZE_FLAGS += \
    -fno-sanitize-coverage=trace-cmp,indirect-calls,stack-depth
endif

# The files of a test's folder that are not programs themselves are linked into it.
test_helpers = $(call objects,$(sort $(wildcard tests/support/*.c) \
    $(filter-out $(TEST_SOURCES) $(CONFORMANCE:$(BUILD)/%=%.c),$(wildcard $(dir $(1))*.c))))

$(TEST_PROGRAMS) $(CONFORMANCE): $(BUILD)/%: $(BUILD)/obj/%.o $$(call test_helpers,$$*) $(BUILD)/libtilesort.a
	$(call say,LD,$@) $(LINK) $^ $(LIBRARIES) -lcmocka -o $@

$(FUZZ_PROGRAMS): $(BUILD)/%: $(BUILD)/obj/%.o \
    $(call objects,$(filter-out tests/fuzz/fuzz_%,$(wildcard tests/fuzz/*.c))) $(BUILD)/libtilesort.a
	$(call say,LD,$@) $(LINK) -fsanitize=fuzzer $^ $(LIBRARIES) -o $@

.PHONY: test test-programs conformance sanitize fuzz lint format
test-programs: all roms $(TEST_PROGRAMS) $(CONFORMANCE)

test:
	@scripts/install-packages $(PACKAGE_GROUPS) guest test
	@$(MAKE) $(PARALLEL) test-programs
	@BUILD=$(BUILD) SANITIZE=$(SANITIZE) HEADLESS=$(HEADLESS) TS_DATA=$(DATA) scripts/run-tests $(TEST_SCRIPTS) $(TEST_PROGRAMS)

conformance:
	@$(MAKE) $(PARALLEL) $(CONFORMANCE) >&2
	@status=0; for cpu in sh4 r3000; do \
	    $(BUILD)/tests/conformance/$$cpu "$(DATA)/$$cpu" || status=1; done; exit $$status

sanitize:
	@scripts/install-packages clang
	@scripts/with-sanitizers $(MAKE) --no-print-directory $(IN_SANITIZED) test
	@$(MAKE) $(PARALLEL) $(IN_THREADED) $(THREADED)/tests/library/test_library
	@BUILD=$(SANITIZED) scripts/with-sanitizers scripts/run-tests $(THREADED)/tests/library/test_library

fuzz:
	@scripts/install-packages build unicorn clang guest
	@$(MAKE) $(PARALLEL) $(IN_SANITIZED) $(FUZZ:%=$(SANITIZED)/tests/fuzz/fuzz_%) \
	    $(SANITIZED)/roms/ps1/pads.elf $(SANITIZED)/roms/dreamcast/panic.elf
	@FUZZ_RUNS=$(FUZZ_RUNS) scripts/fuzz $(SANITIZED) $(FUZZ_SECONDS) $(FUZZ_JOBS) $(FUZZ)

lint:
	@scripts/install-packages $(PACKAGE_GROUPS) test lint
	scripts/check-layers
	scripts/list-sources | xargs clang-format --dry-run --Werror
	scripts/list-sources | grep -v '\.h$$' | xargs -P $(JOBS) -n 8 scripts/tidy

format:
	scripts/list-sources | xargs clang-format -i
