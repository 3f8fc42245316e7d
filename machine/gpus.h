/* The GPUs by console, for use without a machine. */
#ifndef TS_MACHINE_GPUS_H
#define TS_MACHINE_GPUS_H

#include "gpu/gpu.h"
#include "machine/tilesort.h"

/* In its reset state, and untimed. */
ts_gpu *ts_gpu_create_alone(ts_console console, ts_context *context, ts_error *error);

/* The figures of the frame that has just ended. The CPU's time is left 0. */
ts_frame_stats ts_gpu_frame_stats(const ts_gpu *gpu);
uint32_t ts_microseconds(uint64_t cycles, uint32_t clock_hz);

#endif
