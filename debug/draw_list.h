/* Draw records that are kept, each with its source line. */
#ifndef TS_DEBUG_DRAW_LIST_H
#define TS_DEBUG_DRAW_LIST_H

#include "debug/place.h"

typedef struct ts_listed_draw {
    ts_draw draw;
    ts_location location;
    void *storage;
} ts_listed_draw;

/* Empty when zeroed. The strings of origins and locations are not copied: they belong to the replay
 * or machine that drew, or to `bytes` in a list that was read. */
typedef struct ts_draw_list {
    TS_ARRAY(ts_listed_draw) draws;
    ts_locator locator; /* for the draws that are added */
    size_t size;        /* of their storage */
    bool incomplete;    /* draws were left out, past the limit or for lack of memory */
    ts_buffer bytes;
} ts_draw_list;

#define TS_MAX_DRAW_LIST_SIZE (256 * TS_MIB)

/* A ts_draw_fn whose `user` is the list. */
void ts_draw_list_add(void *user, const ts_draw *draw);
/* Keeps the locator. */
void ts_draw_list_clear(ts_draw_list *list);
void ts_draw_list_free(ts_draw_list *list);

static inline ts_place ts_draw_place(const ts_draw *draw, ts_location location) {
    return (ts_place){draw->origin, location, draw->slot};
}

#endif
