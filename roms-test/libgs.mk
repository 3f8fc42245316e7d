# A program in roms-test/ps1/ that includes "libgs/libgs.h" is linked with the link stubs, and with
# the helpers that build models.

LIBGS_OBJECTS := $(BUILD)/roms/objects/libgs
LIBGS_PROGRAMS := $(patsubst roms-test/%.c,$(BUILD)/roms/%.elf, \
    $(shell grep -l 'include "libgs/' roms-test/ps1/*.c))

PS1_CFLAGS += -Iroms-test

$(LIBGS_OBJECTS)/%.o: roms-test/libgs/%.c
	@mkdir -p $(@D)
	@$(PS1_CC) $(PS1_CFLAGS) -MMD -MP -c $< -o $@

$(LIBGS_OBJECTS)/%.o: roms-test/libgs/%.S
	@mkdir -p $(@D)
	@$(PS1_CC) $(PS1_CFLAGS) -MMD -MP -c $< -o $@

$(LIBGS_PROGRAMS): $(LIBGS_OBJECTS)/stubs.o $(LIBGS_OBJECTS)/model.o

-include $(wildcard $(LIBGS_OBJECTS)/*.d)
