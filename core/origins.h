/* Origin tags: 32 bits that travel with a command word and stand for a whole ts_origin.
 *
 * An even tag is the guest PC that wrote the word, so a CPU needs no table, and 0 is unknown. An
 * odd tag is an entry of this table, which shims fill. Equal origins share an entry, so the table
 * stops growing once a program has drawn each of its models. */
#ifndef TS_CORE_ORIGINS_H
#define TS_CORE_ORIGINS_H

#include "core/draw.h"

typedef uint32_t ts_tag;
typedef struct ts_origins ts_origins;

enum { TS_ORIGINS_MAX = 1 << 20 };

ts_origins *ts_origins_create(void);
void ts_origins_destroy(ts_origins *origins);

/* The tag for `origin`, whose strings are copied. When the table is full, just its PC. */
ts_tag ts_origins_intern(ts_origins *origins, const ts_origin *origin);
/* Any tag is safe to look up. The strings live as long as the table. */
ts_origin ts_origins_lookup(const ts_origins *origins, ts_tag tag);

/* Entry i has the tag ts_origins_tag(i), for i below the count. */
uint32_t ts_origins_count(const ts_origins *origins);

static inline ts_tag ts_origins_tag(uint32_t index) {
    return index << 1 | 1;
}

#endif
