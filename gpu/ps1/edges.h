/* Walks down a triangle's edges in fixed point, to the same pixels as the reference finds by
 * division. Only for raster_kernel.c. */
#ifndef TS_GPU_PS1_EDGES_H
#define TS_GPU_PS1_EDGES_H

#include "gpu/ps1/job.h"

enum {
    EDGE_BITS = 20,
    /* Rounds an edge up to the next pixel. The margin is more than the error of 511 steps, and
     * less than the 1/511 of a pixel by which an edge can miss one. */
    EDGE_BIAS = (1 << EDGE_BITS) - 1024,
};

typedef struct {
    int32_t x, step;
} edge;

/* A vertex as one number that sorts by y. */
TS_INLINE int32_t sort_key(const job_vertex *v) {
    return v->y * 65536 + (uint16_t)v->x;
}

/* The edge between two sort keys, at a row that it crosses. */
TS_INLINE edge edge_at(int32_t from, int32_t to, int y) {
    int32_t step = ((int16_t)to - (int16_t)from) * (1 << EDGE_BITS) / ((to >> 16) - (from >> 16));
    return (edge){(int16_t)from * (1 << EDGE_BITS) + EDGE_BIAS + step * (y - (from >> 16)), step};
}

/* The two edges that cross the current row, and the one that takes over at the middle vertex. */
typedef struct {
    edge longest, other, lower;
    int turn;
    area bounds;
    int skipped_parity;
} edge_walk;

TS_INLINE edge_walk begin_walk(const gpu_job *j) {
    int32_t keys[] = {sort_key(&j->vertex[0]), sort_key(&j->vertex[1]), sort_key(&j->vertex[2])};
    int32_t top = TS_MIN(TS_MIN(keys[0], keys[1]), keys[2]);
    int32_t bottom = TS_MAX(TS_MAX(keys[0], keys[1]), keys[2]);
    int32_t middle = keys[0] + keys[1] + keys[2] - top - bottom;
    int turn = TS_MAX(middle >> 16, j->bounds.top);
    return (edge_walk){
        .longest = edge_at(top, bottom, j->bounds.top),
        .other = turn > j->bounds.top ? edge_at(top, middle, j->bounds.top) : (edge){0},
        .lower = turn < j->bounds.bottom ? edge_at(middle, bottom, turn) : (edge){0},
        .turn = turn,
        .bounds = j->bounds,
        .skipped_parity = j->skipped_parity,
    };
}

/* Gives the pixels of the next row, which is `y`; there are none if `*right` is not past `*left`.
 * Below the last row the edges may wrap. */
TS_INLINE void walk_row(edge_walk *w, int y, int *left, int *right) {
    w->other.x = y == w->turn ? w->lower.x : w->other.x;
    w->other.step = y == w->turn ? w->lower.step : w->other.step;
    *left = TS_MAX(TS_MIN(w->longest.x, w->other.x) >> EDGE_BITS, w->bounds.left);
    *right = TS_MIN(TS_MAX(w->longest.x, w->other.x) >> EDGE_BITS, w->bounds.right);
    *right = (y & 1) == w->skipped_parity ? 0 : *right;
    w->longest.x = (int32_t)((uint32_t)w->longest.x + (uint32_t)w->longest.step);
    w->other.x = (int32_t)((uint32_t)w->other.x + (uint32_t)w->other.step);
}

#endif
