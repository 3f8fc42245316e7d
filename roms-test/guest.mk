# `make guest CONSOLE=ps1 SOURCE=mine.c OUTPUT=mine.elf` builds one C file from anywhere with that
# console's runtime.

GUEST_ps1 = $(PS1_CC) $(PS1_CFLAGS) -nostdlib -static -no-pie -T $(PS1_SCRIPT)
GUEST_dreamcast = $(DC_CC) $(DC_CFLAGS) -nostdlib -static -T $(DC_SCRIPT)
GUEST_RUNTIME_ps1 = $(PS1_RUNTIME)
GUEST_RUNTIME_dreamcast = $(DC_RUNTIME)
GUEST_LIBRARIES_dreamcast = -lgcc

.PHONY: guest
guest: $(GUEST_RUNTIME_$(CONSOLE))
	$(if $(and $(GUEST_$(CONSOLE)),$(SOURCE),$(OUTPUT)),,$(error give CONSOLE=ps1|dreamcast, SOURCE and OUTPUT))
	@$(GUEST_$(CONSOLE)) -Wl,--build-id=none,--gc-sections,-z,max-page-size=4096 "$(SOURCE)" \
	    $(filter %.o,$^) $(GUEST_LIBRARIES_$(CONSOLE)) -o "$(OUTPUT)"
