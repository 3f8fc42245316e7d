/* Frames that can be visited in any order: a capture, or a machine that runs on as it is asked to.
 *
 * A machine is recorded into a temporary capture, so going back is a seek like any other. */
#ifndef TS_DEBUG_TIMELINE_H
#define TS_DEBUG_TIMELINE_H

#include "debug/capture.h"
#include "debug/replay.h"
#include "formats/input.h"
#include "machine/open.h"

/* Closed when zeroed. */
typedef struct ts_timeline {
    ts_replay *replay;
    ts_replay *second;   /* of the same frames, for work that would disturb the first one's place */
    ts_machine *machine; /* NULL for a capture */
    ts_capture *capture;
    ts_input script;
} ts_timeline;

/* `input` is the path of an input script, or NULL. Close the timeline whatever the result. */
bool ts_timeline_open(ts_timeline *timeline, const ts_source *source, const char *input,
                      const ts_options *options, ts_error *error);
void ts_timeline_close(ts_timeline *timeline);

bool ts_timeline_can_grow(const ts_timeline *timeline);
/* Runs the machine until there is such a frame, or the guest stops. */
bool ts_timeline_reach(ts_timeline *timeline, uint32_t frame, ts_error *error);

#endif
