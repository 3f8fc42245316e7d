/* The vector shader's unit of work: chunks of neighbouring pixels of one triangle.
 *
 * Each stage of the TSP is a short loop over a whole batch, chosen once for the triangle. So no
 * loop tests state, and none waits long for its own results. */
#ifndef TS_GPU_PVR2_BATCH_H
#define TS_GPU_PVR2_BATCH_H

#include "gpu/pvr2/lanes.h"

/* A batch is cut off at the end of the row in which it reaches BATCH_CHUNKS. */
enum { BATCH_CHUNKS = 256 / LANES, BATCH_ROOM = BATCH_CHUNKS + TS_PVR2_TILE / LANES };

/* Each lane of `rb` has blue in its low half and red in its high one; `ag` has green and alpha. */
typedef struct colors {
    ts_vu16 rb, ag;
} colors;

typedef struct chunk {
    float x, y;     /* where the first lane samples the planes */
    uint32_t place; /* of the first lane, in the tile's buffers */
    uint32_t bits;  /* the lanes that are drawn */
} chunk;

typedef struct batch {
    ts_vf32 w[BATCH_ROOM];
    colors color[BATCH_ROOM];
    colors other[BATCH_ROOM]; /* the base colour until it meets the texel, then the offset colour */
    chunk chunks[BATCH_ROOM];
    size_t count;
} batch;

typedef struct plane {
    ts_vf32 a, b, c;
} plane;

TS_INLINE plane plane_of(const ts_planes *planes, int i) {
    return (plane){splat_float(planes->a[i]), splat_float(planes->b[i]), splat_float(planes->c[i])};
}

TS_INLINE ts_vf32 plane_at(plane p, const chunk *at) {
    return cut_lanes((p.c + p.b * at->y) + p.a * (lane_floats() + at->x), TS_PLANE_BITS);
}

TS_INLINE colors unpack(ts_vi32 argb) {
    return (colors){(ts_vu16)argb & 255, (ts_vu16)argb >> 8};
}

TS_INLINE ts_vi32 repack(colors c) {
    return (ts_vi32)(c.rb | c.ag << 8);
}

/* A lane's low half in both of its halves. */
TS_INLINE ts_vu16 in_both_halves(ts_vi32 value) {
    return (ts_vu16)(value | value << 16);
}

/* Keeps the green of one and the alpha of the other. */
TS_INLINE ts_vu16 green_and_alpha(ts_vu16 green, ts_vu16 alpha) {
    return (ts_vu16)(((ts_vu32)green & 0xffff) | ((ts_vu32)alpha & 0xffff0000));
}

/* Fills `color` with the filtered texels. */
void TS_KERNEL(ts_pvr2_sample)(const ts_shader *shader, batch *b);

#endif
