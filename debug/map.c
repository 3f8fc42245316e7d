#include "debug/map.h"

#include <stdlib.h>

#include "core/hash.h"

static ts_map_slot *find(const ts_map *map, uint64_t key) {
    for (uint64_t at = ts_hash_mix(0, key);; at++) {
        ts_map_slot *slot = &map->slots[at & (map->capacity - 1)];
        if (slot->value == 0 || slot->key == key) {
            return slot;
        }
    }
}

uint32_t ts_map_get(const ts_map *map, uint64_t key) {
    return map->slots ? find(map, key)->value : 0;
}

static bool grow(ts_map *map) {
    ts_map grown = {.count = map->count, .capacity = TS_MAX(map->capacity * 2, 64)};
    grown.slots = calloc(grown.capacity, sizeof *grown.slots);
    if (!grown.slots) {
        return false;
    }
    for (size_t i = 0; i < map->capacity; i++) {
        if (map->slots[i].value) {
            *find(&grown, map->slots[i].key) = map->slots[i];
        }
    }
    free(map->slots);
    *map = grown;
    return true;
}

bool ts_map_put(ts_map *map, uint64_t key, uint32_t value) {
    if (map->count * 2 >= map->capacity && !grow(map)) {
        return false;
    }
    ts_map_slot *slot = find(map, key);
    map->count += slot->value == 0;
    *slot = (ts_map_slot){key, value};
    return true;
}

void ts_map_free(ts_map *map) {
    free(map->slots);
    *map = (ts_map){0};
}
