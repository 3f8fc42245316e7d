#include "frontend/player/window.h"

#include "core/base.h"

enum { FIRST_WIDTH = 640, FIRST_HEIGHT = 480 };

bool player_window_open(player_window *window, const player_sdl *sdl, const char *title,
                        ts_error *error) {
    *window = (player_window){.sdl = sdl};
    window->window =
        sdl->CreateWindow(title, SDL_WINDOWPOS_UNDEFINED, SDL_WINDOWPOS_UNDEFINED, FIRST_WIDTH,
                          FIRST_HEIGHT, SDL_WINDOW_RESIZABLE | SDL_WINDOW_ALLOW_HIGHDPI);
    /* With no flags, SDL takes its software renderer where the host has no GPU. */
    window->renderer = window->window ? sdl->CreateRenderer(window->window, -1, 0) : NULL;
    return window->renderer ||
           ts_fail(error, "cannot open a window (%s); use --headless", sdl->GetError());
}

void player_window_close(player_window *window) {
    if (window->renderer) {
        window->sdl->DestroyRenderer(window->renderer);
    }
    if (window->window) {
        window->sdl->DestroyWindow(window->window);
    }
}

static SDL_Rect fit(const player_window *window, double aspect) {
    int width = 0;
    int height = 0;
    window->sdl->GetRendererOutputSize(window->renderer, &width, &height);
    SDL_Rect area = {.w = TS_MIN(width, (int)lround(height * aspect)),
                     .h = TS_MIN(height, (int)lround(width / aspect))};
    area.x = (width - area.w) / 2;
    area.y = (height - area.h) / 2;
    return area;
}

void player_window_show(player_window *window, const ts_image *picture, double aspect) {
    const player_sdl *sdl = window->sdl;
    if (picture->width != window->width || picture->height != window->height) {
        if (window->texture) {
            sdl->DestroyTexture(window->texture);
        }
        window->texture =
            sdl->CreateTexture(window->renderer, SDL_PIXELFORMAT_XBGR8888,
                               SDL_TEXTUREACCESS_STREAMING, picture->width, picture->height);
        window->width = picture->width;
        window->height = picture->height;
    }
    sdl->SetRenderDrawColor(window->renderer, 0, 0, 0, SDL_ALPHA_OPAQUE);
    sdl->RenderClear(window->renderer);
    if (window->texture) {
        const SDL_Rect area = fit(window, aspect);
        sdl->UpdateTexture(window->texture, NULL, picture->pixels,
                           picture->width * (int)sizeof *picture->pixels);
        sdl->RenderCopy(window->renderer, window->texture, NULL, &area);
    }
    sdl->RenderPresent(window->renderer);
}

void player_window_toggle_fullscreen(player_window *window) {
    const bool full = window->sdl->GetWindowFlags(window->window) & SDL_WINDOW_FULLSCREEN;
    window->sdl->SetWindowFullscreen(window->window, full ? 0 : SDL_WINDOW_FULLSCREEN_DESKTOP);
}
