/* The pixel pipeline on vectors: texture fetch, modulation, dithering, blending and the mask test.
 * Only for raster_kernel.c. */
#ifndef TS_GPU_PS1_PIPELINE_H
#define TS_GPU_PS1_PIPELINE_H

#include "gpu/ps1/lanes.h"

typedef enum { SHADE_RAW, SHADE_FLAT, SHADE_GOURAUD } shading;

/* Constant wherever it is used, so that the compiler drops what does not apply. */
typedef struct {
    texture_depth depth;
    shading shading;
    bool mixes; /* blends, or tests the mask */
} variant;

enum {
    COLOR_BITS = 0x7fff,
    CHANNEL_LOW_BITS = 0x0421,
    CHANNEL_QUARTERS = 0x1ce7,
};

/* What stays the same for all of a job. */
typedef struct {
    const uint8_t *page; /* its first row, at column 0 of VRAM */
    small_clut clut;
    lanes page_byte, keep_u, keep_v, force_u, force_v;
    lanes set_mask, check_mask;
    lanes color[BLUE + 1];
    blend_mode blend;
} pipeline;

TS_INLINE void set_up_pipeline(pipeline *p, variant is, const canvas *c, const gpu_job *j) {
    if (is.depth != TEXTURE_NONE) {
        p->page = (const uint8_t *)&c->vram[vram_index(0, j->page_row * PAGE_SIZE)];
        p->clut = small_clut_of(c->clut);
        p->page_byte = splat(j->page_column * PAGE_STEP_X * (int)sizeof(uint16_t));
        p->keep_u = splat(j->keep_u);
        p->keep_v = splat(j->keep_v);
        p->force_u = splat(j->force_u);
        p->force_v = splat(j->force_v);
    }
    p->set_mask = splat(j->set_mask ? MASK_BIT : 0);
    p->check_mask = splat(j->check_mask ? MASK_BIT : 0);
    p->color[RED] = splat(j->vertex[0].attribute[RED]);
    p->color[GREEN] = splat(j->vertex[0].attribute[GREEN]);
    p->color[BLUE] = splat(j->vertex[0].attribute[BLUE]);
    p->blend = j->blend;
}

/* At least the first `count` lanes. */
TS_INLINE lanes fetch_texels(const pipeline *p, variant is, lanes u, lanes v, int count) {
    u = (u & p->keep_u) | p->force_u;
    v = (v & p->keep_v) | p->force_v;
    lanes byte = is.depth == TEXTURE_4BIT ? u >> 1 : is.depth == TEXTURE_8BIT ? u : u << 1;
    lane_offsets at;
    find_offsets(&at, v, (p->page_byte + byte) & (VRAM_WIDTH * sizeof(uint16_t) - 1));
    lanes read;
    if (is.depth == TEXTURE_8BIT) {
        FILL_LANES(read, count, i, p->clut.entries[p->page[at.of[i % 2][i / 2]]]);
        return read;
    }
    FILL_LANES(read, count, i, ts_load16(p->page + at.of[i % 2][i / 2]));
    if (is.depth == TEXTURE_15BIT) {
        return read;
    }
    return look_up_small(&p->clut, choose(has_mask_bit(u << 15), read >> 4, read) & 15, count);
}

/* Texels that lie side by side, from number `first` of a row of VRAM on. */
TS_INLINE lanes load_texels(const pipeline *p, variant is, const uint8_t *row, unsigned first,
                            int count) {
    lanes texels;
    switch (is.depth) {
    case TEXTURE_4BIT:
        return look_up_nibbles(&p->clut, row, first, count);
    case TEXTURE_8BIT:
        row += first;
        FILL_LANES(texels, count, i, p->clut.entries[row[i]]);
        return texels;
    default:
        return load_lanes(row + first * sizeof(uint16_t));
    }
}

TS_INLINE lanes shade_channel(variant is, lanes texels, const lanes *color, lanes dither,
                              int channel) {
    lanes level = color[channel];
    if (is.depth != TEXTURE_NONE) {
        level = (texels >> channel * 5 & CHANNEL_MAX) * level >> 4;
    }
    return clamp_to_channel((lanes)((ts_vi16)(level + dither) >> 3)) << channel * 5;
}

TS_INLINE lanes shade(variant is, lanes texels, const lanes *color, lanes dither) {
    if (is.shading == SHADE_RAW) {
        return texels & COLOR_BITS;
    }
    return shade_channel(is, texels, color, dither, RED) |
           shade_channel(is, texels, color, dither, GREEN) |
           shade_channel(is, texels, color, dither, BLUE);
}

/* All three channels at once. With each channel's sum made even, the bit above it is its carry. */
TS_INLINE lanes add_saturating(lanes a, lanes b) {
    lanes sum = a + b;
    lanes carries = (sum - ((a ^ b) & CHANNEL_LOW_BITS)) & (CHANNEL_LOW_BITS << 5);
    return (sum - carries) | (carries - (carries >> 5));
}

TS_INLINE lanes blend(blend_mode mode, lanes back, lanes front) {
    switch (mode) {
    case BLEND_AVERAGE:
        return (back + front - ((back ^ front) & CHANNEL_LOW_BITS)) >> 1;
    case BLEND_ADD:
        return add_saturating(back, front);
    case BLEND_SUBTRACT:
        return add_saturating(back ^ COLOR_BITS, front) ^ COLOR_BITS;
    case BLEND_ADD_QUARTER:
        return add_saturating(back, front >> 2 & CHANNEL_QUARTERS);
    default:
        return front;
    }
}

/* What becomes of the pixels `back`, of which only those `inside` the primitive change. */
TS_INLINE lanes compose(const pipeline *p, variant is, lanes back, lanes inside, lanes texels,
                        lanes front) {
    if (is.mixes) {
        lanes mixed = blend(p->blend, back & COLOR_BITS, front);
        front = is.depth == TEXTURE_NONE ? mixed : choose(has_mask_bit(texels), mixed, front);
        inside &= ~has_mask_bit(back & p->check_mask);
    }
    if (is.depth != TEXTURE_NONE) {
        front |= texels & MASK_BIT;
        inside &= ~(lanes)(texels == 0);
    }
    return choose(inside, front | p->set_mask, back);
}

TS_INLINE void write_pixels(const pipeline *p, variant is, uint16_t *to, lanes inside, lanes texels,
                            lanes front) {
    store_lanes(to, compose(p, is, load_lanes(to), inside, texels, front));
}

#endif
