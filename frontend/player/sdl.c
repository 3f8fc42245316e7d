#include "frontend/player/sdl.h"

#include "frontend/display.h"

#define ENTRY(name) {"SDL_" #name, offsetof(player_sdl, name)},
static const display_function functions[] = {PLAYER_SDL_FUNCTIONS(ENTRY)};

bool player_sdl_start(player_sdl *sdl, ts_error *error) {
    const char *chosen = getenv("SDL_VIDEODRIVER");
    const bool driver_chosen = chosen && *chosen;
    if ((!driver_chosen && !display_check(error)) ||
        !display_load("libSDL2-2.0.so.0", functions, TS_COUNT(functions), sdl, error)) {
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
