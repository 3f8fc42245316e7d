/* The ISP: turns an object list into fragments, tests their depth, and counts modifier volumes. */
#include "gpu/pvr2/setup.h"
#include "gpu/pvr2/tile.h"

/* `number` counts the polygon's triangles in this tile. */
static uint32_t triangle_cost(uint32_t object, uint32_t number) {
    static const uint16_t costs[] = {TS_COST_ISP_TRIANGLE, TS_COST_ISP_SECOND, TS_COST_ISP_DEAR,
                                     TS_COST_ISP_CHEAP,    TS_COST_ISP_DEAR,   TS_COST_ISP_CHEAP};
    return ts_object_is_quad(object) ? TS_COST_ISP_DEAR : costs[number];
}

typedef struct pass {
    ts_pvr2_list list;
    ts_fragment_fn *visit;
    void *user;
    ts_sample first;
} pass;

/* Whether all of the plane, within the tile, is behind every depth that the tile holds. A plane's
 * values only rise or only fall along each axis, even once rounded, so a corner has the greatest.
 */
static bool is_behind(const ts_tile *tile, const ts_depth_plane *plane) {
    enum { LAST = TS_PVR2_TILE - 1 };
    float nearest = ts_depth_at(plane, plane->step_x > 0 ? LAST : 0, plane->step_y > 0 ? LAST : 0);
    return (int32_t)ts_float_bits(nearest) < tile->depth_floor;
}

static bool can_use_floor(const ts_tile *tile, ts_pvr2_list list, uint32_t isp) {
    bool own_mode = list == TS_LIST_OPAQUE ||
                    (list == TS_LIST_TRANSLUCENT && (tile->region->control & TS_REGION_PRESORT));
    return tile->depth_floor > 0 && !ts_list_is_modifier(list) && !tile->watch &&
           !(own_mode && (TS_PVR2_GET(isp, TS_ISP_COMPARE) & TS_COMPARE_LESS));
}

/* Sets the fragment's mask and planes. False if it surely has no pixel that passes. */
TS_INLINE bool cover(ts_tile *tile, const pass *p, const ts_corners *corners, uint32_t isp,
                     ts_outline *outline, ts_fragment *fragment) {
    if (outline->top >= outline->bottom || !corners->finite) {
        return false;
    }
    fragment->shares = ts_shares_of(corners);
    fragment->plane = ts_set_up_depth(corners, &fragment->shares, p->first);
    return !(can_use_floor(tile, p->list, isp) && is_behind(tile, &fragment->plane)) &&
           ts_set_up_edges(corners, p->first, outline) &&
           tile->job->raster->cover(outline, &fragment->mask);
}

TS_INLINE uint32_t rasterize_triangle(ts_tile *tile, const pass *p, const ts_polygon *polygon,
                                      uint32_t index, uint32_t number) {
    uint32_t isp = ts_polygon_isp(polygon);
    bool modifier = ts_list_is_modifier(p->list);
    ts_corners corners = ts_read_corners(polygon, index);
    ts_outline outline;
    ts_fragment fragment;
    fragment.triangle = (ts_triangle){polygon->object, index};
    fragment.background = false;
    if (modifier) {
        outline.top = 0;
        outline.bottom = TS_PVR2_TILE;
    } else {
        ts_bound_rows(&corners, tile->canvas.top, &outline);
    }
    bool culled = ts_is_culled(&corners, isp, tile->job->input.regs);
    bool covers = (!culled || tile->watch) && cover(tile, p, &corners, isp, &outline, &fragment);
    if (culled && covers && ts_tile_watches(tile, &fragment.mask)) {
        ts_tile_note(tile, &fragment, p->list, TS_OUTCOME_CULLED);
    }
    if (covers && !culled) {
        p->visit(tile, &fragment, isp, p->user);
    } else if (modifier) {
        /* It may still be the one that closes its volume. */
        fragment.mask.columns = 0;
        p->visit(tile, &fragment, isp, p->user);
    }
    uint32_t lines = (uint32_t)TS_MAX(outline.bottom - outline.top, 0);
    uint32_t cost = culled
                        ? TS_COST_ISP_CHEAP
                        : TS_MAX(triangle_cost(polygon->object, number), lines * TS_COST_ISP_LINE);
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
        for (uint32_t number = 0; mask; number++) {
            uint32_t bit = 31 - __builtin_clz(mask);
            mask ^= 1U << bit;
            cost += rasterize_triangle(tile, p, &polygon, STRIP_TRIANGLES - 1 - bit, number);
        }
        object = ts_polygon_next(&polygon);
    }
    return cost;
}

/* A tile's polygons lie far apart in VRAM. */
TS_INLINE void prefetch_polygon(const ts_render_input *input, uint32_t object) {
    enum { CACHE_LINE = 64, USUAL_LINES = 4 };
    const uint8_t *words = ts_polygon_at(input, object).words;
    TS_UNROLLED for (size_t line = 0; line < USUAL_LINES; line++) {
        __builtin_prefetch(words + line * CACHE_LINE);
    }
}

uint64_t ts_isp_rasterize(ts_tile *tile, ts_pvr2_list list, ts_fragment_fn *visit, void *user) {
    float offset = TS_PVR2_REG(tile->job->input.regs, HALF_OFFSET) & TS_HALF_OFFSET_FPU ? 0.5F : 0;
    const pass p = {
        list, visit, user, {(float)tile->canvas.left + offset, (float)tile->canvas.top + offset}};
    uint64_t cost = 0;
    for (uint32_t i = tile->region->first[list];
         i < tile->region->first[list + 1] && !ts_stopping(tile->job->context); i++) {
        const uint32_t *objects = tile->job->scene->objects.items;
        if (i + 1 < tile->region->first[TS_LIST_COUNT]) {
            prefetch_polygon(&tile->job->input, objects[i + 1]);
        }
        cost += rasterize_object(tile, &p, objects[i]);
    }
    return cost;
}

void ts_isp_background(const ts_render_input *input, ts_fragment *fragment) {
    fragment->triangle = ts_background(input->regs);
    fragment->background = true;
    ts_polygon polygon = ts_polygon_at(input, fragment->triangle.object);
    ts_corners corners = ts_read_corners(&polygon, fragment->triangle.index);
    fragment->shares = ts_shares_of(&corners);
    ts_mask_fill(&fragment->mask, true);
}

/* It is kept as a float of 19 bits that is denormal below 0.25, so under 2^-20 nothing is left. */
static uint32_t background_depth(const uint32_t *regs) {
    enum { QUARTER = 125 };
    uint32_t bits = TS_PVR2_REG(regs, ISP_BACKGND_D);
    uint32_t exponent = ts_bits(bits, 23, 8);
    int kept = TS_DEPTH_BITS - (exponent < QUARTER ? QUARTER - (int)exponent : 0);
    return kept > 0 ? bits & (uint32_t)ts_cut_mask(kept) : 0;
}

int32_t *ts_isp_depths(ts_tile *tile) {
    if (tile->depths_stale) {
        tile->job->raster->fill((uint32_t *)tile->depths, background_depth(tile->job->input.regs));
        tile->depths_stale = false;
    }
    return tile->depths;
}

bool ts_isp_test(ts_tile *tile, ts_fragment *fragment, ts_pvr2_list list, ts_pvr2_compare compare,
                 bool write) {
    const ts_raster *raster = tile->job->raster;
    bool watched = ts_tile_watches(tile, &fragment->mask);
    bool passes =
        raster->test_depth(&fragment->plane, compare, write, ts_isp_depths(tile), &fragment->mask);
    if (watched && !ts_tile_watches(tile, &fragment->mask)) {
        ts_tile_note(tile, fragment, list, TS_OUTCOME_FAILED_DEPTH);
    }
    /* A tall triangle that was hidden suggests that more are, and that finding the floor pays. */
    if (passes && write) {
        tile->depth_floor = compare & TS_COMPARE_LESS ? 0 : tile->depth_floor;
        tile->floor_stale = true;
    } else if (!passes && tile->floor_stale && raster->takes_short_cuts &&
               fragment->mask.bottom - fragment->mask.top > TS_PVR2_TILE / 2) {
        tile->depth_floor = raster->least(tile->depths);
        tile->floor_stale = false;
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
