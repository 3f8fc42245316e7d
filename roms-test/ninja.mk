# The Dreamcast programs that use Ninja also link roms-test/ninja/: its stubs and helpers.

NINJA_PROGRAMS := chunk bench_ninja $(basename $(notdir $(wildcard $(GUEST_DIR)/dreamcast/ninja_*.c)))
NINJA_OBJECTS := $(patsubst $(GUEST_DIR)/%.c,$(BUILD)/roms/objects/%.o,$(wildcard $(GUEST_DIR)/ninja/*.c))

$(NINJA_PROGRAMS:%=$(BUILD)/roms/dreamcast/%.elf): $(NINJA_OBJECTS)

$(NINJA_OBJECTS): $(BUILD)/roms/objects/%.o: $(GUEST_DIR)/%.c $(DC_PLUGIN)
	@mkdir -p $(@D)
	@$(DC_CC) $(DC_CFLAGS) -MMD -MP -c $< -o $@

-include $(wildcard $(BUILD)/roms/objects/ninja/*.d)
