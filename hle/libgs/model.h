/* What the parts of GsSortObject4 share: model.c walks an object's packets, polygon.c turns each
 * into a GPU primitive, and subdivide.c splits those that ask for it. */
#ifndef TS_HLE_LIBGS_MODEL_H
#define TS_HLE_LIBGS_MODEL_H

#include "formats/tmd.h"
#include "hle/libgs/gs.h"

typedef enum ts_gs_lighting { TS_GS_LIT, TS_GS_FOGGED, TS_GS_UNLIT } ts_gs_lighting;

/* An object's vertices or normals. */
typedef struct ts_gs_vectors {
    uint32_t address, count;
    const uint8_t *bytes;
    uint32_t readable; /* how many lie at `bytes` */
    ts_gs_problem problem;
} ts_gs_vectors;

typedef struct ts_gs_model {
    ts_gs_sorter sorter;
    ts_gs_vectors vertices, normals;
    ts_gs_lighting lighting;
    uint32_t blend; /* TS_GS_BLENDED or 0 */
    unsigned shift, divisions;
    int half_width, half_height;
    int32_t index; /* in its TMD, while tracing */
} ts_gs_model;

typedef struct ts_gs_corner {
    ts_gs_svector position;
    uint32_t xy, z;
    uint32_t color, uv; /* whole words of the packet */
} ts_gs_corner;

typedef struct ts_gs_polygon {
    uint32_t code;  /* its GP0 command */
    uint32_t entry; /* in the ordering table */
    bool quad, gouraud, textured;
    ts_gs_corner corners[4];
} ts_gs_polygon;

void ts_gs_sort_packet(ts_gs_model *model, const ts_tmd_kind *kind, const uint8_t *packet);
/* Sorts a primitive of the polygon's kind that has these corners, and returns its address or 0. */
uint32_t ts_gs_sort_corners(ts_gs_model *model, const ts_gs_polygon *polygon,
                            const ts_gs_corner *corners);
void ts_gs_sort_divided(ts_gs_model *model, const ts_gs_polygon *polygon);

/* Sets `xy` and `z` of one corner or of three. False if the GTE overflowed. */
TS_INLINE bool ts_gs_project(ts_libgs *gs, ts_gs_corner *corners, unsigned count) {
    ts_gte *gte = gs->gte;
    for (unsigned i = 0; i < count; i++) {
        gte->r[TS_GTE_VXY0 + 2 * i] = ts_load32(corners[i].position.v);
        gte->r[TS_GTE_VZ0 + 2 * i] = (uint32_t)corners[i].position.v[2];
    }
    ts_gs_gte(gs, (count == 3 ? TS_GTE_RTPT : TS_GTE_RTPS) | TS_GTE_SF);
    for (unsigned i = 0; i < count; i++) {
        corners[i].xy = gte->r[TS_GTE_SXY2 + 1 - count + i];
        corners[i].z = gte->sz[4 - count + i];
    }
    return !(ts_gte_read(gte, TS_GTE_FLAG) & TS_GTE_FLAG_ERROR);
}

#endif
