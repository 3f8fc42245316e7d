/* Heat maps of a frame: how many primitives lie over each pixel, and what each tile costs. */
#ifndef TS_DEBUG_HEAT_H
#define TS_DEBUG_HEAT_H

#include "debug/draw_list.h"
#include "gpu/gpu.h"

static inline size_t ts_triangle_count(const ts_draw *draw) {
    if (draw->topology == TS_TOPOLOGY_LINES || draw->vertex_count < 3) {
        return 0;
    }
    return draw->topology == TS_TOPOLOGY_STRIP ? draw->vertex_count - 2 : draw->vertex_count / 3;
}

/* Its three vertices follow each other. */
static inline const ts_vertex *ts_triangle_at(const ts_draw *draw, size_t index) {
    return &draw->vertices[draw->topology == TS_TOPOLOGY_STRIP ? index : 3 * index];
}

/* Each takes an image of the picture's size, and leaves a number in place of each pixel. Only the
 * list's draws before `draw_limit` count. They go by the vertices alone, so culling, clipping and
 * lines are left out of account. Modifier volumes paint nothing, and are no overdraw. */
void ts_count_overdraw(const ts_draw_list *list, uint32_t draw_limit, ts_image *counts);
/* The cycles of the pixel's tile: the GPU's own figure if it renders by tiles, and else each draw's
 * cost, spread evenly over its pixels. */
void ts_count_tile_costs(ts_gpu *gpu, const ts_draw_list *list, uint32_t draw_limit,
                         ts_image *counts);

/* Blends the numbers' colours into `picture`, and returns the largest number. */
uint32_t ts_paint_heat(const ts_image *counts, ts_image *picture);
/* From blue at 0 through green and yellow to red at 1. */
uint32_t ts_heat_color(float share);

#endif
