/* libtilesort: PlayStation and Dreamcast programs in, exact pictures and draw records out.
 *
 * A machine is an object. Any number may run in one process, each on one thread at a time. The
 * library never prints or exits: a function that fails returns NULL or false, and leaves one line
 * in its ts_error. `options` and `error` may be NULL everywhere. */
#ifndef TS_MACHINE_TILESORT_H
#define TS_MACHINE_TILESORT_H

#include "core/draw.h"
#include "core/error.h"
#include "core/image.h"
#include "core/options.h"
#include "core/pad.h"
#include "core/status.h"
#include "formats/png.h"

typedef struct ts_machine ts_machine;

/* What the console would have spent on a frame. */
typedef struct ts_frame_stats {
    uint32_t draws;
    uint32_t cpu_us; /* without the time that the CPU only waited */
    uint32_t gpu_us;
    uint32_t frame_us; /* what it has: from one vertical blank to the next */
} ts_frame_stats;

/* Each makes a machine with the program loaded and about to run. */
TS_API ts_machine *ts_machine_from_file(const char *path, const ts_options *options,
                                        ts_error *error);
TS_API ts_machine *ts_machine_from_memory(const void *data, size_t size, const ts_options *options,
                                          ts_error *error);
TS_API void ts_machine_destroy(ts_machine *machine);

TS_API ts_console ts_machine_console(const ts_machine *machine);

/* Runs to the next vertical blank. If the guest stops before it, that ends its last frame. */
TS_API ts_status ts_machine_run_frame(ts_machine *machine);
/* Ends the run soon, with TS_INTERRUPTED. Safe from another thread or a signal handler. */
TS_API void ts_machine_interrupt(ts_machine *machine);

TS_API void ts_machine_set_pad(ts_machine *machine, unsigned port, const ts_pad *pad);
/* Calls `listener` for each draw from now on; NULL ends that. Origins need `options.trace`. */
TS_API void ts_machine_on_draw(ts_machine *machine, ts_draw_fn *listener, void *user);

/* The displayed picture at its native size. `image` is zeroed or holds an earlier picture. */
TS_API bool ts_machine_picture(ts_machine *machine, ts_image *image);
/* The number of frames that have ended, and the figures of the last of them. */
TS_API uint32_t ts_machine_frames(const ts_machine *machine);
TS_API ts_frame_stats ts_machine_frame_stats(const ts_machine *machine);

/* Guest RAM by virtual address. False unless all of the range is memory. */
TS_API bool ts_machine_read(ts_machine *machine, uint32_t address, void *data, size_t size);
TS_API bool ts_machine_write(ts_machine *machine, uint32_t address, const void *data, size_t size);

/* After TS_EXITED. */
TS_API int ts_machine_exit_status(const ts_machine *machine);
/* After TS_CRASHED: lines with the cause, PC, symbol, source line and registers. */
TS_API const char *ts_machine_crash_report(ts_machine *machine);

/* A GPU by itself, with no CPU and no guest time: what is written takes effect at once. */
typedef struct ts_gpu ts_gpu;

typedef enum ts_gpu_port {
    TS_GPU_GP0, /* PlayStation: command words */
    TS_GPU_GP1,
    TS_GPU_PVR_REGISTER, /* Dreamcast: words from the offset `address` after 0x005f8000 */
    TS_GPU_PVR_TA,       /* parameters, in blocks of 32 bytes */
    TS_GPU_PVR_VRAM32,   /* bytes at the offset `address` of the 32-bit view */
    TS_GPU_PVR_VRAM64,
} ts_gpu_port;

/* For TS_CONSOLE_PS1 or TS_CONSOLE_DREAMCAST, in its reset state. */
TS_API ts_gpu *ts_gpu_open(ts_console console, const ts_options *options, ts_error *error);
TS_API void ts_gpu_close(ts_gpu *gpu);
/* False if the port is another GPU's, or cannot take `size` bytes. */
TS_API bool ts_gpu_write(ts_gpu *gpu, ts_gpu_port port, uint32_t address, const void *data,
                         size_t size);
/* Ends a frame, so that draws count from 0 again. */
TS_API ts_frame_stats ts_gpu_vblank(ts_gpu *gpu);
TS_API void ts_gpu_on_draw(ts_gpu *gpu, ts_draw_fn *listener, void *user);
TS_API bool ts_gpu_display_picture(ts_gpu *gpu, ts_image *image);
TS_API bool ts_gpu_vram_picture(ts_gpu *gpu, ts_image *image);

#endif
