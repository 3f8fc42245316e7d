/* The RDP's state, and what its files share. */
#ifndef TS_GPU_RDP_INTERNAL_H
#define TS_GPU_RDP_INTERNAL_H

#include "gpu/rdp/rdp.h"

enum { TS_RDP_PIXELS = TS_RDP_WIDTH * TS_RDP_HEIGHT };

/* Red, green, blue and alpha. */
typedef int32_t ts_rdp_color __attribute__((vector_size(16)));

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
    return (ts_rdp_color){packed & 255, packed >> 8 & 255, packed >> 16 & 255, packed >> 24};
}

TS_INLINE uint32_t ts_rdp_pack(ts_rdp_color color) {
    return ts_rgba(color[0], color[1], color[2], color[3]);
}

/* Sets what follows from the mode, and reports what in it is not emulated. */
void ts_rdp_decode_mode(ts_rdp *rdp);
void ts_rdp_paint(ts_rdp *rdp, const ts_rdp_vertex vertices[3], uint32_t index, ts_tag tag);

/* A texel by its place in a tile's rows, packed as in ts_image. */
uint32_t ts_rdp_texel(const ts_rdp_texturing *state, const ts_rdp_tile *tile, uint32_t s,
                      uint32_t t);
/* The filtered colour at coordinates in 32nds of a texel. */
ts_rdp_color ts_rdp_sample(const ts_rdp_texturing *state, unsigned tile, int32_t s, int32_t t);
/* The two tiles for a pixel that spans `lod` texels, and the 256ths of the way between them. */
int32_t ts_rdp_choose_tiles(const ts_rdp_mode *mode, float lod, unsigned tiles[2]);

#endif
