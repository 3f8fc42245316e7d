/* The vector shader's unit of work: the rows of one triangle in a strip of a vector's width, or all
 * of a small triangle's pixels packed together, which wastes fewer lanes.
 *
 * Each stage of the TSP is a short loop over a whole batch, chosen once for the triangle. So no
 * loop tests state, and none waits long for its own results. */
#ifndef TS_GPU_PVR2_BATCH_H
#define TS_GPU_PVR2_BATCH_H

#include "gpu/pvr2/lanes.h"

/* Each lane of `rb` has blue in its low half and red in its high one; `ag` has green and alpha. */
typedef struct colors {
    ts_vu16 rb, ag;
} colors;

/* One row of the strip. */
typedef struct chunk {
    float y;       /* where it samples the planes */
    uint16_t row;  /* of the tile */
    uint16_t bits; /* the lanes that are drawn */
} chunk;

enum { PACKED_PIXELS = 128, FULL_ALPHA = 255 << 16 };

typedef struct batch {
    /* Where the lanes sample the planes. A strip has only the first x. */
    ts_vf32 x[PACKED_PIXELS / LANES], y[PACKED_PIXELS / LANES];
    ts_vf32 w[TS_PVR2_TILE];
    colors color[TS_PVR2_TILE];
    colors
        other[TS_PVR2_TILE]; /* the base colour until it meets the texel, then the offset colour */
    chunk chunks[TS_PVR2_TILE];
    size_t count;
    int column; /* of the tile, of the first lane */
    bool packed;
    bool solid; /* every lane of every chunk is drawn */
} batch;

/* `across` is c + a * x for a strip, and c alone for packed pixels. */
typedef struct plane {
    ts_vf32 across, a, b;
    bool packed;
} plane;

TS_INLINE plane plane_of(const ts_planes *planes, int i, const batch *b, bool packed) {
    ts_vf32 a = splat_float(planes->a[i]);
    ts_vf32 c = splat_float(planes->c[i]);
    return (plane){packed ? c : c + a * b->x[0], a, splat_float(planes->b[i]), packed};
}

TS_INLINE ts_vf32 plane_at(plane p, const batch *b, size_t i) {
    return p.packed ? (p.across + p.a * b->x[i]) + p.b * b->y[i] : p.across + p.b * b->chunks[i].y;
}

TS_INLINE ts_vf32 geometry_at(plane p, const batch *b, size_t i) {
    return cut_lanes(plane_at(p, b, i), TS_PLANE_BITS);
}

/* Sets w[i], and returns it. */
TS_INLINE ts_vf32 find_w(plane q, batch *b, size_t i) {
    ts_vf32 size = (ts_vf32)((ts_vi32)plane_at(q, b, i) & (ts_cut_mask(TS_PLANE_BITS) & INT32_MAX));
    ts_vf32 reciprocal = 1 / max_float(size, splat_float(TS_LEAST_Q));
    b->w[i] = cut_lanes((ts_vf32)((ts_vi32)reciprocal - 1), TS_PLANE_BITS);
    return b->w[i];
}

TS_INLINE colors unpack(ts_vi32 argb) {
    return (colors){(ts_vu16)argb & 255, (ts_vu16)argb >> 8};
}

TS_INLINE ts_vi32 repack(colors c) {
    return (ts_vi32)(c.rb | c.ag << 8);
}

/* A lane's low half in both of its halves. */
TS_INLINE ts_vu16 in_both_halves(ts_vi32 value) {
#if defined(X86) && TS_VECTOR_BYTES > 16
    return (ts_vu16)SHUFFLE_BYTES(value, 0x01000100, 0x05040504, 0x09080908, 0x0d0c0d0c);
#else
    return (ts_vu16)(value | value << 16);
#endif
}

TS_INLINE ts_vu16 alpha_of(colors c) {
#if defined(X86) && TS_VECTOR_BYTES > 16
    return (ts_vu16)SHUFFLE_BYTES(c.ag, 0x03020302, 0x07060706, 0x0b0a0b0a, 0x0f0e0f0e);
#else
    return in_both_halves((ts_vi32)((ts_vu32)c.ag >> 16));
#endif
}

/* Keeps the green of one and the alpha of the other. */
TS_INLINE ts_vu16 green_and_alpha(ts_vu16 green, ts_vu16 alpha) {
    return (ts_vu16)(((ts_vu32)green & 0xffff) | ((ts_vu32)alpha & 0xffff0000));
}

TS_INLINE ts_vu16 factor_of(ts_vu16 level) {
    return level - (ts_vu16)(level == 255);
}

/* Fills `color` with what is to be blended. */
void TS_KERNEL(ts_pvr2_color)(const ts_shader *shader, batch *b);
/* Fills `w`, and `color` with the filtered texels. */
void TS_KERNEL(ts_pvr2_sample)(const ts_shader *shader, batch *b);

#endif
