/* Computes mipmapped textures at run time and loads them through Ninja. */
#ifndef PAINT_H
#define PAINT_H

#include "ninja.h"

enum { PAINT_SIDE = 128, PAINT_MAX_TEXTURES = 8 };

struct paint {
    uint32_t (*texel)(int x, int y); /* ARGB */
    int format;                      /* NJD_TEXFMT_RGB_565 or NJD_TEXFMT_ARGB_4444 */
    int halvings;                    /* of its side; x and y still run to PAINT_SIDE */
};

/* Loads the textures and makes them the current list. Returns njLoadTexture's result. */
int paint_textures(const struct paint *paints, int count);
/* Fractal noise from 0 to 255 that repeats with the texture. */
int paint_noise(int x, int y);
/* The colour `amount` / 256 of the way from one ARGB colour to another; the amount is clamped. */
uint32_t paint_mix(uint32_t from, uint32_t to, int amount);

#endif
