/* Listens to the GPU, and hands its journal to the writer of the chosen format. */
#include "debug/capture.h"

#include <stdlib.h>

#include "debug/tscap.h"
#include "formats/psxgpu.h"
#include "gpu/ps1/ps1_gpu.h"

struct ts_capture {
    ts_gpu *gpu;
    char *path;
    uint32_t first_frame;
    bool recording;
    uint32_t frames;
    ts_tscap_writer *tscap; /* one of the two */
    ts_psxgpu_writer *psxgpu;
};

static void write_psxgpu(void *user, const ts_gpu_input *input) {
    const ts_capture *capture = user;
    if (input->port == TS_PS1_PORT_GP0 || input->port == TS_PS1_PORT_GP1) {
        ts_psxgpu_write(capture->psxgpu,
                        input->port == TS_PS1_PORT_GP0 ? TS_PSXGPU_GP0 : TS_PSXGPU_GP1, input->data,
                        input->size / 4);
    } else if (input->port == TS_PS1_PORT_READ) {
        ts_psxgpu_write(capture->psxgpu, TS_PSXGPU_DISCARD, &input->address, 1);
    }
}

static void on_input(void *user, const ts_gpu_input *input) {
    const ts_capture *capture = user;
    if (capture->tscap) {
        ts_tscap_note_tag(capture->tscap, input->tag);
        if (capture->recording) {
            ts_tscap_add_input(capture->tscap, input);
        }
    } else if (capture->recording) {
        write_psxgpu(user, input);
    }
}

static void begin_frame(ts_capture *capture) {
    if (capture->gpu->frame < capture->first_frame) {
        return;
    }
    if (capture->tscap) {
        ts_tscap_begin_frame(capture->tscap);
    } else if (!capture->recording) {
        ts_ps1_gpu_restate(ts_ps1_gpu_of(capture->gpu), write_psxgpu, capture);
        ts_psxgpu_write(capture->psxgpu, TS_PSXGPU_TRACE_BEGIN, NULL, 0);
    }
    capture->recording = true;
}

static bool ends_with(const char *text, const char *end) {
    return strlen(text) >= strlen(end) && strcasecmp(text + strlen(text) - strlen(end), end) == 0;
}

ts_capture *ts_capture_open(const char *path, ts_gpu *gpu, ts_locator locator, uint32_t first_frame,
                            ts_error *error) {
    ts_capture *capture = calloc(1, sizeof *capture);
    if (!capture) {
        ts_fail_memory(error);
        return NULL;
    }
    *capture = (ts_capture){.gpu = gpu, .path = strdup(path), .first_frame = first_frame};
    if (!capture->path) {
        ts_fail_memory(error);
    } else if (!ends_with(path, ".psxgpu") && !ends_with(path, ".psxgpu.zst")) {
        capture->tscap = ts_tscap_create(path, gpu, locator, error);
    } else if (gpu->class->console == TS_CONSOLE_PS1) {
        capture->psxgpu = ts_psxgpu_create(path, error);
    } else {
        ts_fail(error, "%s: .psxgpu is only for the PlayStation; name the file .tscap", path);
    }
    if (!capture->tscap && !capture->psxgpu) {
        ts_capture_discard(capture);
        return NULL;
    }
    gpu->observer = (ts_gpu_observer){.on_input = on_input, .user = capture};
    begin_frame(capture);
    return capture;
}

bool ts_capture_end_frame(ts_capture *capture, const ts_frame_stats *stats) {
    bool ok = true;
    if (capture->recording && capture->tscap) {
        ok = ts_tscap_end_frame(capture->tscap, stats);
    } else if (capture->recording) {
        ts_psxgpu_write(capture->psxgpu, TS_PSXGPU_VSYNC, NULL, 0);
    }
    capture->frames += capture->recording;
    begin_frame(capture);
    return ok;
}

const char *ts_capture_flush(ts_capture *capture) {
    return capture->tscap ? ts_tscap_flush(capture->tscap) : NULL;
}

bool ts_capture_commit(ts_capture *capture, ts_error *error) {
    bool ok;
    if (capture->frames == 0) {
        ok = ts_fail(error, "%s: nothing to capture, as the run ended before frame %u",
                     capture->path, capture->first_frame);
    } else {
        ok = capture->tscap ? ts_tscap_commit(capture->tscap, error)
                            : ts_psxgpu_commit(capture->psxgpu, error);
        capture->tscap = NULL;
        capture->psxgpu = NULL;
    }
    ts_capture_discard(capture);
    return ok;
}

void ts_capture_discard(ts_capture *capture) {
    if (capture->gpu->observer.user == capture) {
        capture->gpu->observer = (ts_gpu_observer){0};
    }
    if (capture->tscap) {
        ts_tscap_discard(capture->tscap);
    }
    if (capture->psxgpu) {
        ts_psxgpu_discard(capture->psxgpu);
    }
    free(capture->path);
    free(capture);
}
