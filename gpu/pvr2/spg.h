/* The sync pulse generator: where the beam is, and the three interrupts that follow from that.
 *
 * A line is SPG_LOAD's count of clocks at 27 MHz, or at half that unless FB_R_CTRL asks for the
 * full clock. When interlaced, a frame's lines are split over two fields; SPG_STATUS and the
 * interrupts then count the lines of a field, and SPG_VBLANK counts half lines. Registers that give
 * more than 200 fields a second describe no picture, and count as VGA timing. */
#ifndef TS_GPU_PVR2_SPG_H
#define TS_GPU_PVR2_SPG_H

#include "core/sched.h"
#include "gpu/pvr2/regs.h"

typedef enum ts_spg_signal {
    TS_SPG_BLANK_BEGINS, /* once in every field, wherever the interrupts are set */
    TS_SPG_VBLANK_IN,
    TS_SPG_VBLANK_OUT,
    TS_SPG_HBLANK,
    TS_SPG_SIGNAL_COUNT,
} ts_spg_signal;

typedef void ts_spg_signal_fn(void *user, ts_spg_signal signal);

typedef struct ts_spg_raster {
    uint32_t line_clocks, frame_lines;
    uint32_t fields;
    uint32_t clock_ticks; /* a tick is 1/27 of a CPU cycle, which makes a clock a whole number */
} ts_spg_raster;

typedef struct ts_spg {
    ts_sched *sched;
    const uint32_t *regs;
    ts_spg_signal_fn *signal;
    void *user;

    ts_event event;
    ts_spg_raster raster;
    uint64_t field_start; /* in ticks */
    uint32_t position;    /* the clock of this field before which all signals have been given */
    bool second_field;
    bool blank_began;
} ts_spg;

/* Starts at the top of a field. `regs` are the chip's live registers. */
void ts_spg_init(ts_spg *spg, ts_sched *sched, const uint32_t *regs, ts_spg_signal_fn *signal,
                 void *user);

/* To be called after each write to a register of the chip. */
void ts_spg_register_written(ts_spg *spg, uint32_t offset);

/* SPG_STATUS now, and the time at which that may next change. */
uint32_t ts_spg_status(const ts_spg *spg, uint64_t *changes);

/* Fields a second. */
double ts_pvr2_refresh_hz(const uint32_t *regs);

#endif
