/* Lint: what a capture does that would go wrong on a console.
 *
 * The GPUs and the machines make most findings as they work; this gathers them, and adds those on
 * time. A finding that one origin repeats is listed once, with a count. */
#ifndef TS_DEBUG_LINT_H
#define TS_DEBUG_LINT_H

#include "debug/map.h"
#include "debug/replay.h"

typedef struct ts_lint_entry {
    char *rule, *message;
    ts_severity severity;
    uint32_t frame, index; /* of the first time; the index may be TS_NO_DRAW */
    uint64_t count;
    ts_place place;
} ts_lint_entry;

enum { TS_MAX_FINDINGS = 10000 };

/* Empty when zeroed. */
typedef struct ts_lint {
    TS_ARRAY(ts_lint_entry) entries;
    bool has_error;

    ts_replay *replay;
    ts_map entry_of_key;
    uint32_t frames_since_draw, saturated_frames;
    bool has_drawn;
} ts_lint;

/* Adds the findings of the frames from `first` to `last`. */
bool ts_lint_frames(ts_lint *lint, ts_replay *replay, uint32_t first, uint32_t last,
                    ts_error *error);
void ts_lint_free(ts_lint *lint);

const char *ts_severity_name(ts_severity severity);
json_t *ts_lint_json(const ts_lint_entry *entry);

#endif
