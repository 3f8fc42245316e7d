/* A resizable window that shows a picture as large as fits, at a given aspect ratio. */
#ifndef TS_FRONTEND_PLAYER_WINDOW_H
#define TS_FRONTEND_PLAYER_WINDOW_H

#include "core/image.h"
#include "frontend/player/sdl.h"

typedef struct player_window {
    const player_sdl *sdl;
    SDL_Window *window;
    SDL_Renderer *renderer;
    SDL_Texture *texture;
    int width, height; /* of the texture */
} player_window;

/* Close it whatever the result. */
bool player_window_open(player_window *window, const player_sdl *sdl, const char *title,
                        ts_error *error);
void player_window_close(player_window *window);

/* `aspect` is the picture's width over its height, as it is to be seen. */
void player_window_show(player_window *window, const ts_image *picture, double aspect);
void player_window_toggle_fullscreen(player_window *window);

#endif
