/* The history of the watched pixel: from what its tile saw to the events of gpu.h. */
#include <stdlib.h>

#include "gpu/pvr2/scanout.h"
#include "gpu/pvr2/state.h"

uint32_t ts_history_color(const ts_pvr2 *pvr) {
    uint32_t control = TS_PVR2_REG(pvr->regs, FB_R_CTRL);
    uint32_t pixel = 0;
    ts_vram_read(&pvr->vram, TS_PVR2_VIEW_32, pvr->gpu.observer.watched, &pixel,
                 TS_PVR2_GET(control, TS_FB_R_DEPTH) < TS_DEPTH_888 ? 2 : 3);
    return ts_pvr2_scanout_color(control, pixel);
}

bool ts_history_begin(ts_history *history, ts_pvr2 *pvr, const ts_target *target, int *x, int *y) {
    if (target->stride == 0) {
        return false;
    }
    ts_render_input input = ts_pvr2_input(pvr);
    uint32_t distance = ts_vram_distance(ts_target_view(target), target->start,
                                         pvr->gpu.observer.watched & TS_VRAM_MASK);
    history->x = distance % target->stride / ts_pvr2_pixel_bytes(target->control);
    history->y = distance / target->stride;
    history->before = ts_target_read(target, &input, history->x, history->y);
    /* Of the pixels that the scaler mixes, this is the first. */
    *x = (int)(history->x << (target->scaler & TS_SCALER_HORIZONTAL ? 1 : 0));
    *y = (int)((uint64_t)history->y * TS_PVR2_GET(target->scaler, TS_SCALER_VERTICAL) /
               TS_SCALER_UNITY);
    history->watch.x = *x % TS_PVR2_TILE;
    history->watch.y = *y % TS_PVR2_TILE;
    return true;
}

static int compare_opaque(const void *first, const void *second) {
    const ts_sighting *a = first;
    const ts_sighting *b = second;
    if (a->background != b->background) {
        return a->background ? -1 : 1;
    }
    int order = (int)ts_object_offset(a->object) - (int)ts_object_offset(b->object);
    return order ? order : (int)b->outcome - (int)a->outcome;
}

/* The chip tests all of the opaque list before it shades any. That is told in the list's order. */
static void order_opaque(ts_sighting *sightings, size_t count) {
    for (size_t start = 0, end = 0; start < count; start = end + 1) {
        for (end = start; end < count && sightings[end].list <= TS_LIST_OPAQUE_MODIFIER;) {
            end++;
        }
        qsort(sightings + start, end - start, sizeof *sightings, compare_opaque);
    }
}

static void identify(const ts_render_draws *draws, const ts_sighting *sighting,
                     ts_pixel_event *event) {
    const ts_scene *scene = draws->job->scene;
    event->index = draws->first;
    event->tag = draws->tag;
    if (sighting->background || scene->draws.count == 0) {
        return;
    }
    uint32_t draw = scene->polygons.items[ts_scene_find(scene, sighting->object)].draw;
    event->index += 1 + draw;
    event->tag = ts_polygon_tag(draws, &scene->polygons.items[scene->draws.items[draw].first]);
}

static bool was_shaded(const ts_sighting *sighting) {
    return sighting->outcome == TS_OUTCOME_WRITTEN || sighting->outcome == TS_OUTCOME_BLENDED ||
           sighting->outcome == TS_OUTCOME_TRANSPARENT_TEXEL;
}

void ts_history_tell(ts_history *history, ts_pvr2 *pvr, const ts_render_draws *draws) {
    const ts_target *target = draws->target;
    ts_sighting *sightings = history->watch.sightings.items;
    size_t count = history->watch.sightings.count;
    bool clipped = history->x < target->left || history->x >= target->right ||
                   history->y < target->top || history->y >= target->bottom;
    order_opaque(sightings, count);
    size_t last_shaded = 0;
    for (size_t i = 0; i < count; i++) {
        last_shaded = was_shaded(&sightings[i]) ? i : last_shaded;
    }
    uint32_t color = history->before;
    for (size_t i = 0; i < count; i++) {
        const ts_sighting *sighting = &sightings[i];
        ts_pixel_event event = {.outcome = sighting->outcome,
                                .clears = sighting->background && !clipped,
                                .has_texel = sighting->has_texel,
                                .texel = ts_image_color(sighting->texel),
                                .before = color};
        identify(draws, sighting, &event);
        if (was_shaded(sighting) && clipped) {
            event.outcome = TS_OUTCOME_CLIPPED;
        } else if (was_shaded(sighting) && i == last_shaded) {
            /* This has been through the scaler as well. */
            color = ts_target_read(target, &draws->job->input, history->x, history->y);
        } else if (was_shaded(sighting)) {
            color = ts_target_color(target, pvr->regs,
                                    ts_pvr2_pack_pixel(target->control, sighting->color,
                                                       (int)history->x, (int)history->y));
        }
        event.after = color;
        pvr->gpu.observer.on_pixel(pvr->gpu.observer.user, &event);
    }
}
