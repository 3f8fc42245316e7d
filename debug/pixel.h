/* The history of a pixel: each draw that covered it, and what became of it there.
 *
 * The history follows the pixel's place in video memory, so it finds the draws of an earlier frame
 * that went into a back buffer. It begins where that place was last cleared, or where the program
 * began to draw the same things into it again. */
#ifndef TS_DEBUG_PIXEL_H
#define TS_DEBUG_PIXEL_H

#include "debug/replay.h"

typedef struct ts_history_entry {
    uint32_t frame;
    ts_pixel_event event;
    char kind[24]; /* of the draw */
    ts_place place;
} ts_history_entry;

enum { TS_MAX_HISTORY = 4096 };

typedef struct ts_history {
    uint32_t color;
    bool in_memory;                     /* false while the display is blank, and in the border */
    bool shortened;                     /* older entries were dropped, past the limit */
    TS_ARRAY(ts_history_entry) entries; /* oldest first */
} ts_history;

/* For the pixel of `view` (the display or the target) at the end of `frame`, with that frame's
 * draws from `draw_limit` on left out. Free `history` whatever the result. */
bool ts_pixel_history(ts_replay *replay, uint32_t frame, uint32_t draw_limit, ts_view view, int x,
                      int y, ts_history *history, ts_error *error);
void ts_history_free(ts_history *history);

static inline bool ts_event_painted(const ts_pixel_event *event) {
    return event->outcome == TS_OUTCOME_WRITTEN || event->outcome == TS_OUTCOME_BLENDED;
}

json_t *ts_history_json(const ts_history *history);
/* A line for each entry. */
void ts_put_history(ts_buffer *text, const ts_history *history);

#endif
