#include "debug/replay.h"

#include <stdlib.h>

#include "formats/file.h"
#include "machine/gpus.h"

static bool named(const ts_replay *replay, bool ok, ts_error *error) {
    return ok || ts_fail_in(error, "%s", replay->path);
}

bool ts_replay_make_gpu(ts_replay *replay, ts_console console, ts_error *error) {
    replay->gpu = ts_gpu_create_alone(console, replay->context, error);
    return replay->gpu != NULL;
}

bool ts_is_capture(const char *path) {
    ts_buffer start = {0};
    const bool is = ts_file_read_start(path, &start, NULL) &&
                    ts_format_role(ts_format_detect(ts_buffer_bytes(&start))) == TS_ROLE_CAPTURE;
    ts_buffer_free(&start);
    return is;
}

static bool choose_reader(ts_replay *replay, ts_error *error) {
    ts_buffer start = {0};
    if (!ts_file_read_start(replay->path, &start, error)) {
        return false;
    }
    replay->format = ts_format_detect(ts_buffer_bytes(&start));
    const bool ok = ts_format_role(replay->format) == TS_ROLE_CAPTURE ||
                    ts_fail_format(error, ts_buffer_bytes(&start), "a capture");
    ts_buffer_free(&start);
    replay->reader = replay->format == TS_FORMAT_TSCAP ? &ts_tscap_format : &ts_psxgpu_format;
    return named(replay, ok, error);
}

static bool load(ts_replay *replay, const ts_options *options, ts_error *error) {
    replay->context = ts_context_create(options, error);
    return replay->context && choose_reader(replay, error) &&
           named(replay,
                 replay->reader->open(replay, error) &&
                     (replay->end_frame > replay->first_frame ||
                      ts_fail(error, "the capture has no whole frame")),
                 error);
}

ts_replay *ts_replay_open(const char *path, const ts_options *options, ts_error *error) {
    ts_replay *replay = calloc(1, sizeof *replay);
    if (replay) {
        replay->path = strdup(path);
    }
    if (!(replay && replay->path ? load(replay, options, error) : ts_fail_memory(error))) {
        ts_replay_close(replay);
        return NULL;
    }
    return replay;
}

void ts_replay_close(ts_replay *replay) {
    if (!replay) {
        return;
    }
    if (replay->state) {
        replay->reader->close(replay);
    }
    ts_gpu_destroy(replay->gpu);
    ts_context_destroy(replay->context);
    free(replay->path);
    free(replay);
}

bool ts_replay_refresh(ts_replay *replay, ts_error *error) {
    return !replay->reader->refresh || named(replay, replay->reader->refresh(replay, error), error);
}

bool ts_replay_check_frame(const ts_replay *replay, uint32_t frame, ts_error *error) {
    return (frame >= replay->first_frame && frame < replay->end_frame) ||
           ts_fail(error, "%s: there is no frame %u; the capture has frames %u to %u", replay->path,
                   frame, replay->first_frame, replay->end_frame - 1);
}

bool ts_replay_play(ts_replay *replay, ts_error *error) {
    ts_gpu *gpu = replay->gpu;
    const uint32_t frame = gpu->frame;
    if (!ts_replay_check_frame(replay, frame, error)) {
        return false;
    }
    const bool whole = gpu->draw_limit == TS_NO_DRAW;
    replay->stats = (ts_frame_stats){0};
    const bool ok = replay->reader->feed(replay, error) &&
                    (!ts_stopping(replay->context) || ts_fail(error, "interrupted"));
    ts_gpu_end_frame(gpu);
    replay->exact &= ok && whole;
    if (replay->stats.frame_us == 0) {
        replay->stats = ts_gpu_frame_stats(gpu);
    }
    return ok || ts_fail_in(error, "%s: frame %u", replay->path, frame);
}

bool ts_replay_seek(ts_replay *replay, uint32_t frame, ts_error *error) {
    if (!ts_replay_check_frame(replay, frame, error)) {
        return false;
    }
    ts_gpu *gpu = replay->gpu;
    const ts_gpu_observer observer = gpu->observer;
    const uint32_t keyframe = replay->reader->keyframe(replay, frame);
    bool ok = true;
    gpu->observer = (ts_gpu_observer){0};
    if (!replay->exact || gpu->frame > frame || gpu->frame < keyframe) {
        ok = replay->exact = replay->reader->restore(replay, keyframe, error) ||
                             ts_fail_in(error, "%s: the state at frame %u", replay->path, keyframe);
        gpu->frame = keyframe;
    }
    while (ok && gpu->frame < frame) {
        ok = ts_replay_play(replay, error);
    }
    gpu->observer = observer;
    return ok;
}

bool ts_replay_show(ts_replay *replay, uint32_t frame, const ts_gpu_observer *observer,
                    uint32_t draw_limit, ts_error *error) {
    if (!ts_replay_seek(replay, frame, error)) {
        return false;
    }
    ts_gpu *gpu = replay->gpu;
    const ts_gpu_observer before = gpu->observer;
    gpu->observer = observer ? *observer : before;
    gpu->draw_limit = draw_limit;
    const bool ok = ts_replay_play(replay, error);
    gpu->observer = before;
    return ok;
}

bool ts_replay_find_last(ts_replay *replay, uint32_t *frame,
                         bool (*wanted)(ts_replay *replay, void *user), void *user,
                         ts_error *error) {
    bool found = false;
    for (uint32_t end = *frame + 1; !found && end > replay->first_frame;) {
        const uint32_t start = replay->reader->keyframe(replay, end - 1);
        for (uint32_t at = start; at < end; at++) {
            if (!ts_replay_show(replay, at, NULL, TS_NO_DRAW, error)) {
                return false;
            }
            if (wanted(replay, user)) {
                *frame = at;
                found = true;
            }
        }
        end = start;
    }
    return true;
}

static bool has_draws(ts_replay *replay, void *user) {
    (void)user;
    return replay->gpu->last_draws > 0;
}

bool ts_replay_find_drawn(ts_replay *replay, uint32_t *frame, ts_error *error) {
    return ts_replay_find_last(replay, frame, has_draws, NULL, error);
}

ts_place ts_replay_place(const ts_replay *replay, ts_tag tag) {
    const ts_origin origin = ts_origins_lookup(replay->context->origins, tag);
    return (ts_place){origin, ts_locate(replay->locator, origin.pc), -1};
}
