/* The keyboard and game controllers, as pads. The keyboard is the first pad. */
#ifndef TS_FRONTEND_PLAYER_PADS_H
#define TS_FRONTEND_PLAYER_PADS_H

#include "core/pad.h"
#include "frontend/player/sdl.h"

/* Ready when zeroed, apart from `sdl`. */
typedef struct player_pads {
    const player_sdl *sdl;
    SDL_GameController *controllers[TS_PAD_PORTS];
    uint32_t held;    /* keys, as bits by their place in the key table */
    uint32_t pressed; /* since the last frame, so that a quick tap is not lost */
} player_pads;

void player_pads_event(player_pads *pads, const SDL_Event *event);
/* The states for the next frame. */
void player_pads_read(player_pads *pads, ts_pad states[TS_PAD_PORTS]);

#endif
