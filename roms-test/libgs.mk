# A program in roms-test/ps1/ that includes "libgs/libgs.h" is linked with the link stubs, and with
# the helpers that build models.

LIBGS_OBJECTS := $(BUILD)/roms/objects/libgs
LIBGS_RUNTIME := $(LIBGS_OBJECTS)/stubs.o $(LIBGS_OBJECTS)/model.o
LIBGS_PROGRAMS := $(patsubst $(GUEST_DIR)/%.c,$(BUILD)/roms/%.elf, \
    $(shell grep -ls 'include "libgs/' $(GUEST_DIR)/ps1/*.c))

$(LIBGS_OBJECTS)/%.o: $(GUEST_DIR)/libgs/%.c
	@mkdir -p $(@D)
	@$(PS1_CC) $(PS1_CFLAGS) -MMD -MP -c $< -o $@

$(LIBGS_OBJECTS)/%.o: $(GUEST_DIR)/libgs/%.S
	@mkdir -p $(@D)
	@$(PS1_CC) $(PS1_CFLAGS) -MMD -MP -c $< -o $@

$(LIBGS_PROGRAMS): $(LIBGS_RUNTIME)

-include $(wildcard $(LIBGS_OBJECTS)/*.d)
