/* The video signal: fields, lines and dots in guest time.
 *
 * The console is taken to have the crystal that suits the selected standard. Only the edges of the
 * vertical blank are events; lines and dots are counted by division. */
#include "gpu/ps1/internal.h"

enum { TIME_BITS = 16, MIN_BLANK_LINES = 2, MIN_BLANK_CLOCKS = 64 };

typedef struct {
    uint32_t clock_hz;
    uint32_t clocks_per_line;
    uint32_t lines;
    uint32_t interlaced_half_lines;
} video_standard;

/* From psx-spx, "GPU Timings". */
static const video_standard standards[] = {{53693175, 3413, 263, 525}, {53203425, 3406, 314, 625}};
static const uint8_t dot_dividers[] = {10, 8, 5, 4};
enum { DOT_DIVIDER_368 = 7 };

static const video_standard *standard(const ts_ps1_gpu *gpu) {
    return &standards[(gpu->reg.display_mode & DISPLAY_PAL) != 0];
}

int ts_ps1_dot_divider(const ts_ps1_gpu *gpu) {
    uint32_t mode = gpu->reg.display_mode;
    return mode & DISPLAY_368_WIDE ? DOT_DIVIDER_368 : dot_dividers[mode & DISPLAY_WIDTH];
}

area ts_ps1_display_ranges(const ts_ps1_gpu *gpu) {
    uint32_t across = gpu->reg.horizontal_range;
    uint32_t down = gpu->reg.vertical_range;
    const video_standard *s = standard(gpu);
    return area_intersection(area_of((int)ts_bits(across, 0, 12), (int)ts_bits(down, 0, 10),
                                     (int)ts_bits(across, 12, 12), (int)ts_bits(down, 10, 10)),
                             area_of(0, 0, (int)s->clocks_per_line, (int)s->lines));
}

static uint64_t line_period(const ts_ps1_gpu *gpu) {
    const video_standard *s = standard(gpu);
    return ((uint64_t)s->clocks_per_line * TS_PS1_CPU_HZ << TIME_BITS) / s->clock_hz;
}

static uint64_t field_length(const ts_ps1_gpu *gpu) {
    const video_standard *s = standard(gpu);
    bool interlaced = gpu->reg.display_mode & DISPLAY_INTERLACE;
    return line_period(gpu) * (interlaced ? s->interlaced_half_lines : s->lines * 2) / 2;
}

static uint64_t cycle_at_or_after(uint64_t time) {
    return (time + (1 << TIME_BITS) - 1) >> TIME_BITS;
}

static uint64_t ticks_at(const video_clock *clock, uint64_t cycle) {
    uint64_t time = TS_MAX(cycle << TIME_BITS, clock->since);
    return clock->ticks + (time - clock->since) / clock->period;
}

/* Returns whether that is a change. */
static bool set_period(video_clock *clock, uint64_t now, uint64_t period) {
    if (period == clock->period) {
        return false;
    }
    *clock = (video_clock){clock->period ? ticks_at(clock, now) : 0, now << TIME_BITS, period};
    return true;
}

void ts_ps1_video_mode_changed(ts_ps1_gpu *gpu) {
    gpu_video *video = &gpu->video;
    uint64_t now = gpu->base.context->sched.now;
    uint64_t line = line_period(gpu);
    /* A line has a whole number of dots. The odd clocks are dropped, unless they nearly make one.
     */
    uint32_t divider = (uint32_t)ts_ps1_dot_divider(gpu);
    uint32_t dots = (standard(gpu)->clocks_per_line + divider / 4) / divider;
    gpu->base.refresh_hz = (double)TS_PS1_CPU_HZ * (1 << TIME_BITS) / (double)field_length(gpu);
    bool changed = set_period(&video->line, now, line);
    changed |= set_period(&video->dot, now, line / dots);
    if (changed && video->event.pending && gpu->wiring.on_clock_change) {
        gpu->wiring.on_clock_change(gpu->wiring.user);
    }
}

/* All lines outside the vertical display range are blank. The range is read once a field. */
static void begin_field(ts_ps1_gpu *gpu, uint64_t time) {
    gpu_video *video = &gpu->video;
    int most = (int)standard(gpu)->lines - MIN_BLANK_LINES;
    int shown = TS_CLAMP(area_height(ts_ps1_display_ranges(gpu)), 1, most);
    video->field_start = time;
    video->field_length = field_length(gpu);
    video->in_vblank = true;
    uint64_t blank_end = time + video->field_length - (uint64_t)shown * video->line.period;
    ts_sched_at(&gpu->base.context->sched, &video->event, cycle_at_or_after(blank_end));
}

static void on_vblank_edge(void *user) {
    ts_ps1_gpu *gpu = user;
    gpu_video *video = &gpu->video;
    if (video->in_vblank) {
        video->in_vblank = false;
        ts_sched_at(&gpu->base.context->sched, &video->event, ts_ps1_gpu_next_vblank(gpu));
    } else {
        begin_field(gpu, video->field_start + video->field_length);
        if (gpu->reg.display_mode & DISPLAY_INTERLACE) {
            ts_ps1_set_field(gpu, !gpu->reg.field);
        }
    }
    if (gpu->wiring.on_vblank) {
        gpu->wiring.on_vblank(gpu->wiring.user, video->in_vblank);
    }
}

void ts_ps1_start_video(ts_ps1_gpu *gpu) {
    ts_event_init(&gpu->video.event, on_vblank_edge, gpu);
    begin_field(gpu, gpu->base.context->sched.now << TIME_BITS);
}

static const video_clock *clock_of(const ts_ps1_gpu *gpu, ts_ps1_video_clock clock) {
    return clock == TS_PS1_CLOCK_DOT ? &gpu->video.dot : &gpu->video.line;
}

uint64_t ts_ps1_gpu_ticks(const ts_ps1_gpu *gpu, ts_ps1_video_clock clock, uint64_t time) {
    return ticks_at(clock_of(gpu, clock), time);
}

uint64_t ts_ps1_gpu_tick_time(const ts_ps1_gpu *gpu, ts_ps1_video_clock clock, uint64_t ticks) {
    const video_clock *c = clock_of(gpu, clock);
    return cycle_at_or_after(c->since + (TS_MAX(ticks, c->ticks) - c->ticks) * c->period);
}

/* A line begins with its blank, which is all of it outside the horizontal display range. */
bool ts_ps1_gpu_in_hblank(const ts_ps1_gpu *gpu, uint64_t time, uint64_t *next_edge) {
    const video_clock *line = &gpu->video.line;
    int clocks = (int)standard(gpu)->clocks_per_line;
    int blank = clocks - area_width(ts_ps1_display_ranges(gpu));
    blank = TS_CLAMP(blank, MIN_BLANK_CLOCKS, clocks - MIN_BLANK_CLOCKS);
    uint64_t start = line->since + (ticks_at(line, time) - line->ticks) * line->period;
    uint64_t blank_end =
        cycle_at_or_after(start + line->period * (uint64_t)blank / (uint64_t)clocks);
    *next_edge = time < blank_end ? blank_end : cycle_at_or_after(start + line->period);
    return time < blank_end;
}

bool ts_ps1_gpu_in_vblank(const ts_ps1_gpu *gpu) {
    return gpu->video.in_vblank;
}

uint64_t ts_ps1_gpu_next_vblank(const ts_ps1_gpu *gpu) {
    return cycle_at_or_after(gpu->video.field_start + gpu->video.field_length);
}

bool ts_ps1_shows_odd_row(const ts_ps1_gpu *gpu, uint64_t time) {
    if (!gpu->timed || gpu->video.in_vblank) {
        return false;
    }
    if (shows_both_fields(gpu)) {
        return (ts_bits(gpu->reg.display_start, 10, 9) + gpu->reg.field) & 1;
    }
    return ticks_at(&gpu->video.line, time) & 1;
}
