/* Playing a capture, .tscap or .psxgpu, on a GPU with no machine.
 *
 * Seek to a frame, set the GPU's observer and draw limit, and play. Frames keep the numbers that
 * they had in the run. Errors name the file. */
#ifndef TS_DEBUG_REPLAY_H
#define TS_DEBUG_REPLAY_H

#include "debug/place.h"
#include "formats/detect.h"
#include "gpu/gpu.h"
#include "machine/tilesort.h"

typedef struct ts_replay ts_replay;

/* What a file format does for a replay. `open` also makes the GPU, with ts_replay_make_gpu. */
typedef struct ts_replay_format {
    bool (*open)(ts_replay *replay, ts_error *error);
    /* The last frame, no later than `frame`, that `restore` can go to. */
    uint32_t (*keyframe)(const ts_replay *replay, uint32_t frame);
    bool (*restore)(ts_replay *replay, uint32_t keyframe, ts_error *error);
    /* Feeds the GPU the next frame, without ending it. */
    bool (*feed)(ts_replay *replay, ts_error *error);
    bool (*refresh)(ts_replay *replay, ts_error *error); /* may be NULL */
    void (*close)(ts_replay *replay);
} ts_replay_format;

extern const ts_replay_format ts_tscap_format, ts_psxgpu_format;

struct ts_replay {
    char *path;
    ts_format format;
    ts_context *context;
    ts_gpu *gpu; /* `gpu->frame` is the frame that plays next */
    ts_locator locator;
    uint32_t first_frame, end_frame; /* the end is one past the last */
    bool cut_short;
    ts_frame_stats stats; /* of the frame just played; a .psxgpu has no CPU time */

    const ts_replay_format *reader;
    void *state;
    bool exact; /* the GPU is as it was in the run: no draw was left out since the last keyframe */
};

/* False also if the file cannot be read. */
bool ts_is_capture(const char *path);

/* There is at least one frame. */
ts_replay *ts_replay_open(const char *path, const ts_options *options, ts_error *error);
void ts_replay_close(ts_replay *replay);
/* Takes in the frames that a capture in progress has added. */
bool ts_replay_refresh(ts_replay *replay, ts_error *error);

bool ts_replay_check_frame(const ts_replay *replay, uint32_t frame, ts_error *error);
/* Goes to the start of the frame. The observer hears nothing of the way there. */
bool ts_replay_seek(ts_replay *replay, uint32_t frame, ts_error *error);
/* Plays the next frame to its end. After one with a draw limit, seek before playing on. */
bool ts_replay_play(ts_replay *replay, ts_error *error);
/* Seeks, and plays the frame with this observer, which may be NULL, and draw limit. */
bool ts_replay_show(ts_replay *replay, uint32_t frame, const ts_gpu_observer *observer,
                    uint32_t draw_limit, ts_error *error);

/* Finds the last frame, no later than `*frame`, after which `wanted` holds. If there is none,
 * `*frame` stays as it is. */
bool ts_replay_find_last(ts_replay *replay, uint32_t *frame,
                         bool (*wanted)(ts_replay *replay, void *user), void *user,
                         ts_error *error);
/* The same for a frame that has draws. */
bool ts_replay_find_drawn(ts_replay *replay, uint32_t *frame, ts_error *error);

ts_place ts_replay_place(const ts_replay *replay, ts_tag tag);

/* For formats. */
bool ts_replay_make_gpu(ts_replay *replay, ts_console console, ts_error *error);

#endif
