/* The PlayStation GPU as a ts_gpu: making one, and feeding it a journal. */
#include "gpu/ps1/internal.h"

#include <stdlib.h>

static void destroy(ts_gpu *base) {
    ts_ps1_gpu *gpu = ts_ps1_gpu_of(base);
    if (gpu->video.event.pending) {
        ts_sched_cancel(&base->context->sched, &gpu->video.event);
    }
    ts_ps1_queue_free(&gpu->queue);
    free(gpu);
}

static bool feed(ts_gpu *base, const ts_gpu_input *input) {
    ts_ps1_gpu *gpu = ts_ps1_gpu_of(base);
    uint32_t count = input->size / sizeof(uint32_t);
    if (input->size % sizeof(uint32_t) != 0) {
        return false;
    }
    switch (input->port) {
    case TS_PS1_PORT_GP0: {
        ts_ps1_gpu_block block = {input->data, count, NULL, input->tag,
                                  (int32_t)(input->address - 1)};
        ts_ps1_gpu_write_block(gpu, &block, base->context->sched.now);
        return true;
    }
    case TS_PS1_PORT_GP1:
        for (uint32_t i = 0; i < count; i++) {
            ts_ps1_gpu_write_gp1(gpu, word_at(input->data, i));
        }
        return true;
    case TS_PS1_PORT_READ:
        ts_ps1_download(gpu, NULL, TS_MIN(input->address, gpu->download.words));
        return true;
    case TS_PS1_PORT_FIELD:
        ts_ps1_set_field(gpu, input->address);
        return true;
    default:
        return false;
    }
}

static const ts_gpu_class ps1_gpu_class = {
    .console = TS_CONSOLE_PS1,
    .clock_hz = TS_PS1_CPU_HZ,
    .destroy = destroy,
    .feed = feed,
    .save = ts_ps1_save,
    .load = ts_ps1_load,
    .picture = ts_ps1_picture,
    .locate = ts_ps1_locate,
};

ts_gpu *ts_ps1_gpu_create_alone(ts_context *context) {
    ts_ps1_gpu *gpu = calloc(1, sizeof *gpu);
    if (!gpu) {
        return NULL;
    }
    ts_gpu_init(&gpu->base, &ps1_gpu_class, context);
    if (!ts_ps1_queue_init(&gpu->queue, context)) {
        ts_gpu_destroy(&gpu->base);
        return NULL;
    }
    ts_ps1_reset(gpu);
    ts_ps1_video_mode_changed(gpu);
    return &gpu->base;
}

ts_ps1_gpu *ts_ps1_gpu_create(ts_context *context, const ts_ps1_gpu_wiring *wiring) {
    ts_ps1_gpu *gpu = ts_ps1_gpu_of(ts_ps1_gpu_create_alone(context));
    if (gpu) {
        gpu->wiring = *wiring;
        gpu->timed = true;
        ts_ps1_start_video(gpu);
    }
    return gpu;
}

const uint16_t *ts_ps1_gpu_vram_row(ts_ps1_gpu *gpu, int y) {
    return &ts_ps1_queue_finish(&gpu->queue)->vram[vram_index(0, y)];
}
