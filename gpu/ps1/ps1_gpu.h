/* The PlayStation GPU (the 208-pin CXD8561, with 1 MiB of VRAM).
 *
 * GP0 takes drawing commands and image data through a FIFO of 16 words, GP1 controls the display,
 * GPUREAD returns images and registers, and GPUSTAT says what the chip is ready for.
 *
 * A command is painted as soon as its last word arrives. Time is kept beside that: each command
 * has a cost, and each word a moment at which it leaves the FIFO. The ready bits and the DMA
 * request follow from those moments, with no scheduler event, so a DMA controller may run ahead of
 * the CPU. All times are CPU cycles on the context's scheduler.
 *
 * A GPU made with ts_ps1_gpu_create_alone is untimed: it is always ready and has no video signal.
 *
 * docs/accuracy/ps1-gpu.md lists what is not emulated. */
#ifndef TS_GPU_PS1_PS1_GPU_H
#define TS_GPU_PS1_PS1_GPU_H

#include "gpu/gpu.h"

typedef struct ts_ps1_gpu ts_ps1_gpu;

enum {
    TS_PS1_CPU_HZ = 33868800, /* also the unit of the GPU's costs */
    TS_PS1_VRAM_WIDTH = 1024,
    TS_PS1_VRAM_HEIGHT = 512,
};

/* The ports of the journal. */
enum {
    TS_PS1_PORT_GP0,   /* words; `address` is the ordering-table slot plus one, or 0 */
    TS_PS1_PORT_GP1,   /* words */
    TS_PS1_PORT_READ,  /* no data; `address` words of an image were taken from GPUREAD */
    TS_PS1_PORT_FIELD, /* no data; `address` is the parity of the rows now on display */
};

/* The GPU's output pins. Any may be NULL. */
typedef struct ts_ps1_gpu_wiring {
    void (*on_irq)(void *user);                /* GP0(1Fh) raised IRQ1 */
    void (*on_vblank)(void *user, bool begun); /* both edges; the machine ends the frame */
    /* The dot clock or the length of a line changed: times that were asked for are out of date.
     * The counts run on without a jump. */
    void (*on_clock_change)(void *user);
    void *user;
} ts_ps1_gpu_wiring;

/* Both give a GPU in its reset state with zeroed VRAM, or NULL when out of memory. Free it with
 * ts_gpu_destroy. */
ts_ps1_gpu *ts_ps1_gpu_create(ts_context *context, const ts_ps1_gpu_wiring *wiring);
ts_gpu *ts_ps1_gpu_create_alone(ts_context *context);

static inline ts_gpu *ts_ps1_gpu_base(ts_ps1_gpu *gpu) {
    return (ts_gpu *)gpu;
}

static inline ts_ps1_gpu *ts_ps1_gpu_of(ts_gpu *gpu) {
    return (ts_ps1_gpu *)gpu;
}

/* ---- The four registers, at the scheduler's `now` ---- */

/* Stalls the CPU, by adding to `now`, while the FIFO is full. */
void ts_ps1_gpu_write_gp0(ts_ps1_gpu *gpu, uint32_t word, ts_tag tag);
void ts_ps1_gpu_write_gp1(ts_ps1_gpu *gpu, uint32_t word);
uint32_t ts_ps1_gpu_read(ts_ps1_gpu *gpu);
uint32_t ts_ps1_gpu_status(ts_ps1_gpu *gpu);
/* GPUSTAT changes without an event. Left alone it keeps its value until this time, which is after
 * `now`, so a loop that polls it may be skipped that far and no further. */
uint64_t ts_ps1_gpu_status_stable_until(const ts_ps1_gpu *gpu);

/* ---- Blocks, for DMA and shims ---- */

typedef struct ts_ps1_gpu_block {
    const void *words; /* little-endian, not aligned */
    uint32_t count;
    const ts_tag *tags; /* one for each word, or NULL; a draw takes that of its first word */
    ts_tag tag;         /* of all the words, when `tags` is NULL */
    int32_t slot;       /* in the ordering table, or -1 */
} ts_ps1_gpu_block;

/* Sends words to GP0, one a cycle from `start` on, waiting whenever the FIFO is full. `start` may
 * lie in the future. Returns the time just after the last word went in; `now` is left alone. */
uint64_t ts_ps1_gpu_write_block(ts_ps1_gpu *gpu, const ts_ps1_gpu_block *block, uint64_t start);
/* Takes words from GPUREAD in the same way. */
uint64_t ts_ps1_gpu_read_block(ts_ps1_gpu *gpu, void *words, uint32_t count, uint64_t start);

/* When the DMA request (GPUSTAT bit 25) is next high, at or after `from`. TS_NEVER if that takes
 * a write to GP0 or GP1 first: ask again after those. */
uint64_t ts_ps1_gpu_request_time(const ts_ps1_gpu *gpu, uint64_t from);
/* When all that was sent so far will have been drawn; it may lie in the past. */
uint64_t ts_ps1_gpu_idle_time(const ts_ps1_gpu *gpu);
/* How many words the command that is half received still needs, or 0 between commands. An open
 * polyline needs at least 1. Image data does not count: it may come in any pieces. */
uint32_t ts_ps1_gpu_words_missing(const ts_ps1_gpu *gpu);

/* ---- The video signal, for the timers. Times must not lie before the last clock change. ---- */

typedef enum ts_ps1_video_clock { TS_PS1_CLOCK_DOT, TS_PS1_CLOCK_HBLANK } ts_ps1_video_clock;

/* How often the clock has ticked from power-on until `time`. */
uint64_t ts_ps1_gpu_ticks(const ts_ps1_gpu *gpu, ts_ps1_video_clock clock, uint64_t time);
/* The first time at which that count is `ticks` or more. */
uint64_t ts_ps1_gpu_tick_time(const ts_ps1_gpu *gpu, ts_ps1_video_clock clock, uint64_t ticks);
/* Whether `time` lies in a horizontal blank. `*next_edge` is the time at which that changes. */
bool ts_ps1_gpu_in_hblank(const ts_ps1_gpu *gpu, uint64_t time, uint64_t *next_edge);
bool ts_ps1_gpu_in_vblank(const ts_ps1_gpu *gpu);
/* When the next vertical blank begins. */
uint64_t ts_ps1_gpu_next_vblank(const ts_ps1_gpu *gpu);

/* ---- Looking inside, with no effect on the GPU ---- */

/* One row of VRAM, valid until the next write to the GPU. */
const uint16_t *ts_ps1_gpu_vram_row(ts_ps1_gpu *gpu, int y);
/* Whether writing this word to GP1 would turn off a display that is on. */
bool ts_ps1_gpu_would_blank(const ts_ps1_gpu *gpu, uint32_t gp1_word);
/* Calls `emit` with GP0 and GP1 inputs that bring a reset GPU to this one's VRAM and registers,
 * for formats that cannot hold a saved state. */
void ts_ps1_gpu_restate(ts_ps1_gpu *gpu, void (*emit)(void *user, const ts_gpu_input *input),
                        void *user);

#endif
