/* Replays a .psxgpu file. It has no keyframes, so going back means starting again. */
#include <stdlib.h>

#include "debug/replay.h"
#include "formats/psxgpu.h"
#include "gpu/ps1/ps1_gpu.h"

typedef struct dump {
    ts_buffer file;
    ts_psxgpu_reader *packets;
    ts_buffer reset_state;
    size_t setup_packets; /* those that only restore the state from before the first frame */
} dump;

static bool rewind_packets(dump *reader, ts_error *error) {
    if (reader->packets) {
        ts_psxgpu_close(reader->packets);
    }
    reader->packets = ts_psxgpu_open(ts_buffer_bytes(&reader->file), error);
    return reader->packets != NULL;
}

/* Commands after the last vertical blank make one more frame. */
static bool count_frames(ts_replay *replay, ts_error *error) {
    dump *reader = replay->state;
    ts_psxgpu_packet packet;
    ts_psxgpu_result result;
    bool pending = false;
    for (size_t count = 1;
         (result = ts_psxgpu_next(reader->packets, &packet, error)) == TS_PSXGPU_PACKET; count++) {
        if (packet.type == TS_PSXGPU_VSYNC) {
            replay->end_frame++;
            pending = false;
        } else if (packet.type == TS_PSXGPU_TRACE_BEGIN && reader->setup_packets == 0 &&
                   replay->end_frame == 0) {
            reader->setup_packets = count;
        } else if (packet.type == TS_PSXGPU_GP0 || packet.type == TS_PSXGPU_GP1) {
            pending = true;
        }
    }
    replay->end_frame += pending;
    return result == TS_PSXGPU_END;
}

static bool open_dump(ts_replay *replay, ts_error *error) {
    dump *reader = replay->state = calloc(1, sizeof *reader);
    if (!reader) {
        return ts_fail_memory(error);
    }
    if (!ts_file_read_unnamed(replay->path, &reader->file, error) ||
        !ts_replay_make_gpu(replay, TS_CONSOLE_PS1, error)) {
        return false;
    }
    ts_gpu_save(replay->gpu, &reader->reset_state);
    return rewind_packets(reader, error) && count_frames(replay, error);
}

static uint32_t find_keyframe(const ts_replay *replay, uint32_t frame) {
    (void)replay;
    (void)frame;
    return 0;
}

static void apply(ts_gpu *gpu, const ts_psxgpu_packet *packet) {
    switch (packet->type) {
    case TS_PSXGPU_GP0:
    case TS_PSXGPU_GP1:
        ts_gpu_feed(gpu, &(ts_gpu_input){.port = packet->type == TS_PSXGPU_GP0 ? TS_PS1_PORT_GP0
                                                                               : TS_PS1_PORT_GP1,
                                         .data = packet->words,
                                         .size = packet->count * 4});
        break;
    case TS_PSXGPU_DISCARD:
    case TS_PSXGPU_READ_BACK:
        ts_gpu_feed(gpu,
                    &(ts_gpu_input){.port = TS_PS1_PORT_READ, .address = ts_load32(packet->words)});
        break;
    case TS_PSXGPU_VSYNC:
        /* The format does not say which field is shown, so they are taken to alternate. */
        ts_gpu_feed(gpu, &(ts_gpu_input){.port = TS_PS1_PORT_FIELD, .address = ~gpu->frame & 1});
        break;
    case TS_PSXGPU_VERSION:
        if (ts_load32(packet->words) != TS_PSXGPU_V2_1MIB) {
            ts_unemulated(gpu->context, "GPU version %u of the .psxgpu format",
                          ts_load32(packet->words));
        }
        break;
    default:
        break;
    }
}

/* Applies up to `limit` packets, and stops after a vertical blank. */
static bool feed_packets(ts_replay *replay, size_t limit, ts_error *error) {
    const dump *reader = replay->state;
    ts_psxgpu_packet packet = {0};
    for (; limit > 0 && packet.type != TS_PSXGPU_VSYNC && !ts_stopping(replay->context); limit--) {
        const ts_psxgpu_result result = ts_psxgpu_next(reader->packets, &packet, error);
        if (result != TS_PSXGPU_PACKET) {
            return result == TS_PSXGPU_END;
        }
        apply(replay->gpu, &packet);
    }
    return true;
}

static bool restore(ts_replay *replay, uint32_t keyframe, ts_error *error) {
    (void)keyframe;
    dump *reader = replay->state;
    ts_reader state = ts_reader_of(ts_buffer_bytes(&reader->reset_state));
    const bool ok = ts_gpu_load(replay->gpu, &state, error) && rewind_packets(reader, error) &&
                    feed_packets(replay, reader->setup_packets, error);
    ts_gpu_end_frame(replay->gpu);
    return ok;
}

static bool feed(ts_replay *replay, ts_error *error) {
    return feed_packets(replay, SIZE_MAX, error);
}

static void close_dump(ts_replay *replay) {
    dump *reader = replay->state;
    if (reader->packets) {
        ts_psxgpu_close(reader->packets);
    }
    ts_buffer_free(&reader->file);
    ts_buffer_free(&reader->reset_state);
    free(reader);
}

const ts_replay_format ts_psxgpu_format = {open_dump, find_keyframe, restore,
                                           feed,      NULL,          close_dump};
