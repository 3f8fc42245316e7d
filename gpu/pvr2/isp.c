/* The ISP: turns an object list into fragments, tests their depth, and counts modifier volumes. */
#include "gpu/pvr2/setup.h"
#include "gpu/pvr2/tile.h"

static uint32_t triangle_cost(ts_triangle triangle, bool first) {
    if (first) {
        return ts_object_is_quad(triangle.object) ? TS_COST_ISP_ODD : TS_COST_ISP_TRIANGLE;
    }
    return triangle.index <= 2 || triangle.index % 2 == 0 ? TS_COST_ISP_ODD : TS_COST_ISP_EVEN;
}

typedef struct pass {
    ts_pvr2_list list;
    ts_fragment_fn *visit;
    void *user;
} pass;

static uint32_t rasterize_triangle(ts_tile *tile, const pass *p, const ts_polygon *polygon,
                                   uint32_t index, bool first) {
    const uint32_t *regs = tile->job->input.regs;
    uint32_t isp = ts_polygon_isp(polygon);
    bool modifier = ts_list_is_modifier(p->list);
    ts_corners corners;
    ts_outline outline;
    ts_fragment fragment;
    fragment.triangle = (ts_triangle){polygon->object, index};
    fragment.background = false;
    ts_read_corners(polygon, index, &corners);

    uint32_t cost = TS_COST_ISP_EVEN;
    bool culled = ts_is_culled(&corners, isp, regs);
    bool covers = (!culled || tile->watch) &&
                  ts_set_up_outline(&corners, &tile->canvas, regs, !modifier, &outline) &&
                  tile->job->raster->cover(&outline, &fragment.mask);
    if (!culled) {
        uint32_t lines = (uint32_t)TS_MAX(outline.bottom - outline.top, 0);
        cost = TS_MAX(triangle_cost(fragment.triangle, first), lines * TS_COST_ISP_LINE);
    } else if (covers && ts_tile_watches(tile, &fragment.mask)) {
        ts_tile_note(tile, &fragment, p->list, TS_OUTCOME_CULLED);
    }
    if (covers && !culled) {
        fragment.plane = ts_set_up_depth(&corners, &tile->canvas, regs);
        p->visit(tile, &fragment, isp, p->user);
    } else if (modifier) {
        /* It may still be the one that closes its volume. */
        fragment.mask.columns = 0;
        p->visit(tile, &fragment, isp, p->user);
    }
    ts_tile_attribute(tile, &fragment, cost);
    return cost;
}

static uint64_t rasterize_object(ts_tile *tile, const pass *p, uint32_t object) {
    enum { STRIP_TRIANGLES = TS_TA_MAX_VERTICES - 2 };
    uint64_t cost = 0;
    for (uint32_t left = ts_object_polygons(object);
         left > 0 && ts_object_offset(object) < tile->job->offset_limit; left--) {
        ts_polygon polygon = ts_polygon_at(&tile->job->input, object);
        /* The first triangle is in the top bit. */
        uint32_t mask = ts_object_is_strip(object) ? TS_PVR2_GET(object, TS_OBJECT_MASK)
                                                   : 1U << (STRIP_TRIANGLES - 1);
        for (bool first = true; mask; first = false) {
            uint32_t bit = 31 - __builtin_clz(mask);
            mask ^= 1U << bit;
            cost += rasterize_triangle(tile, p, &polygon, STRIP_TRIANGLES - 1 - bit, first);
        }
        object = ts_polygon_next(&polygon);
    }
    return cost;
}

uint64_t ts_isp_rasterize(ts_tile *tile, ts_pvr2_list list, ts_fragment_fn *visit, void *user) {
    const pass p = {list, visit, user};
    uint64_t cost = 0;
    for (uint32_t i = tile->region->first[list];
         i < tile->region->first[list + 1] && !ts_stopping(tile->job->context); i++) {
        cost += rasterize_object(tile, &p, tile->job->scene->objects.items[i]);
    }
    return cost;
}

int32_t *ts_isp_depths(ts_tile *tile) {
    if (tile->depths_stale) {
        int32_t depth = ts_background_depth(tile->job->input.regs);
        for (int i = 0; i < TS_TILE_PIXELS; i++) {
            tile->depths[i] = depth;
        }
        tile->depths_stale = false;
    }
    return tile->depths;
}

bool ts_isp_test(ts_tile *tile, ts_fragment *fragment, ts_pvr2_list list, ts_pvr2_compare compare,
                 bool write) {
    bool watched = ts_tile_watches(tile, &fragment->mask);
    bool passes = tile->job->raster->test_depth(&fragment->plane, compare, write,
                                                ts_isp_depths(tile), &fragment->mask);
    if (watched && !ts_tile_watches(tile, &fragment->mask)) {
        ts_tile_note(tile, fragment, list, TS_OUTCOME_FAILED_DEPTH);
    }
    return passes;
}

/* A pixel is in a volume if an odd number of its faces is in front. */
typedef struct volume {
    ts_pvr2_list list;
    int32_t *depths;
    ts_mask odd, touched;
} volume;

static void count_face(ts_tile *tile, ts_fragment *face, uint32_t isp, void *user) {
    volume *v = user;
    if (face->mask.columns && tile->job->raster->test_depth(&face->plane, TS_COMPARE_GREATER, false,
                                                            v->depths, &face->mask)) {
        ts_mask_add(&v->touched, &face->mask);
        for (int y = 0; y < TS_PVR2_TILE; y++) {
            v->odd.rows[y] ^= face->mask.rows[y];
        }
    }
    uint32_t instruction = TS_PVR2_GET(isp, TS_ISP_VOLUME);
    if (instruction == TS_VOLUME_INSIDE_LAST) {
        ts_mask_add(&tile->inside, &v->odd);
        if (ts_tile_watches(tile, &v->odd)) {
            ts_tile_note(tile, face, v->list, TS_OUTCOME_MODIFIED);
        }
    } else if (instruction == TS_VOLUME_OUTSIDE_LAST) {
        ts_mask_remove(&v->touched, &v->odd);
        ts_mask_remove(&tile->inside, &v->touched);
    } else {
        return;
    }
    ts_mask_fill(&v->odd, false);
    ts_mask_fill(&v->touched, false);
}

uint64_t ts_isp_mark_volumes(ts_tile *tile, ts_pvr2_list list, int32_t *depths) {
    volume v = {.list = list, .depths = depths};
    ts_mask_fill(&tile->inside, false);
    uint64_t cost = ts_isp_rasterize(tile, list, count_face, &v);
    tile->inside.columns = 0;
    for (int y = 0; y < TS_PVR2_TILE; y++) {
        tile->inside.columns |= tile->inside.rows[y];
    }
    return cost;
}
