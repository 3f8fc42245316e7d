/* The timing model.
 *
 * The TA is a FIFO, an assembler that writes parameters, and a walker that visits a polygon's tiles
 * while the assembler takes the next. The renderer is three stages that each hold one tile: the
 * ISP, which may run a queue of spans ahead; the TSP; and the write-out. */
#include "gpu/pvr2/timing.h"

#include "gpu/pvr2/spg.h"

static uint64_t to_cycles(uint64_t time) {
    return (time + TS_CPU_CYCLE - 1) / TS_CPU_CYCLE;
}

uint64_t ts_ta_clock_take(ts_ta_clock *clock, ts_ta_work work, uint64_t when) {
    uint64_t *slot = &clock->left_fifo[clock->oldest];
    uint64_t admitted = TS_MAX(when * TS_CPU_CYCLE, *slot);
    clock->oldest = (clock->oldest + 1) % TS_PVR2_FIFO_BLOCKS;
    *slot = TS_MAX(admitted, clock->assembler);
    clock->assembler = *slot + work.assembly;
    if (work.walk) {
        clock->assembler = TS_MAX(clock->assembler, clock->walker);
        clock->walker = clock->assembler + work.walk;
    }
    if (work.closed) {
        clock->assembler = clock->walker;
    }
    return to_cycles(admitted);
}

uint64_t ts_ta_clock_done(const ts_ta_clock *clock) {
    return to_cycles(TS_MAX(clock->assembler, clock->walker));
}

unsigned ts_ta_clock_free(const ts_ta_clock *clock, uint64_t when, uint64_t *changes) {
    unsigned count = 0;
    *changes = TS_NEVER;
    for (unsigned i = 0; i < TS_PVR2_FIFO_BLOCKS; i++) {
        uint64_t leaves = to_cycles(clock->left_fifo[i]);
        if (leaves <= when) {
            count++;
        } else {
            *changes = TS_MIN(*changes, leaves);
        }
    }
    return count;
}

/* The display takes the memory for a moment for each line that it shows. */
static uint64_t with_display(uint64_t time, const uint32_t *regs) {
    enum { WHOLE = 1024 };
    if (!(TS_PVR2_REG(regs, FB_R_CTRL) & TS_FB_R_ENABLE)) {
        return time / TS_CLOCK;
    }
    double lines = TS_PVR2_GET(TS_PVR2_REG(regs, FB_R_SIZE), TS_FB_R_Y_SIZE) + 1;
    double share =
        lines * ts_pvr2_refresh_hz(regs) * TS_COST_DISPLAY_LINE / TS_CLOCK / TS_PVR2_CLOCK_HZ;
    uint64_t taken = (uint64_t)(TS_MIN(share, 0.25) * WHOLE);
    return time / TS_CLOCK * WHOLE / (WHOLE - taken);
}

/* What the TSP waits for beyond its own work: things that the tile before would have hidden, or
 * that tile's write-out. */
static uint64_t tsp_delay(const ts_tile_work *tile, bool first, bool after_write_out) {
    if (after_write_out) {
        uint32_t pixels = TS_MIN(tile->textured_pixels, TS_PVR2_TILE * TS_PVR2_TILE);
        return (uint64_t)pixels * TS_COST_PIXEL_CONTENDED;
    }
    return (first && tile->polygons_seen ? TS_COST_FIRST_SEEN : 0) +
           (first && tile->textured_pixels ? TS_COST_FIRST_TEXELS : 0);
}

ts_render_time ts_render_clocks(ts_tile_work *tiles, size_t count, const uint32_t *regs) {
    uint64_t isp = TS_COST_RENDER;
    uint64_t tsp = 0;
    uint64_t writing = 0; /* when the last write-out began */
    uint64_t written = 0;
    uint64_t queued = 0; /* spans of the tiles from `oldest` on */
    size_t oldest = 0;
    for (size_t i = 0; i < count; i++) {
        ts_tile_work *tile = &tiles[i];
        for (; queued > TS_ISP_LEAD_SPANS && oldest + 1 < i; oldest++) {
            isp = TS_MAX(isp, tiles[oldest].shaded);
            queued -= tiles[oldest].spans;
        }
        isp += tile->isp;
        /* There are two colour buffers, so the tile before must have begun to leave. */
        tsp = TS_MAX(TS_MAX(isp, tsp), writing) + tile->tsp +
              tsp_delay(tile, i == 0, i > 0 && tiles[i - 1].write_out);
        isp += (uint64_t)tile->polygons_seen * TS_COST_ISP_HANDOVER;
        tile->shaded = tsp;
        queued += tile->spans;
        if (tile->write_out) {
            writing = TS_MAX(tsp, written);
            written = writing + tile->write_out;
        }
    }
    uint64_t end = TS_MAX(TS_MAX(isp, tsp), written);
    return (ts_render_time){with_display(isp, regs), with_display(end, regs)};
}
