/* A hash table from a key to a number above 0. Empty when zeroed. */
#ifndef TS_DEBUG_MAP_H
#define TS_DEBUG_MAP_H

#include "core/base.h"

typedef struct ts_map_slot {
    uint64_t key;
    uint32_t value; /* 0 where the slot is free */
} ts_map_slot;

typedef struct ts_map {
    ts_map_slot *slots;
    size_t count, capacity;
} ts_map;

/* 0 if the key is not there. */
uint32_t ts_map_get(const ts_map *map, uint64_t key);
/* False when out of memory. */
bool ts_map_put(ts_map *map, uint64_t key, uint32_t value);
void ts_map_free(ts_map *map);

#endif
