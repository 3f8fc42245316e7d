#include "debug/timeline.h"

#include <stdlib.h>
#include <unistd.h>

static bool open_replays(ts_timeline *timeline, const char *path, const ts_options *options,
                         ts_error *error) {
    const ts_options quiet = {.isa = options->isa, .threads = options->threads};
    timeline->replay = ts_replay_open(path, timeline->machine ? &quiet : options, error);
    timeline->second = timeline->replay ? ts_replay_open(path, &quiet, error) : NULL;
    return timeline->second != NULL;
}

static bool run_frame(ts_timeline *timeline, ts_error *error) {
    ts_machine *machine = timeline->machine;
    ts_input_advance(&timeline->script, ts_machine_frames(machine));
    memcpy(machine->context->pads, timeline->script.pads, sizeof timeline->script.pads);
    ts_machine_run_frame(machine);
    return ts_capture_end_frame(timeline->capture, &machine->last_frame) ||
           ts_fail(error, "cannot write the temporary capture; make room, or set TMPDIR");
}

/* The file loses its name as soon as it is open for reading, so nothing is ever left behind. */
static bool record(ts_timeline *timeline, const ts_options *options, ts_error *error) {
    const ts_machine *machine = timeline->machine;
    const char *parent = getenv("TMPDIR");
    ts_buffer folder = {0};
    ts_buffer path = {0};
    ts_put_format(&folder, "%s/tilesort-XXXXXX", parent && *parent ? parent : "/tmp");
    bool ok = (!folder.failed && mkdtemp((char *)folder.data)) ||
              ts_fail(error, "%s: cannot make a temporary folder", ts_buffer_text(&folder));
    if (ok) {
        ts_put_format(&path, "%s/frames.tscap", ts_buffer_text(&folder));
        timeline->capture = ts_capture_open(ts_buffer_text(&path), machine->gpu,
                                            ts_machine_locator(machine), 0, error);
        ok = timeline->capture && run_frame(timeline, error) &&
             open_replays(timeline, ts_capture_flush(timeline->capture), options, error);
        if (timeline->capture) {
            unlink(ts_capture_flush(timeline->capture));
        }
        rmdir(ts_buffer_text(&folder));
    }
    ts_buffer_free(&folder);
    ts_buffer_free(&path);
    return ok;
}

bool ts_timeline_open(ts_timeline *timeline, const ts_source *source, const char *input,
                      const ts_options *options, ts_error *error) {
    if (ts_is_capture(source->path)) {
        return open_replays(timeline, source->path, options, error);
    }
    if (input && !ts_input_read(&timeline->script, input, error)) {
        return false;
    }
    ts_options tracing = *options;
    tracing.trace = true;
    timeline->machine = ts_machine_open(source, &tracing, error);
    return timeline->machine && record(timeline, options, error);
}

void ts_timeline_close(ts_timeline *timeline) {
    ts_replay_close(timeline->replay);
    ts_replay_close(timeline->second);
    if (timeline->capture) {
        ts_capture_discard(timeline->capture);
    }
    ts_machine_destroy(timeline->machine);
    ts_input_free(&timeline->script);
    *timeline = (ts_timeline){0};
}

bool ts_timeline_can_grow(const ts_timeline *timeline) {
    return timeline->machine && timeline->machine->context->status == TS_RUNNING;
}

bool ts_timeline_reach(ts_timeline *timeline, uint32_t frame, ts_error *error) {
    if (frame < timeline->replay->end_frame || !timeline->machine) {
        return true;
    }
    while (ts_timeline_can_grow(timeline) && ts_machine_frames(timeline->machine) <= frame) {
        if (!run_frame(timeline, error)) {
            return false;
        }
    }
    ts_capture_flush(timeline->capture);
    return ts_replay_refresh(timeline->replay, error) && ts_replay_refresh(timeline->second, error);
}
