/* The SDL2 window of `run` and `view`. It shows and paces frames; its host runs them. */
#ifndef TS_FRONTEND_PLAYER_PLAYER_H
#define TS_FRONTEND_PLAYER_PLAYER_H

#include "machine/machine.h"

typedef struct player_host {
    const char *name;           /* for the title and for screenshots */
    ts_machine *const *machine; /* a reset replaces it */

    /* Whether the run is over. */
    bool (*done)(void *user);
    /* Runs one frame with the pads as they are held. */
    void (*advance)(void *user, const ts_pad pads[TS_PAD_PORTS]);
    void (*reset)(void *user);
    void (*say)(void *user, const char *message);
    void *user;
} player_host;

/* Returns when the run is over or the window is closed. False if there can be no window. */
bool player_run(const player_host *host, ts_error *error);

#endif
