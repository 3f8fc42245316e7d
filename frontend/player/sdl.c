#include "frontend/player/sdl.h"

#include <dlfcn.h>

static bool load(player_sdl *sdl, ts_error *error) {
    static const struct {
        const char *name;
        size_t offset;
    } functions[] = {
#define ENTRY(name) {"SDL_" #name, offsetof(player_sdl, name)},
        PLAYER_SDL_FUNCTIONS(ENTRY)
#undef ENTRY
    };
    void *library = dlopen("libSDL2-2.0.so.0", RTLD_NOW | RTLD_GLOBAL);
    for (size_t i = 0; i < SDL_arraysize(functions); i++) {
        void *address = library ? dlsym(library, functions[i].name) : NULL;
        if (!address) {
            return ts_fail(error, "a window needs SDL2 (%s); install it, or use --headless",
                           dlerror());
        }
        memcpy((char *)sdl + functions[i].offset, &address, sizeof address);
    }
    return true;
}

static bool is_set(const char *variable) {
    const char *value = getenv(variable);
    return value && *value;
}

bool player_sdl_start(player_sdl *sdl, ts_error *error) {
    const bool driver_chosen = is_set("SDL_VIDEODRIVER");
    if (!driver_chosen && !is_set("DISPLAY") && !is_set("WAYLAND_DISPLAY")) {
        return ts_fail(error, "there is no display to open a window on; use --headless");
    }
    if (!load(sdl, error)) {
        return false;
    }
    sdl->SetHint(SDL_HINT_NO_SIGNAL_HANDLERS, "1");
    sdl->SetHint(SDL_HINT_VIDEO_X11_NET_WM_BYPASS_COMPOSITOR, "0");
    if (sdl->Init(SDL_INIT_VIDEO) != 0) {
        return ts_fail(error, "cannot open the display (%s); use --headless", sdl->GetError());
    }
    /* When the display does not answer, SDL falls back to drivers that show nothing. */
    const char *driver = sdl->GetCurrentVideoDriver();
    if (!driver_chosen && (strcmp(driver, "offscreen") == 0 || strcmp(driver, "dummy") == 0)) {
        sdl->Quit();
        return ts_fail(error, "cannot open the display; use --headless");
    }
    /* If this fails, the keyboard still works. */
    sdl->Init(SDL_INIT_GAMECONTROLLER);
    return true;
}
