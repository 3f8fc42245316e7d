/* The table of shim origins: an array, with an open-addressed index for finding equal ones. */
#include "core/origins.h"

#include <stdlib.h>

#include "core/buffer.h"
#include "core/hash.h"

struct ts_origins {
    TS_ARRAY(ts_origin) entries; /* each owns its strings */
    uint32_t *slots;             /* tags, or 0 where free */
    size_t slot_count;           /* a power of 2, at least twice the entries */
};

ts_origins *ts_origins_create(void) {
    return calloc(1, sizeof(ts_origins));
}

void ts_origins_destroy(ts_origins *origins) {
    if (!origins) {
        return;
    }
    for (size_t i = 0; i < origins->entries.count; i++) {
        const ts_origin *entry = &origins->entries.items[i];
        free((void *)entry->routine);
        free((void *)entry->node_name);
        free((void *)entry->part_kind);
    }
    free(origins->entries.items);
    free(origins->slots);
    free(origins);
}

static bool same_text(const char *a, const char *b) {
    return a && b ? strcmp(a, b) == 0 : a == b;
}

static bool same_origin(const ts_origin *a, const ts_origin *b) {
    return a->pc == b->pc && a->model == b->model && a->node == b->node && a->part == b->part &&
           same_text(a->routine, b->routine) && same_text(a->node_name, b->node_name) &&
           same_text(a->part_kind, b->part_kind);
}

static uint32_t *find_slot(const ts_origins *origins, const ts_origin *origin) {
    uint64_t hash = ts_hash_text(ts_hash_text(0, origin->routine), origin->node_name);
    hash = ts_hash_text(hash, origin->part_kind);
    hash = ts_hash_mix(hash, (uint64_t)origin->pc << 32 | origin->model);
    hash = ts_hash_mix(hash, (uint64_t)(uint32_t)origin->node << 32 | (uint32_t)origin->part);
    for (hash = ts_hash_mix(hash, 0);; hash++) {
        uint32_t *slot = &origins->slots[hash & (origins->slot_count - 1)];
        if (*slot == 0 || same_origin(&origins->entries.items[*slot >> 1], origin)) {
            return slot;
        }
    }
}

static bool make_room(ts_origins *origins) {
    if (origins->entries.count * 2 < origins->slot_count) {
        return true;
    }
    const size_t count = TS_MAX(origins->slot_count * 2, 256);
    uint32_t *slots = calloc(count, sizeof *slots);
    if (!slots) {
        return false;
    }
    free(origins->slots);
    origins->slots = slots;
    origins->slot_count = count;
    for (uint32_t i = 0; i < origins->entries.count; i++) {
        *find_slot(origins, &origins->entries.items[i]) = ts_origins_tag(i);
    }
    return true;
}

static const char *copy_text(const char *text) {
    return text ? strdup(text) : NULL;
}

ts_tag ts_origins_intern(ts_origins *origins, const ts_origin *origin) {
    const ts_tag pc_only = origin->pc & ~1U;
    if (!make_room(origins)) {
        return pc_only;
    }
    uint32_t *slot = find_slot(origins, origin);
    if (*slot == 0) {
        ts_origin *entry =
            origins->entries.count < TS_ORIGINS_MAX ? TS_ARRAY_PUSH(&origins->entries) : NULL;
        if (!entry) {
            return pc_only;
        }
        *entry = *origin;
        entry->routine = copy_text(origin->routine);
        entry->node_name = copy_text(origin->node_name);
        entry->part_kind = copy_text(origin->part_kind);
        *slot = ts_origins_tag((uint32_t)origins->entries.count - 1);
    }
    return *slot;
}

ts_origin ts_origins_lookup(const ts_origins *origins, ts_tag tag) {
    if ((tag & 1) && tag >> 1 < origins->entries.count) {
        return origins->entries.items[tag >> 1];
    }
    return (ts_origin){.pc = (tag & 1) ? 0 : tag, .node = -1, .part = -1};
}

uint32_t ts_origins_count(const ts_origins *origins) {
    return (uint32_t)origins->entries.count;
}
