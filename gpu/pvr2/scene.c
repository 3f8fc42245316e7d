/* Walks the region array and the object lists, and finds the draws in them. */
#include "gpu/pvr2/scene.h"

#include <stdlib.h>

enum { OFFSET_BITS = 21, WORD_ADDRESS = 0xfffffc };

typedef struct walk {
    ts_scene *scene;
    const ts_render_input *input;
    uint32_t words_left, placements_left;
} walk;

void ts_scene_free(ts_scene *scene) {
    free(scene->regions.items);
    free(scene->objects.items);
    free(scene->polygons.items);
    free(scene->draws.items);
    free(scene->seen);
}

static bool add_object(walk *w, uint32_t object, uint32_t list) {
    ts_scene *scene = w->scene;
    uint32_t count = ts_object_polygons(object);
    uint32_t *slot = count <= w->placements_left ? TS_ARRAY_PUSH(&scene->objects) : NULL;
    if (!slot) {
        return false;
    }
    *slot = object;
    w->placements_left -= count;
    for (uint32_t i = 0; i < count; i++) {
        uint64_t *seen = &scene->seen[ts_object_offset(object) / 64];
        uint64_t bit = (uint64_t)1 << ts_object_offset(object) % 64;
        if (!(*seen & bit)) {
            ts_scene_polygon *found = TS_ARRAY_PUSH(&scene->polygons);
            if (!found) {
                return false;
            }
            *found = (ts_scene_polygon){.object = object, .list = list};
            *seen |= bit;
        }
        ts_polygon polygon = ts_polygon_at(w->input, object);
        object = ts_polygon_next(&polygon);
    }
    return true;
}

/* A loop shows as a link to the block that was noted at the last power of two of links. */
static bool walk_list(walk *w, uint32_t address, uint32_t list) {
    uint32_t noted = address;
    for (uint32_t links = 0; w->words_left > 0; w->words_left--) {
        uint32_t object = ts_vram_word(w->input->vram, address);
        uint32_t type = TS_PVR2_GET(object, TS_OBJECT_TYPE);
        address += 4;
        if (type == TS_OBJECT_LINK) {
            address = object & WORD_ADDRESS;
            if ((object & TS_OBJECT_END) || address == noted) {
                w->scene->faults |= object & TS_OBJECT_END ? 0 : TS_SCENE_LOOPED;
                return true;
            }
            links++;
            noted = links & (links - 1) ? noted : address;
        } else if (type == TS_OBJECT_RESERVED) {
            w->scene->faults |= TS_SCENE_RESERVED_ENTRY;
        } else if ((!ts_object_is_strip(object) || TS_PVR2_GET(object, TS_OBJECT_MASK)) &&
                   !add_object(w, object, list)) {
            return false;
        }
    }
    return false;
}

static bool walk_region(walk *w, uint32_t *address, ts_region *region) {
    const uint32_t *regs = w->input->regs;
    bool type_2 = TS_PVR2_REG(regs, FPU_PARAM_CFG) & TS_PARAM_CFG_REGION_TYPE_2;
    region->control = ts_vram_word(w->input->vram, *address);
    *address += 4;
    if (!type_2) {
        region->control &= ~(uint32_t)TS_REGION_PRESORT;
        region->control |=
            TS_PVR2_REG(regs, ISP_FEED_CFG) & TS_FEED_CFG_PRESORT ? TS_REGION_PRESORT : 0;
    }
    for (uint32_t list = 0; list < TS_LIST_COUNT; list++) {
        uint32_t pointer = TS_REGION_NO_LIST;
        if (type_2 || list != TS_LIST_PUNCH_THROUGH) {
            pointer = ts_vram_word(w->input->vram, *address);
            *address += 4;
        }
        region->pointers[list] = pointer;
        region->first[list] = (uint32_t)w->scene->objects.count;
        if (!(pointer & TS_REGION_NO_LIST) && !walk_list(w, pointer & WORD_ADDRESS, list)) {
            return false;
        }
    }
    region->first[TS_LIST_COUNT] = (uint32_t)w->scene->objects.count;
    return true;
}

static bool walk_regions(walk *w) {
    ts_scene *scene = w->scene;
    uint32_t address = TS_PVR2_REG(w->input->regs, REGION_BASE);
    ts_region region = {0};
    while (!(region.control & TS_REGION_LAST)) {
        if (scene->regions.count == TS_MAX_REGIONS || !walk_region(w, &address, &region)) {
            return false;
        }
        ts_region *slot = TS_ARRAY_PUSH(&scene->regions);
        if (!slot) {
            return false;
        }
        *slot = region;
    }
    return true;
}

void ts_scene_walk(ts_scene *scene, const ts_render_input *input) {
    scene->regions.count = scene->objects.count = scene->polygons.count = scene->draws.count = 0;
    scene->faults = 0;
    if (!scene->seen) {
        scene->seen = calloc((1 << OFFSET_BITS) / 64, sizeof *scene->seen);
    }
    if (!scene->seen ||
        !walk_regions(&(walk){scene, input, TS_MAX_LIST_WORDS, TS_MAX_PLACEMENTS})) {
        scene->faults |= TS_SCENE_TOO_LARGE;
    }
    for (size_t i = 0; scene->seen && i < scene->polygons.count; i++) {
        scene->seen[ts_object_offset(scene->polygons.items[i].object) / 64] = 0;
    }
}

/* One pass of a radix sort by offset. */
static void distribute(const ts_scene_polygon *from, ts_scene_polygon *to, size_t count,
                       unsigned shift) {
    enum { BITS = (OFFSET_BITS + 1) / 2 };
    uint32_t starts[(1 << BITS) + 1] = {0};
    for (size_t i = 0; i < count; i++) {
        starts[ts_bits(ts_object_offset(from[i].object), shift * BITS, BITS) + 1]++;
    }
    for (size_t i = 1; i < TS_COUNT(starts); i++) {
        starts[i] += starts[i - 1];
    }
    for (size_t i = 0; i < count; i++) {
        to[starts[ts_bits(ts_object_offset(from[i].object), shift * BITS, BITS)]++] = from[i];
    }
}

static bool sort_polygons(ts_scene *scene) {
    size_t count = scene->polygons.count;
    ts_scene_polygon *spare = count ? calloc(count, sizeof *spare) : NULL;
    if (spare) {
        distribute(scene->polygons.items, spare, count, 0);
        distribute(spare, scene->polygons.items, count, 1);
        free(spare);
    }
    return spare != NULL;
}

static void match_records(ts_scene *scene, const ts_render_input *input, const ts_ta_log *log) {
    size_t next = 0;
    for (size_t i = 0; i < scene->polygons.count; i++) {
        ts_scene_polygon *found = &scene->polygons.items[i];
        uint32_t offset = ts_object_offset(found->object);
        while (next < log->records.count && log->records.items[next].offset < offset) {
            next++;
        }
        if (next == log->records.count) {
            return;
        }
        const ts_ta_record *record = &log->records.items[next];
        ts_polygon polygon = ts_polygon_at(input, found->object);
        if (!found->record && record->offset == offset && record->isp == ts_polygon_isp(&polygon)) {
            found->record = record;
        }
    }
}

static bool continues(const ts_render_input *input, const ts_scene_polygon *before,
                      const ts_scene_polygon *polygon) {
    if (before->list != polygon->list) {
        return false;
    }
    if (ts_list_is_modifier(polygon->list)) {
        ts_polygon last = ts_polygon_at(input, before->object);
        return TS_PVR2_GET(ts_polygon_isp(&last), TS_ISP_VOLUME) == TS_VOLUME_NORMAL;
    }
    return before->record && polygon->record && before->record->strip == polygon->record->strip;
}

void ts_scene_group(ts_scene *scene, const ts_render_input *input, const ts_ta *ta) {
    if (!sort_polygons(scene)) {
        return;
    }
    uint32_t base = ts_pvr2_parameter_base(TS_PVR2_REG(input->regs, PARAM_BASE));
    for (size_t i = 0; i < TS_TA_LOGS; i++) {
        if (ts_pvr2_parameter_base(ta->logs[i].base) == base) {
            match_records(scene, input, &ta->logs[i]);
        }
    }
    ts_scene_draw *draw = NULL;
    for (uint32_t i = 0; i < scene->polygons.count; i++) {
        if (!draw || !continues(input, &scene->polygons.items[i - 1], &scene->polygons.items[i])) {
            draw = TS_ARRAY_PUSH(&scene->draws);
            if (!draw) {
                return;
            }
            draw->first = i;
        }
        draw->count++;
        scene->polygons.items[i].draw = scene->draws.count - 1;
    }
}

size_t ts_scene_find(const ts_scene *scene, uint32_t object) {
    size_t low = 0;
    size_t high = scene->polygons.count;
    while (high - low > 1) {
        size_t middle = (low + high) / 2;
        if (ts_object_offset(scene->polygons.items[middle].object) <= ts_object_offset(object)) {
            low = middle;
        } else {
            high = middle;
        }
    }
    return low;
}
