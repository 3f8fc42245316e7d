/* The table of host traps: a sorted array, as it is searched far more often than it changes. */
#include "cpu/traps.h"

/* The index of the first trap at or after the address. */
static size_t position(const ts_traps *traps, uint32_t address) {
    size_t low = 0;
    size_t high = traps->count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (traps->items[middle].address < address) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

const ts_trap *ts_traps_from(const ts_traps *traps, uint32_t address) {
    size_t i = position(traps, address);
    return i < traps->count ? &traps->items[i] : NULL;
}

const ts_trap *ts_traps_at(const ts_traps *traps, uint32_t address) {
    const ts_trap *trap = ts_traps_from(traps, address);
    return trap && trap->address == address ? trap : NULL;
}

bool ts_traps_add(ts_traps *traps, ts_trap trap) {
    size_t i = position(traps, trap.address);
    if (!ts_traps_at(traps, trap.address)) {
        if (!TS_ARRAY_PUSH(traps)) {
            return false;
        }
        memmove(&traps->items[i + 1], &traps->items[i], (traps->count - 1 - i) * sizeof trap);
    }
    traps->items[i] = trap;
    return true;
}

bool ts_traps_remove(ts_traps *traps, uint32_t address) {
    if (!ts_traps_at(traps, address)) {
        return false;
    }
    size_t i = position(traps, address);
    traps->count--;
    memmove(&traps->items[i], &traps->items[i + 1], (traps->count - i) * sizeof(ts_trap));
    return true;
}
