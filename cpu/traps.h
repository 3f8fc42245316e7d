/* A CPU's host traps: the addresses at which host code runs in place of the guest's.
 *
 * The CPU gives one address for all mirrors, and discards the blocks that a change concerns. */
#ifndef TS_CPU_TRAPS_H
#define TS_CPU_TRAPS_H

#include "core/buffer.h"

/* Each CPU has its own type of trap function, and casts to and from this one. */
typedef void ts_trap_fn(void);

typedef struct ts_trap {
    uint32_t address;
    ts_trap_fn *run;
    void *user;
} ts_trap;

/* In address order. Empty when zeroed; free `items` with free(). */
typedef TS_ARRAY(ts_trap) ts_traps;

/* The first trap at or after the address, and the one at it. NULL if there is none; otherwise good
 * until the table changes. */
const ts_trap *ts_traps_from(const ts_traps *traps, uint32_t address);
const ts_trap *ts_traps_at(const ts_traps *traps, uint32_t address);

/* Replaces a trap at the same address. False when out of memory. */
bool ts_traps_add(ts_traps *traps, ts_trap trap);
/* False if there was none. */
bool ts_traps_remove(ts_traps *traps, uint32_t address);

#endif
