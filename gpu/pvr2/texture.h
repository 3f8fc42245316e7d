/* Textures: where a texel is in VRAM, and what colour it stands for. */
#ifndef TS_GPU_PVR2_TEXTURE_H
#define TS_GPU_PVR2_TEXTURE_H

#include "gpu/pvr2/polygon.h"

enum { TS_CODEBOOK_BYTES = 2048 };

/* All that decides the texels, and nothing else, so that equal textures have equal bytes. */
typedef struct ts_texture {
    uint32_t address; /* in the 64-bit view */
    uint16_t stride;  /* of a row, in texels, if it is not twiddled */
    uint16_t palette; /* its first entry */
    uint8_t format;   /* ts_pvr2_texel_format */
    uint8_t palette_format;
    uint8_t width_log2, height_log2;
    bool twiddled, vq, mipmapped;
    bool coarse; /* texels widen by a shift alone, as strided ones do when filtered */
} ts_texture;

ts_texture ts_texture_of(uint32_t tsp, uint32_t tcw, const uint32_t *regs);
/* Of VRAM, from its address. */
uint32_t ts_texture_bytes(const ts_texture *texture);
/* 0 if it has no palette. */
uint32_t ts_texture_palette_size(const ts_texture *texture);

static inline int ts_texture_last_level(const ts_texture *texture) {
    return texture->mipmapped ? texture->width_log2 : 0;
}

/* As 0xAARRGGBB; for a bump map, its two angles. Level 0 is the largest. */
uint32_t ts_texture_texel(const ts_texture *texture, const ts_render_input *input, int level,
                          uint32_t x, uint32_t y);
/* A whole level, with `pitch` texels from row to row. */
void ts_texture_decode(const ts_texture *texture, const ts_render_input *input, int level,
                       uint32_t *to, size_t pitch);

/* Widens a colour of format 1555, 565 or 4444 by repeating its bits. */
uint32_t ts_texel_widen(uint32_t texel, ts_pvr2_texel_format format);

#endif
