/* A fast 64-bit hash that is the same on every host, and a seeded generator. Neither is
 * cryptographic. */
#ifndef TS_CORE_HASH_H
#define TS_CORE_HASH_H

#include "core/base.h"

static inline uint64_t ts_hash_mix(uint64_t hash, uint64_t value) {
    hash = (hash ^ value) * 0x9e3779b97f4a7c15U;
    return hash ^ hash >> 29;
}

static inline uint64_t ts_hash(uint64_t hash, const void *data, size_t size) {
    const uint8_t *bytes = data;
    hash = ts_hash_mix(hash, size + 1);
    for (; size >= 8; size -= 8, bytes += 8) {
        hash = ts_hash_mix(hash, ts_load64(bytes));
    }
    for (; size > 0; size--) {
        hash = ts_hash_mix(hash, *bytes++);
    }
    return hash;
}

/* NULL hashes as the empty string. */
static inline uint64_t ts_hash_text(uint64_t hash, const char *text) {
    return ts_hash(hash, text, text ? strlen(text) : 0);
}

/* The next number of the sequence that `*state`, any seed, stands for. */
static inline uint32_t ts_random(uint64_t *state) {
    *state += 0x9e3779b97f4a7c15U;
    return (uint32_t)(ts_hash_mix(ts_hash_mix(0, *state), *state >> 32) >> 24);
}

#endif
