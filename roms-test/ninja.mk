# The Dreamcast programs that use Ninja also link roms-test/ninja/: its stubs and helpers.

NINJA_PROGRAMS := chunk bench_ninja $(basename $(notdir $(wildcard roms-test/dreamcast/ninja_*.c)))
NINJA_OBJECTS := $(patsubst roms-test/%.c,$(BUILD)/roms/objects/%.o,$(wildcard roms-test/ninja/*.c))

$(NINJA_PROGRAMS:%=$(DC_OBJECTS)/%.o): DC_CFLAGS += -Iroms-test
$(NINJA_PROGRAMS:%=$(BUILD)/roms/dreamcast/%.elf): $(NINJA_OBJECTS)

$(NINJA_OBJECTS): $(BUILD)/roms/objects/%.o: roms-test/%.c $(DC_PLUGIN)
	@mkdir -p $(@D)
	@$(DC_CC) $(DC_CFLAGS) -MMD -MP -c $< -o $@

-include $(wildcard $(BUILD)/roms/objects/ninja/*.d)
