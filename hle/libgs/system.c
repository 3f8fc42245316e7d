/* libetc and its neighbours: the vertical blank, the video standard, pads and root counters. */
#include "hle/bios/ps1/ports.h"
#include "hle/libgs/gs.h"

enum { LINE_COUNTER = 1, COUNTERS = 3, GPUSTAT_480_LINES = 1 << 19, GPUSTAT_ODD_BIT = 31 };

static void start_line_counter(ts_libgs *gs) {
    if (!gs->counting_lines && !gs->resident) {
        ts_ps1_out(gs->host, TS_PS1_TIMER_MODE(LINE_COUNTER), TS_PS1_TIMER_VIDEO_CLOCK);
    }
    gs->counting_lines = true;
}

static void start_pads(ts_libgs *gs) {
    uint32_t pads = gs->globals[TS_GS_PADS];
    ts_ps1_start_pads(gs->host, pads, pads + TS_GS_PAD_STRIDE);
    gs->reading_pads = true;
}

void ts_gs_start_system(ts_libgs *gs) {
    start_line_counter(gs);
    start_pads(gs);
}

static uint32_t lines(ts_libgs *gs) {
    return (uint16_t)ts_ps1_in(gs->host, TS_PS1_TIMER_VALUE(LINE_COUNTER));
}

/* Mode 0 waits for the next blank, and n > 1 until n have begun since the last wait. Mode 1 only
 * gives the lines since then, and a negative mode the count of blanks. */
static uint32_t vsync(ts_libgs *gs) {
    enum { ENTERED, AWAITING_BLANK, AWAITING_FIELD };
    enum { ELAPSED, TARGET, STATUS };
    ts_ps1_call *call = gs->call;
    ts_ps1_host *host = gs->host;
    if (call->step == ENTERED) {
        int32_t mode = (int32_t)ts_gs_argument(gs, 0);
        start_line_counter(gs);
        call->locals[ELAPSED] = (uint16_t)(lines(gs) - gs->last_vsync_line);
        if (mode < 0 || mode == 1) {
            return mode < 0 ? host->vblanks : call->locals[ELAPSED];
        }
        uint32_t due = gs->last_vsync + (uint32_t)mode;
        call->locals[TARGET] = (int32_t)(due - host->vblanks) > 0 ? due : host->vblanks + 1;
    }
    if ((int32_t)(call->locals[TARGET] - host->vblanks) > 0) {
        call->locals[STATUS] = ts_ps1_gpu_status(gs->gpu);
        return ts_ps1_wait(call, AWAITING_BLANK, TS_NEVER);
    }
    /* With 480 lines the library also waits for the other field to show. */
    uint32_t status = ts_ps1_gpu_status(gs->gpu);
    if ((status & GPUSTAT_480_LINES) && ts_ps1_gpu_in_vblank(gs->gpu) &&
        !((status ^ call->locals[STATUS]) >> GPUSTAT_ODD_BIT)) {
        return ts_ps1_wait(call, AWAITING_FIELD, ts_ps1_gpu_status_stable_until(gs->gpu));
    }
    gs->last_vsync = host->vblanks;
    gs->last_vsync_line = lines(gs);
    return call->locals[ELAPSED];
}

static uint32_t vsync_callback(ts_libgs *gs) {
    /* A blank from before the interrupt was unmasked is not one to call back for. */
    if (!ts_bits(ts_ps1_in(gs->host, TS_PS1_I_MASK), TS_PS1_IRQ_VBLANK, 1)) {
        ts_ps1_out(gs->host, TS_PS1_I_STAT, ~(1U << TS_PS1_IRQ_VBLANK));
    }
    ts_ps1_set_vblank_callback(gs->host, ts_gs_argument(gs, 0));
    ts_ps1_enable_vblank(gs->host);
    return 0;
}

static uint32_t get_video_mode(ts_libgs *gs) {
    return (uint32_t)ts_gs_get(gs, TS_GS_VIDEO_MODE);
}

static uint32_t set_video_mode(ts_libgs *gs) {
    uint32_t old = get_video_mode(gs);
    ts_gs_set(gs, TS_GS_VIDEO_MODE, (int32_t)ts_gs_argument(gs, 0));
    return old;
}

/* The buffers say "no pad" until the next vertical blank fills them. */
static uint32_t get_pad_buf(ts_libgs *gs) {
    uint8_t absent[TS_GS_PAD_SIZE];
    memset(absent, UINT8_MAX, sizeof absent);
    if (!gs->reading_pads) {
        start_pads(gs);
    }
    for (unsigned port = 0; port < 2; port++) {
        uint32_t buffer = gs->globals[TS_GS_PADS] + port * TS_GS_PAD_STRIDE;
        ts_gs_write(gs, buffer, absent, sizeof absent);
        ts_gs_write32(gs, ts_gs_argument(gs, port), buffer);
    }
    return 0;
}

static uint32_t counter_argument(ts_libgs *gs) {
    start_line_counter(gs);
    return (uint16_t)ts_gs_argument(gs, 0);
}

static uint32_t get_rcnt(ts_libgs *gs) {
    uint32_t counter = counter_argument(gs);
    return counter < COUNTERS ? (uint16_t)ts_ps1_in(gs->host, TS_PS1_TIMER_VALUE(counter)) : 0;
}

static uint32_t reset_rcnt(ts_libgs *gs) {
    uint32_t counter = counter_argument(gs);
    if (counter < COUNTERS) {
        ts_ps1_out(gs->host, TS_PS1_TIMER_VALUE(counter), 0);
    }
    return counter < COUNTERS;
}

/* Counters always run: this only unmasks the interrupt. The one after them is the blank. */
static uint32_t start_rcnt(ts_libgs *gs) {
    uint32_t counter = counter_argument(gs);
    uint32_t irq = counter < COUNTERS ? TS_PS1_IRQ_TIMER0 + counter : TS_PS1_IRQ_VBLANK;
    ts_ps1_out(gs->host, TS_PS1_I_MASK, ts_ps1_in(gs->host, TS_PS1_I_MASK) | 1U << irq);
    return counter < COUNTERS;
}

const ts_gs_routine ts_gs_system_routines[] = {
    {"VSync", 0x8003ca68, vsync, 120, TS_GS_NEEDS_CPU, ""},
    {"VSyncCallback", 0x8003ccdc, vsync_callback, 80, TS_GS_NEEDS_CPU, ""},
    {"GetVideoMode", 0x8003d744, get_video_mode, 15, TS_GS_FUNCTION, ""},
    {"SetVideoMode", 0x8003d72c, set_video_mode, 20, TS_GS_FUNCTION, ""},
    {"GetPadBuf", 0x800100c8, get_pad_buf, 500, TS_GS_NEEDS_CPU, ""},
    {"GetRCnt", 0x800430e8, get_rcnt, 30, TS_GS_NEEDS_CPU, ""},
    {"ResetRCnt", 0x80043188, reset_rcnt, 30, TS_GS_NEEDS_CPU, ""},
    {"StartRCnt", 0x80043120, start_rcnt, 40, TS_GS_NEEDS_CPU, ""},
    {0},
};
