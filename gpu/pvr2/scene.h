/* What one render is to draw: the region array, with every object list followed to its end.
 *
 * Only this walk trusts nothing. The tiles then read plain arrays, and need no limits. */
#ifndef TS_GPU_PVR2_SCENE_H
#define TS_GPU_PVR2_SCENE_H

#include "gpu/pvr2/polygon.h"
#include "gpu/pvr2/ta.h"

enum {
    TS_MAX_REGIONS = 8192,
    TS_MAX_LIST_WORDS = 1 << 22, /* read in one render */
    TS_MAX_PLACEMENTS = 1 << 21, /* polygons, counted once for each tile that lists them */
};

typedef struct ts_region {
    uint32_t control; /* with TS_REGION_PRESORT also in entries of type 1 */
    uint32_t pointers[TS_LIST_COUNT];
    uint32_t first[TS_LIST_COUNT + 1]; /* where each list's objects begin, and the last one's end */
} ts_region;

typedef struct ts_scene_polygon {
    uint32_t object; /* the first entry that names it, with its own offset */
    uint32_t list : 3;
    uint32_t draw : 29;         /* this and the record are set by grouping */
    const ts_ta_record *record; /* NULL if the TA did not write it */
} ts_scene_polygon;

/* Polygons that follow each other in `polygons`. */
typedef struct ts_scene_draw {
    uint32_t first, count;
} ts_scene_draw;

typedef enum ts_scene_fault {
    TS_SCENE_LOOPED = 1,
    TS_SCENE_TOO_LARGE = 2,
    TS_SCENE_RESERVED_ENTRY = 4,
} ts_scene_fault;

/* Empty when zeroed, and reused from render to render. */
typedef struct ts_scene {
    TS_ARRAY(ts_region) regions;
    TS_ARRAY(uint32_t) objects;          /* strips, and arrays */
    TS_ARRAY(ts_scene_polygon) polygons; /* each once */
    TS_ARRAY(ts_scene_draw) draws;
    uint64_t *seen; /* a bit for each offset; all clear between walks */
    unsigned faults;
} ts_scene;

void ts_scene_free(ts_scene *scene);
/* At a limit, or out of memory, the scene ends with the last whole region. */
void ts_scene_walk(ts_scene *scene, const ts_render_input *input);
/* Puts the polygons in address order, which is the order of submission, and groups them into
 * draws. It changes nothing that tiles read unless they attribute costs. */
void ts_scene_group(ts_scene *scene, const ts_render_input *input, const ts_ta *ta);
/* After grouping: the index of the polygon at this entry's offset. */
size_t ts_scene_find(const ts_scene *scene, uint32_t object);

static inline bool ts_list_is_modifier(uint32_t list) {
    return list == TS_LIST_OPAQUE_MODIFIER || list == TS_LIST_TRANSLUCENT_MODIFIER;
}

#endif
