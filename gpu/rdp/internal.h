/* The RDP's state, and what its files share. */
#ifndef TS_GPU_RDP_INTERNAL_H
#define TS_GPU_RDP_INTERNAL_H

#include "gpu/rdp/rdp.h"

enum { TS_RDP_PIXELS = TS_RDP_WIDTH * TS_RDP_HEIGHT };

typedef int32_t ts_rdp_ints __attribute__((vector_size(16)));
typedef uint32_t ts_rdp_lanes __attribute__((vector_size(16)));
typedef uint16_t ts_rdp_shorts __attribute__((vector_size(16)));
typedef float ts_rdp_floats __attribute__((vector_size(16)));
/* Red, green, blue and alpha. */
typedef ts_rdp_ints ts_rdp_color;

/* What the combiner can select. The first six are in the order of their codes. */
enum {
    TS_RDP_COMBINED,
    TS_RDP_TEXEL0,
    TS_RDP_TEXEL1,
    TS_RDP_PRIMITIVE,
    TS_RDP_SHADE,
    TS_RDP_ENVIRONMENT,
    TS_RDP_ONE,
    TS_RDP_ZERO,
    TS_RDP_NOISE,
    TS_RDP_LOD_FRACTION,
    TS_RDP_INPUTS,
};

/* One cycle of the combiner, decoded. */
typedef struct ts_rdp_equation {
    uint8_t color[4], alpha[4];
    bool scales_by_alpha; /* the colour's C is its input's alpha */
} ts_rdp_equation;

typedef struct ts_rdp_texturing {
    ts_rdp_mode mode;
    uint8_t tmem[TS_RDP_TMEM_SIZE];
} ts_rdp_texturing;

typedef struct ts_rdp {
    ts_gpu gpu;
    ts_rdp_texturing now;
    uint32_t fill_color;

    /* These follow from the mode. */
    ts_rdp_equation equations[2];
    unsigned inputs; /* a bit for each that the combiner reads */
    bool reads_picture;
    bool direct; /* one cycle, whose colour goes into the picture whatever its alpha */

    ts_rdp_texturing painted; /* as it was for the last painted draw */
    bool changed;             /* since then */
    uint64_t pixels;

    uint32_t color[TS_RDP_PIXELS];
    int32_t depth[TS_RDP_PIXELS];
} ts_rdp;

TS_INLINE ts_rdp_color ts_rdp_splat(int32_t value) {
    return (ts_rdp_color){value, value, value, value};
}

TS_INLINE ts_rdp_color ts_rdp_unpack(uint32_t packed) {
    /* The multiplication lifts each channel to the top of 16 bits. */
    const ts_rdp_lanes halves = {packed, packed, packed >> 16, packed >> 16};
    return (ts_rdp_color)((ts_rdp_shorts)halves * (ts_rdp_shorts){256, 0, 1, 0, 256, 0, 1, 0}) >> 8;
}

/* Each channel must be from 0 to 255. */
TS_INLINE uint32_t ts_rdp_pack(ts_rdp_color color) {
    typedef uint64_t pairs __attribute__((vector_size(16)));
    const pairs joined = (pairs)color | (pairs)color >> 24;
    return (uint32_t)joined[0] | (uint32_t)joined[1] << 16;
}

TS_INLINE int ts_rdp_tile_side(const ts_rdp_tile *tile, int axis) {
    return ((tile->high[axis] / 4 - tile->low[axis] / 4) & 1023) + 1;
}

/* Sets what follows from the mode, and reports what in it is not emulated. */
void ts_rdp_decode_mode(ts_rdp *rdp);
void ts_rdp_paint(ts_rdp *rdp, const ts_rdp_vertex vertices[3], uint32_t index, ts_tag tag);

/* Four texels by their places in a tile's rows, packed as in ts_image. */
ts_rdp_lanes ts_rdp_texels(const ts_rdp_texturing *state, const ts_rdp_tile *tile, ts_rdp_lanes s,
                           ts_rdp_lanes t);
/* Four filtered colours of one tile, at coordinates in 32nds of a texel. */
ts_rdp_lanes ts_rdp_sample(const ts_rdp_texturing *state, unsigned index, ts_rdp_ints s,
                           ts_rdp_ints t);
/* The two tiles for a pixel that spans `lod` texels, and the 256ths of the way between them. */
int32_t ts_rdp_choose_tiles(const ts_rdp_mode *mode, float lod, unsigned tiles[2]);

#endif
