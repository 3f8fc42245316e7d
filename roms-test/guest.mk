# `make guest CONSOLE=ps1 SOURCE=mine.c OUTPUT=mine.elf` builds one C file from anywhere with that
# console's runtime, and with the link stubs if it includes a header from libgs/ or ninja/.
#
# This file needs nothing outside its folder, so an installed copy works too: `make -f guest.mk ...`.

GUEST_DIR := $(patsubst %/,%,$(dir $(lastword $(MAKEFILE_LIST))))
BUILD ?= build

.PHONY: guest
guest:

include $(addprefix $(GUEST_DIR)/,ps1.mk dreamcast.mk libgs.mk ninja.mk)

guest_includes = $(if $(SOURCE),$(shell grep -ls 'include *["<]$(1)/' "$(SOURCE)"))

GUEST_ps1 = $(PS1_CC) $(PS1_CFLAGS) -nostdlib -static -no-pie -T $(PS1_SCRIPT)
GUEST_dreamcast = $(DC_CC) $(DC_CFLAGS) -nostdlib -static -T $(DC_SCRIPT)
GUEST_RUNTIME_ps1 = $(PS1_RUNTIME) $(if $(call guest_includes,libgs),$(LIBGS_RUNTIME))
GUEST_RUNTIME_dreamcast = $(DC_RUNTIME) $(if $(call guest_includes,ninja),$(NINJA_OBJECTS))
GUEST_LIBRARIES_dreamcast = -lgcc

guest: $(GUEST_RUNTIME_$(CONSOLE))
	$(if $(and $(GUEST_$(CONSOLE)),$(SOURCE),$(OUTPUT)),,$(error give CONSOLE=ps1|dreamcast, SOURCE and OUTPUT))
	@$(GUEST_$(CONSOLE)) -Wl,--build-id=none,--gc-sections,-z,max-page-size=4096 "$(SOURCE)" \
	    $(filter %.o,$^) $(GUEST_LIBRARIES_$(CONSOLE)) -o "$(OUTPUT)"
