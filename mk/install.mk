# Installing, and the Debian package.

PREFIX ?= /usr/local
LIBDIR ?= $(PREFIX)/lib
SHARE = $(DESTDIR)$(PREFIX)/share
GUEST_FILES = $(shell find roms-test/ps1/runtime roms-test/dreamcast/runtime roms-test/dreamcast/compiler \
    roms-test/libgs roms-test/ninja -type f) $(addprefix roms-test/,guest.mk ps1.mk dreamcast.mk libgs.mk ninja.mk)

.PHONY: install install-files uninstall deb
install:
	@scripts/install-packages $(PACKAGE_GROUPS)
	@$(MAKE) $(PARALLEL) all
	@$(MAKE) --no-print-directory install-files
	@if [ -z "$(DESTDIR)" ] && [ "$$(id -u)" = 0 ]; then ldconfig; fi

install-files:
	install -D $(BUILD)/tilesort "$(DESTDIR)$(PREFIX)/bin/tilesort"
	install -Dm644 $(BUILD)/include/tilesort.h "$(DESTDIR)$(PREFIX)/include/tilesort.h"
	install -Dm644 $(BUILD)/libtilesort.a "$(DESTDIR)$(LIBDIR)/libtilesort.a"
	install -m644 $(BUILD)/libtilesort.so "$(DESTDIR)$(LIBDIR)/libtilesort.so.$(VERSION)"
	ln -sf libtilesort.so.$(VERSION) "$(DESTDIR)$(LIBDIR)/$(SONAME)"
	ln -sf $(SONAME) "$(DESTDIR)$(LIBDIR)/libtilesort.so"
	sed 's|@PREFIX@|$(PREFIX)|; s|@LIBDIR@|$(LIBDIR:$(PREFIX)/%=$${prefix}/%)|; s|@VERSION@|$(VERSION)|' \
	    packaging/tilesort.pc.in >$(BUILD)/tilesort.pc
	install -Dm644 $(BUILD)/tilesort.pc "$(DESTDIR)$(LIBDIR)/pkgconfig/tilesort.pc"
	packaging/make-man-page $(BUILD)/tilesort >$(BUILD)/tilesort.1
	install -Dm644 $(BUILD)/tilesort.1 "$(SHARE)/man/man1/tilesort.1"
	install -Dm644 packaging/completion.bash "$(SHARE)/bash-completion/completions/tilesort"
	install -Dm644 packaging/completion.zsh "$(SHARE)/zsh/site-functions/_tilesort"
	for file in $(GUEST_FILES); do \
	    install -Dm644 $$file "$(SHARE)/tilesort/guest/$${file#roms-test/}" || exit; done
	for file in README.md examples/screenshot.c $$(find docs -type f); do \
	    install -Dm644 $$file "$(SHARE)/doc/tilesort/$$file" || exit; done

uninstall:
	rm -f "$(DESTDIR)$(PREFIX)/bin/tilesort" "$(DESTDIR)$(PREFIX)/include/tilesort.h" \
	    "$(DESTDIR)$(LIBDIR)"/libtilesort.* "$(DESTDIR)$(LIBDIR)/pkgconfig/tilesort.pc" \
	    "$(SHARE)/man/man1/tilesort.1" "$(SHARE)/bash-completion/completions/tilesort" \
	    "$(SHARE)/zsh/site-functions/_tilesort"
	rm -rf "$(SHARE)/tilesort" "$(SHARE)/doc/tilesort"

deb:
	@scripts/install-packages deb
	rm -rf $(BUILD)/deb
	@$(MAKE) --no-print-directory install DESTDIR=$(BUILD)/deb/debian/tilesort PREFIX=/usr
	packaging/make-deb $(BUILD) $(VERSION) $(HEADLESS) $(UNICORN)
