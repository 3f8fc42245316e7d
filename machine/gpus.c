#include "machine/gpus.h"

#include "gpu/ps1/ps1_gpu.h"
#include "gpu/pvr2/pvr2.h"

#pragma weak ts_pvr2_create_alone

ts_gpu *ts_gpu_create_alone(ts_console console, ts_context *context, ts_error *error) {
    ts_gpu *gpu;
    switch (console) {
    case TS_CONSOLE_PS1:
        gpu = ts_ps1_gpu_create_alone(context);
        break;
    case TS_CONSOLE_DREAMCAST:
        gpu = ts_pvr2_create_alone(context);
        break;
    default:
        ts_fail(error, "there is no console number %u", (unsigned)console);
        return NULL;
    }
    if (!gpu) {
        ts_fail_memory(error);
    }
    return gpu;
}

uint32_t ts_microseconds(uint64_t cycles, uint32_t clock_hz) {
    return clock_hz ? (uint32_t)TS_MIN((cycles * 1000000 + clock_hz / 2) / clock_hz, UINT32_MAX)
                    : 0;
}

ts_frame_stats ts_gpu_frame_stats(const ts_gpu *gpu, uint64_t busy_before) {
    return (ts_frame_stats){
        .draws = gpu->last_draws,
        .gpu_us = ts_microseconds(gpu->busy_cycles - busy_before, gpu->class->clock_hz),
        .frame_us = (uint32_t)ts_float_to_int((float)(1e6 / gpu->refresh_hz + 0.5)),
    };
}
