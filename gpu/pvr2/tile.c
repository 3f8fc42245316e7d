/* The passes over one tile: opaque polygons and their volumes, punch-through, then translucent.
 *
 * Punch-through and auto-sorted polygons are drawn in layers: each layer is, at every pixel, the
 * nearest or the farthest fragment that is still waiting. Most translucent pixels can do without
 * that, because drawing whole fragments from back to front proves to be the right order for them.
 */
#include "gpu/pvr2/tile.h"

#include <stdlib.h>

ts_tile *ts_tile_create(void) {
    ts_tile *tile = aligned_alloc(_Alignof(ts_tile), sizeof *tile);
    if (tile) {
        memset(tile, 0, sizeof *tile);
    }
    return tile;
}

void ts_tile_destroy(ts_tile *tile) {
    if (tile) {
        free(tile->layer.items);
        free(tile->waiting.items);
        free(tile->kept.items);
        free(tile->order.items);
        free(tile);
    }
}

ts_sighting *ts_tile_note(ts_tile *tile, const ts_fragment *fragment, ts_pvr2_list list,
                          ts_outcome outcome) {
    ts_watch *watch = tile->watch;
    ts_sighting *sighting = TS_ARRAY_PUSH(&watch->sightings);
    if (sighting) {
        *sighting = (ts_sighting){
            .object = fragment->triangle.object,
            .list = list,
            .outcome = outcome,
            .background = fragment->background,
            .color = tile->canvas.primary[watch->y * TS_PVR2_TILE + watch->x],
        };
    }
    return sighting;
}

static bool has_objects(const ts_tile *tile, ts_pvr2_list list) {
    return tile->region->first[list] < tile->region->first[list + 1];
}

/* False if there is no room. */
static bool keep(ts_tile *tile, ts_fragments *fragments, const ts_fragment *fragment) {
    ts_fragment *slot = fragments->count < fragments->capacity
                            ? &fragments->items[fragments->count++]
                        : fragments->count < TS_MAX_FRAGMENTS ? TS_ARRAY_PUSH(fragments)
                                                              : NULL;
    if (slot) {
        *slot = *fragment;
    } else {
        tile->faults |= TS_TILE_TOO_DEEP;
    }
    return slot != NULL;
}

/* Gives each pixel to the last fragment of the layer that has it, and counts what each is left
 * with. Returns the spans in all. */
static uint32_t resolve_layer(ts_tile *tile, bool note_hidden) {
    ts_mask taken;
    ts_mask_fill(&taken, false);
    uint32_t pixels = 0;
    uint32_t spans = 0;
    uint32_t last_seen = UINT32_MAX;
    for (size_t i = tile->layer.count; i-- > 0;) {
        ts_fragment *fragment = &tile->layer.items[i];
        if (ts_tile_watches(tile, &taken) && ts_tile_watches(tile, &fragment->mask) &&
            note_hidden) {
            ts_tile_note(tile, fragment, TS_LIST_OPAQUE, TS_OUTCOME_HIDDEN);
        }
        if (pixels == TS_TILE_PIXELS) {
            fragment->mask.columns = 0;
            continue;
        }
        fragment->count = tile->job->raster->claim(&fragment->mask, &taken);
        if (!fragment->mask.columns) {
            continue;
        }
        pixels += fragment->count.pixels;
        spans += fragment->count.spans;
        tile->work->polygons_seen +=
            !fragment->background && fragment->triangle.object != last_seen;
        last_seen = fragment->triangle.object;
    }
    return spans;
}

static bool test_as_asked(ts_tile *tile, ts_fragment *fragment, ts_pvr2_list list, uint32_t isp) {
    return ts_isp_test(tile, fragment, list, TS_PVR2_GET(isp, TS_ISP_COMPARE),
                       !(isp & TS_ISP_NO_Z_WRITE));
}

/* Writes the depths of the layer's last `count` fragments, each pixel's only once. */
static void write_owed_depths(ts_tile *tile, size_t count) {
    ts_mask taken;
    ts_mask_fill(&taken, false);
    for (size_t i = 1, pixels = 0; i <= count && pixels < TS_TILE_PIXELS; i++) {
        ts_fragment fragment = tile->layer.items[tile->layer.count - i];
        pixels += tile->job->raster->claim(&fragment.mask, &taken).pixels;
        ts_isp_test(tile, &fragment, TS_LIST_OPAQUE, TS_COMPARE_ALWAYS, true);
    }
}

/* Polygons that always pass owe their depths until something looks. `user` counts them. */
static void take_opaque(ts_tile *tile, ts_fragment *fragment, uint32_t isp, void *user) {
    size_t *owed = user;
    if (TS_PVR2_GET(isp, TS_ISP_COMPARE) == TS_COMPARE_ALWAYS && !(isp & TS_ISP_NO_Z_WRITE) &&
        tile->job->raster->takes_short_cuts && !tile->watch && keep(tile, &tile->layer, fragment)) {
        ++*owed;
        tile->depth_floor = 0;
        return;
    }
    if (*owed) {
        write_owed_depths(tile, *owed);
        *owed = 0;
    }
    if (test_as_asked(tile, fragment, TS_LIST_OPAQUE, isp)) {
        keep(tile, &tile->layer, fragment);
    }
}

/* Each pass returns the ISP's work that has to be done before the TSP can start. */
static uint64_t draw_opaque(ts_tile *tile, bool more) {
    tile->layer.count = 0;
    if (!(tile->region->control & TS_REGION_KEEP_Z)) {
        ts_fragment background;
        ts_isp_background(&tile->job->input, &background);
        keep(tile, &tile->layer, &background);
    }
    size_t owed = 0;
    uint64_t cost = ts_isp_rasterize(tile, TS_LIST_OPAQUE, take_opaque, &owed);
    if (more || tile->region->first[TS_LIST_OPAQUE + 1] < tile->region->first[TS_LIST_COUNT]) {
        write_owed_depths(tile, owed);
    }
    tile->inside.columns = 0;
    if (has_objects(tile, TS_LIST_OPAQUE_MODIFIER)) {
        cost += ts_isp_mark_volumes(tile, TS_LIST_OPAQUE_MODIFIER, ts_isp_depths(tile));
    }
    tile->line_spans = resolve_layer(tile, true) / TS_PVR2_TILE;
    for (size_t i = 0; i < tile->layer.count; i++) {
        if (tile->layer.items[i].mask.columns) {
            ts_tsp_shade(tile, &tile->layer.items[i], TS_LIST_OPAQUE);
        }
    }
    tile->line_spans = 0;
    tile->primary_stale = false;
    return cost;
}

/* Whatever their own compare mode, layered polygons need only be no farther than what is there. */
static void take_waiting(ts_tile *tile, ts_fragment *fragment, uint32_t isp, void *user) {
    (void)isp;
    if (ts_isp_test(tile, fragment, *(ts_pvr2_list *)user, TS_COMPARE_GREATER_EQUAL, false)) {
        keep(tile, &tile->waiting, fragment);
    }
}

static uint64_t collect_waiting(ts_tile *tile, ts_pvr2_list list) {
    tile->waiting.count = 0;
    return ts_isp_rasterize(tile, list, take_waiting, &list);
}

static void fill_layer_depths(ts_tile *tile, int32_t depth) {
    tile->job->raster->fill((uint32_t *)tile->layer_depths, (uint32_t)depth);
}

/* Moves one layer from `waiting` to `layer`; false when there is none. At equal depths a later
 * polygon counts as nearer. `number` counts the layers. */
static bool peel(ts_tile *tile, bool nearest, uint32_t number) {
    ts_fragments *waiting = &tile->waiting;
    size_t count = 0;
    for (size_t i = 0; i < waiting->count; i++) {
        if (waiting->items[i].mask.columns) {
            waiting->items[count++] = waiting->items[i];
        }
    }
    waiting->count = count;
    if (count > 0 && number == TS_MAX_LAYERS) {
        tile->faults |= TS_TILE_TOO_DEEP;
    }
    if (count == 0 || number == TS_MAX_LAYERS || ts_stopping(tile->job->context)) {
        return false;
    }
    fill_layer_depths(tile, nearest ? INT32_MIN : INT32_MAX);
    tile->layer.count = 0;
    for (size_t i = 0; i < count; i++) {
        ts_fragment fragment = waiting->items[i];
        fragment.source = (uint32_t)i;
        if (tile->job->raster->test_depth(&fragment.plane,
                                          nearest ? TS_COMPARE_GREATER_EQUAL : TS_COMPARE_LESS,
                                          true, tile->layer_depths, &fragment.mask)) {
            keep(tile, &tile->layer, &fragment);
        }
    }
    resolve_layer(tile, false);
    for (size_t i = 0; i < tile->layer.count; i++) {
        const ts_fragment *fragment = &tile->layer.items[i];
        if (fragment->mask.columns) {
            ts_mask_remove(&waiting->items[fragment->source].mask, &fragment->mask);
        }
    }
    return true;
}

/* Pixels that pass the alpha test take the fragment's depth, and wait for nothing behind it. */
static void punch_layer(ts_tile *tile, bool has_volumes) {
    ts_mask passed;
    ts_mask_fill(&passed, false);
    for (size_t i = 0; i < tile->layer.count; i++) {
        ts_fragment *fragment = &tile->layer.items[i];
        if (!fragment->mask.columns) {
            continue;
        }
        ts_tsp_shade_part(tile, fragment, TS_LIST_PUNCH_THROUGH, false);
        if (ts_isp_test(tile, fragment, TS_LIST_PUNCH_THROUGH, TS_COMPARE_ALWAYS, true)) {
            ts_mask_add(&passed, &fragment->mask);
            if (has_volumes) {
                keep(tile, &tile->kept, fragment);
            }
        }
    }
    for (size_t i = 0; i < tile->waiting.count; i++) {
        ts_fragment *fragment = &tile->waiting.items[i];
        if (ts_tile_watches(tile, &passed) && ts_tile_watches(tile, &fragment->mask)) {
            ts_tile_note(tile, fragment, TS_LIST_PUNCH_THROUGH, TS_OUTCOME_HIDDEN);
        }
        ts_mask_remove(&fragment->mask, &passed);
    }
}

/* The ISP goes through the list again for each further layer, while the TSP shades the last. */
static void charge_layers(ts_tile *tile, uint64_t tsp_before, uint64_t list_cost, uint32_t layers) {
    if (layers > 1) {
        tile->work->tsp = TS_MAX(tile->work->tsp, tsp_before + list_cost * (layers - 1));
    }
}

static uint64_t draw_punch_through(ts_tile *tile) {
    bool has_volumes = has_objects(tile, TS_LIST_OPAQUE_MODIFIER);
    uint64_t tsp_before = tile->work->tsp;
    uint64_t cost = collect_waiting(tile, TS_LIST_PUNCH_THROUGH);
    uint32_t layers = 0;
    tile->kept.count = 0;
    for (; peel(tile, true, layers); layers++) {
        punch_layer(tile, has_volumes);
    }
    charge_layers(tile, tsp_before, cost, layers);
    if (tile->kept.count == 0) {
        return cost;
    }
    /* What is inside a volume is shaded a second time, on top of the first. */
    cost += ts_isp_mark_volumes(tile, TS_LIST_OPAQUE_MODIFIER, tile->depths);
    for (size_t i = 0; i < tile->kept.count; i++) {
        ts_fragment *fragment = &tile->kept.items[i];
        if (ts_mask_keep(&fragment->mask, &tile->inside)) {
            fragment->count = tile->job->raster->count(&fragment->mask);
            ts_tsp_shade_part(tile, fragment, TS_LIST_PUNCH_THROUGH,
                              fragment->triangle.object & TS_OBJECT_SHADOW);
        }
    }
    return cost;
}

static void take_presorted(ts_tile *tile, ts_fragment *fragment, uint32_t isp, void *user) {
    (void)user;
    if (test_as_asked(tile, fragment, TS_LIST_TRANSLUCENT, isp)) {
        fragment->count = tile->job->raster->count(&fragment->mask);
        ts_tsp_shade(tile, fragment, TS_LIST_TRANSLUCENT);
    }
}

static int compare_keys(const void *a, const void *b) {
    return (ts_load64(a) > ts_load64(b)) - (ts_load64(a) < ts_load64(b));
}

/* Sorts the waiting fragments by the depth at their middles. A key's low half is the index. */
static bool guess_order(ts_tile *tile) {
    tile->order.count = 0;
    bool sorted = true;
    for (size_t i = 0; i < tile->waiting.count; i++) {
        const ts_fragment *fragment = &tile->waiting.items[i];
        const ts_mask *mask = &fragment->mask;
        int x = (__builtin_ctz(mask->columns) + 31 - __builtin_clz(mask->columns)) / 2;
        int y = (mask->top + mask->bottom) / 2;
        float z = ts_depth_at(&fragment->plane, x, y);
        uint64_t *key = TS_ARRAY_PUSH(&tile->order);
        if (!key) {
            return false;
        }
        *key = (uint64_t)(ts_float_bits(z) ^ 1U << 31) << 32 | i;
        sorted = sorted && (i == 0 || key[-1] < *key);
    }
    if (!sorted) {
        qsort(tile->order.items, tile->order.count, sizeof(uint64_t), compare_keys);
    }
    return true;
}

/* Adds the pixels at which the guessed order may be wrong. */
static void find_disputes(ts_tile *tile, ts_mask *disputed) {
    uint32_t latest = 0;
    fill_layer_depths(tile, INT32_MIN);
    for (size_t i = 0; i < tile->order.count; i++) {
        uint32_t index = (uint32_t)tile->order.items[i];
        const ts_fragment *fragment = &tile->waiting.items[index];
        ts_mask in_front = fragment->mask;
        tile->job->raster->test_depth(
            &fragment->plane, index >= latest ? TS_COMPARE_GREATER_EQUAL : TS_COMPARE_GREATER, true,
            tile->layer_depths, &in_front);
        for (int y = 0; y < TS_PVR2_TILE; y++) {
            disputed->rows[y] |= fragment->mask.rows[y] & ~in_front.rows[y];
        }
        latest = TS_MAX(latest, index);
    }
}

/* Draws all that needs no layers, and leaves the rest waiting. Returns how many layers deep the
 * covered pixels are on average, rounded up. */
static uint32_t draw_in_guessed_order(ts_tile *tile) {
    const ts_raster *raster = tile->job->raster;
    ts_mask covered;
    ts_mask disputed;
    ts_mask_fill(&covered, false);
    ts_mask_fill(&disputed, false);
    uint32_t pixels = 0;
    for (size_t i = 0; i < tile->waiting.count; i++) {
        ts_mask_add(&covered, &tile->waiting.items[i].mask);
        pixels += raster->count(&tile->waiting.items[i].mask).pixels;
    }
    uint32_t area = raster->count(&covered).pixels;
    if (area == 0 || !guess_order(tile)) {
        return 0;
    }
    if (pixels > area) {
        find_disputes(tile, &disputed);
    }
    for (size_t i = 0; i < tile->order.count && !ts_stopping(tile->job->context); i++) {
        ts_fragment *fragment = &tile->waiting.items[(uint32_t)tile->order.items[i]];
        ts_fragment part = *fragment;
        ts_mask_keep(&fragment->mask, &disputed);
        if (ts_mask_remove(&part.mask, &disputed)) {
            part.count = raster->count(&part.mask);
            ts_tsp_shade_part(tile, &part, TS_LIST_TRANSLUCENT, false);
        }
    }
    return (pixels + area - 1) / area;
}

static uint64_t draw_sorted(ts_tile *tile, bool more) {
    bool has_volumes = has_objects(tile, TS_LIST_TRANSLUCENT_MODIFIER);
    uint64_t tsp_before = tile->work->tsp;
    uint64_t cost = collect_waiting(tile, TS_LIST_TRANSLUCENT);
    /* An entry that keeps Z finds the nearest layer's depth, whether or not that writes depth. */
    for (size_t i = 0; more && i < tile->waiting.count; i++) {
        ts_fragment fragment = tile->waiting.items[i];
        tile->job->raster->test_depth(&fragment.plane, TS_COMPARE_GREATER, true, tile->depths,
                                      &fragment.mask);
    }
    uint32_t depth = has_volumes ? 0 : draw_in_guessed_order(tile);
    uint64_t volume_cost = 0;
    uint32_t layers = 0;
    tile->inside.columns = 0;
    for (; peel(tile, false, layers); layers++) {
        if (has_volumes) {
            volume_cost =
                ts_isp_mark_volumes(tile, TS_LIST_TRANSLUCENT_MODIFIER, tile->layer_depths);
        }
        for (size_t i = 0; i < tile->layer.count; i++) {
            if (tile->layer.items[i].mask.columns) {
                ts_tsp_shade(tile, &tile->layer.items[i], TS_LIST_TRANSLUCENT);
            }
        }
    }
    charge_layers(tile, tsp_before, cost + volume_cost, TS_MAX(layers, depth));
    return cost + volume_cost;
}

void ts_tile_begin(ts_tile *tile, const ts_render_job *job) {
    tile->job = job;
    tile->depth_floor = 0;
    tile->floor_stale = true;
    tile->depths_stale = tile->primary_stale = tile->secondary_stale = true;
}

static uint64_t fixed_cost(const ts_region *region) {
    uint64_t cost = TS_COST_ENTRY + (region->control & TS_REGION_KEEP_Z ? 0 : TS_COST_CLEAR);
    for (int list = 0; list < TS_LIST_COUNT; list++) {
        cost += region->pointers[list] & TS_REGION_NO_LIST ? 0 : TS_COST_LIST;
    }
    return cost;
}

void ts_tile_draw(ts_tile *tile, const ts_region *region, bool more, ts_tile_work *work) {
    tile->region = region;
    tile->work = work;
    tile->canvas.left = (int)TS_PVR2_GET(region->control, TS_REGION_TILE_X) * TS_PVR2_TILE;
    tile->canvas.top = (int)TS_PVR2_GET(region->control, TS_REGION_TILE_Y) * TS_PVR2_TILE;
    *work = (ts_tile_work){.isp = fixed_cost(region)};
    if (tile->primary_stale && (region->control & TS_REGION_KEEP_Z)) {
        memset(tile->canvas.primary, 0, sizeof tile->canvas.primary);
    }
    uint64_t cost = draw_opaque(tile, more);
    if (has_objects(tile, TS_LIST_PUNCH_THROUGH)) {
        cost += draw_punch_through(tile);
    }
    if (has_objects(tile, TS_LIST_TRANSLUCENT)) {
        cost += region->control & TS_REGION_PRESORT
                    ? ts_isp_rasterize(tile, TS_LIST_TRANSLUCENT, take_presorted, NULL)
                    : draw_sorted(tile, more);
    }
    if (cost > 0) {
        work->isp += TS_MAX(cost, TS_COST_ISP_OVERLAP + TS_COST_ISP_FIRST) - TS_COST_ISP_OVERLAP;
    }
}
