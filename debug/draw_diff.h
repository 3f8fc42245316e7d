/* Comparing two lists of draws: which were added, removed or changed, and in which fields.
 *
 * Draws are equal if their kind, vertices and state are. Origins only help to align the lists, so
 * moving code about changes nothing. */
#ifndef TS_DEBUG_DRAW_DIFF_H
#define TS_DEBUG_DRAW_DIFF_H

#include "debug/draw_list.h"

/* `before` is NULL for a draw that was added, and `after` for one that was removed. */
typedef struct ts_draw_change {
    const ts_listed_draw *before, *after;
} ts_draw_change;

typedef TS_ARRAY(ts_draw_change) ts_draw_changes;

/* Replaces the content of `changes`, which point into the lists. False when out of memory. */
bool ts_diff_draws(const ts_draw_list *before, const ts_draw_list *after, ts_draw_changes *changes);

/* "added", "removed" or "changed". */
const char *ts_change_name(const ts_draw_change *change);
/* The draw as it is now, or as it was if it is gone. */
const ts_listed_draw *ts_change_draw(const ts_draw_change *change);

json_t *ts_change_json(const ts_draw_change *change);
/* A few lines, each ending in a line feed. */
void ts_put_change(ts_buffer *text, const ts_draw_change *change);

#endif
