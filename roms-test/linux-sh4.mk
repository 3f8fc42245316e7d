# The Dreamcast's CPU benchmarks, from the same objects, as Linux programs for qemu-sh4.

LINUX_SH4_PROGRAMS := $(patsubst %,$(BUILD)/roms/linux-sh4/bench_%.elf,integer memory float)

ROMS += $(LINUX_SH4_PROGRAMS)

$(LINUX_SH4_PROGRAMS): $(BUILD)/roms/linux-sh4/%.elf: $(DC_OBJECTS)/%.o roms-test/linux-sh4/start.S
	@mkdir -p $(@D)
	@echo "  ROM  $@"
	@$(DC_CC) -m4 -nostdlib -static -Wl,--build-id=none $^ -lgcc -o $@
