/* The beam is never stepped: its place follows from the time since the field began, and one event
 * stands at the next clock that gives a signal. */
#include "gpu/pvr2/spg.h"

enum {
    CPU_MHZ = 200,
    VIDEO_MHZ = 27, /* also the ticks in a CPU cycle; a clock at this rate is CPU_MHZ ticks */
    SHORTEST_FIELD_US = 5000,
    VGA_LINE_CLOCKS = 858,
    VGA_LINES = 525,
};

enum { HBLANK_ON_LINE, HBLANK_EVERY_COUNT, HBLANK_EVERY_LINE };

#define NO_CLOCK UINT32_MAX

static uint64_t frame_ticks(ts_spg_raster raster) {
    return (uint64_t)raster.line_clocks * raster.frame_lines * raster.clock_ticks;
}

static ts_spg_raster read_raster(const uint32_t *regs) {
    uint32_t load = TS_PVR2_REG(regs, SPG_LOAD);
    ts_spg_raster raster = {
        .line_clocks = TS_PVR2_GET(load, TS_SPG_H_COUNT) + 1,
        .frame_lines = TS_PVR2_GET(load, TS_SPG_V_COUNT) + 1,
        .fields = TS_PVR2_REG(regs, SPG_CONTROL) & TS_SPG_INTERLACE ? 2 : 1,
        .clock_ticks = TS_PVR2_REG(regs, FB_R_CTRL) & TS_FB_R_FULL_VCLK ? CPU_MHZ : 2 * CPU_MHZ,
    };
    if (frame_ticks(raster) / raster.fields < (uint64_t)SHORTEST_FIELD_US * CPU_MHZ * VIDEO_MHZ) {
        return (ts_spg_raster){VGA_LINE_CLOCKS, VGA_LINES, 1, CPU_MHZ};
    }
    return raster;
}

double ts_pvr2_refresh_hz(const uint32_t *regs) {
    ts_spg_raster raster = read_raster(regs);
    return 1e6 * CPU_MHZ * VIDEO_MHZ * raster.fields / (double)frame_ticks(raster);
}

/* The first field of an interlaced frame has the odd line. */
static uint32_t field_lines(const ts_spg *spg, bool second_field) {
    const ts_spg_raster *raster = &spg->raster;
    return (raster->frame_lines + (second_field ? 0 : raster->fields - 1)) / raster->fields;
}

static uint32_t field_clocks(const ts_spg *spg) {
    return field_lines(spg, spg->second_field) * spg->raster.line_clocks;
}

static uint64_t time_of(const ts_spg *spg, uint64_t clock) {
    return (spg->field_start + clock * spg->raster.clock_ticks + VIDEO_MHZ - 1) / VIDEO_MHZ;
}

/* Past the end of the field while its event is overdue. */
static uint64_t clock_now(const ts_spg *spg) {
    return (spg->sched->now * VIDEO_MHZ - spg->field_start) / spg->raster.clock_ticks;
}

static uint32_t next_hblank(const ts_spg *spg) {
    uint32_t control = TS_PVR2_REG(spg->regs, SPG_HBLANK_INT);
    uint32_t length = spg->raster.line_clocks;
    uint32_t column = TS_MIN(TS_PVR2_GET(control, TS_SPG_HBLANK_CLOCK), length - 1);
    uint32_t count = TS_PVR2_GET(control, TS_SPG_HBLANK_LINE);
    uint32_t line = (spg->position + length - 1 - column) / length;
    switch (TS_PVR2_GET(control, TS_SPG_HBLANK_MODE)) {
    case HBLANK_ON_LINE:
        return count * length + column;
    case HBLANK_EVERY_COUNT:
        count = TS_MAX(count, 1);
        return (line + count - 1) / count * count * length + column;
    case HBLANK_EVERY_LINE:
        return line * length + column;
    default:
        return NO_CLOCK;
    }
}

/* The clock of this field, from `position` on, at which the signal is next given. */
static uint32_t next_clock(const ts_spg *spg, ts_spg_signal signal) {
    uint32_t length = spg->raster.line_clocks;
    uint32_t lines = TS_PVR2_REG(spg->regs, SPG_VBLANK_INT);
    uint32_t clock = NO_CLOCK;
    if (signal == TS_SPG_HBLANK) {
        clock = next_hblank(spg);
    } else if (signal == TS_SPG_VBLANK_IN) {
        clock = TS_PVR2_GET(lines, TS_SPG_BLANK_START) * length;
    } else if (signal == TS_SPG_VBLANK_OUT) {
        clock = TS_PVR2_GET(lines, TS_SPG_BLANK_END) * length;
    } else if (!spg->blank_began) {
        /* A start that is past the field, or that a write has moved behind the beam, still counts.
         */
        uint32_t line = TS_PVR2_GET(TS_PVR2_REG(spg->regs, SPG_VBLANK), TS_SPG_BLANK_START);
        clock = TS_MIN(line / spg->raster.fields * length, field_clocks(spg) - 1);
        return TS_MAX(clock, spg->position);
    }
    return clock >= spg->position && clock < field_clocks(spg) ? clock : NO_CLOCK;
}

static uint32_t next_stop(const ts_spg *spg) {
    uint32_t stop = field_clocks(spg);
    for (ts_spg_signal signal = 0; signal < TS_SPG_SIGNAL_COUNT; signal++) {
        uint32_t clock = next_clock(spg, signal);
        stop = TS_MIN(stop, clock);
    }
    return stop;
}

static void schedule(ts_spg *spg) {
    ts_sched_at(spg->sched, &spg->event, time_of(spg, next_stop(spg)));
}

static void advance(void *user) {
    ts_spg *spg = user;
    uint32_t stop = next_stop(spg);
    for (ts_spg_signal signal = 0; signal < TS_SPG_SIGNAL_COUNT; signal++) {
        if (next_clock(spg, signal) == stop) {
            spg->blank_began |= signal == TS_SPG_BLANK_BEGINS;
            spg->signal(spg->user, signal);
        }
    }
    spg->position = stop + 1;
    if (stop == field_clocks(spg)) {
        spg->field_start += (uint64_t)stop * spg->raster.clock_ticks;
        spg->second_field = spg->raster.fields == 2 && !spg->second_field;
        spg->position = 0;
        spg->blank_began = false;
    }
    schedule(spg);
}

void ts_spg_init(ts_spg *spg, ts_sched *sched, const uint32_t *regs, ts_spg_signal_fn *signal,
                 void *user) {
    *spg = (ts_spg){.sched = sched, .regs = regs, .signal = signal, .user = user};
    spg->raster = read_raster(regs);
    spg->field_start = sched->now * VIDEO_MHZ;
    ts_event_init(&spg->event, advance, spg);
    schedule(spg);
}

/* In a new raster the beam stays on its line, or goes to the last if there is no such line. */
static void change_raster(ts_spg *spg, ts_spg_raster raster) {
    uint64_t now = spg->sched->now * VIDEO_MHZ;
    uint64_t line = clock_now(spg) / spg->raster.line_clocks;
    uint64_t line_ticks = (uint64_t)raster.line_clocks * raster.clock_ticks;
    spg->raster = raster;
    spg->second_field &= raster.fields == 2;
    line = TS_MIN(line, field_lines(spg, spg->second_field) - 1);
    line = TS_MIN(line, now / line_ticks);
    spg->field_start = now - line * line_ticks;
    spg->position = (uint32_t)line * raster.line_clocks + 1;
}

void ts_spg_register_written(ts_spg *spg, uint32_t offset) {
    if (offset != TS_PVR2_FB_R_CTRL &&
        (offset < TS_PVR2_SPG_HBLANK_INT || offset > TS_PVR2_SPG_VBLANK)) {
        return;
    }
    ts_spg_raster raster = read_raster(spg->regs);
    if (memcmp(&raster, &spg->raster, sizeof raster) != 0) {
        change_raster(spg, raster);
    } else if (spg->sched->now < spg->event.when) {
        /* An interrupt that was moved to a line behind the beam waits for the next field. */
        spg->position = TS_MAX(spg->position, (uint32_t)clock_now(spg));
    }
    schedule(spg);
}

static bool in_blank(uint32_t position, uint32_t start, uint32_t end) {
    return start > end ? position >= start || position < end : position >= start && position < end;
}

uint32_t ts_spg_status(const ts_spg *spg, uint64_t *changes) {
    const ts_spg_raster *raster = &spg->raster;
    uint64_t clock = clock_now(spg);
    uint32_t column = (uint32_t)(clock % raster->line_clocks);
    uint64_t line = clock / raster->line_clocks;
    bool second_field = spg->second_field;
    while (line >= field_lines(spg, second_field)) {
        line -= field_lines(spg, second_field);
        second_field = raster->fields == 2 && !second_field;
    }

    uint32_t widths = TS_PVR2_REG(spg->regs, SPG_WIDTH);
    uint32_t hblank = TS_PVR2_REG(spg->regs, SPG_HBLANK);
    uint32_t vblank = TS_PVR2_REG(spg->regs, SPG_VBLANK);
    uint32_t hsync_end = TS_PVR2_GET(widths, TS_SPG_HSYNC_WIDTH) + 1;
    uint32_t hblank_start = TS_PVR2_GET(hblank, TS_SPG_BLANK_START);
    uint32_t hblank_end = TS_PVR2_GET(hblank, TS_SPG_BLANK_END);
    uint32_t frame_line = (uint32_t)line * raster->fields;

    uint32_t edge = raster->line_clocks;
    const uint32_t edges[] = {hsync_end, hblank_start, hblank_end};
    for (size_t i = 0; i < TS_COUNT(edges); i++) {
        edge = edges[i] > column ? TS_MIN(edge, edges[i]) : edge;
    }
    *changes = time_of(spg, clock - column + edge);

    bool blank = in_blank(column, hblank_start, hblank_end) ||
                 in_blank(frame_line, TS_PVR2_GET(vblank, TS_SPG_BLANK_START),
                          TS_PVR2_GET(vblank, TS_SPG_BLANK_END));
    return (uint32_t)line | (second_field ? TS_SPG_STATUS_FIELD_2 : 0) |
           (blank ? TS_SPG_STATUS_BLANK : 0) | (column < hsync_end ? TS_SPG_STATUS_HSYNC : 0) |
           (frame_line < TS_PVR2_GET(widths, TS_SPG_VSYNC_WIDTH) ? TS_SPG_STATUS_VSYNC : 0);
}
