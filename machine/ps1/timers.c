/* The three 16-bit timers.
 *
 * Each counts the system clock or a slower source: dots, lines, or eighths of the clock. Timer 0
 * can be gated by the horizontal blank and timer 1 by the vertical one. A timer is brought up to
 * date when it is touched and at each edge of the vertical blank, one stretch of its gate at a
 * time. */
#include "machine/ps1/ps1.h"

enum { MAX_COUNT = 0xffff, WRITABLE_MODE = 0x3ff, PRESCALE = 8 };
enum { VALUE = 0, MODE = 4, TARGET = 8, TIMER_PORTS = 16 };

typedef enum gate_mode {
    GATE_PAUSE_IN_BLANK,
    GATE_RESET,
    GATE_ONLY_IN_BLANK,
    GATE_WAIT_FOR_BLANK,
    GATE_NONE,
} gate_mode;

static bool uses_slow_clock(const ts_ps1_timer *timer) {
    return timer->mode & (timer->index == 2 ? TS_PS1_TIMER_EIGHTH : TS_PS1_TIMER_VIDEO_CLOCK);
}

static ts_ps1_video_clock video_clock(const ts_ps1_timer *timer) {
    return timer->index == 0 ? TS_PS1_CLOCK_DOT : TS_PS1_CLOCK_HBLANK;
}

static uint64_t ticks_at(const ts_ps1_timer *timer, uint64_t time) {
    if (!uses_slow_clock(timer)) {
        return time;
    }
    return timer->index == 2 ? time / PRESCALE
                             : ts_ps1_gpu_ticks(timer->ps1->gpu, video_clock(timer), time);
}

static uint64_t time_of_tick(const ts_ps1_timer *timer, uint64_t tick) {
    if (!uses_slow_clock(timer)) {
        return tick;
    }
    return timer->index == 2 ? tick * PRESCALE
                             : ts_ps1_gpu_tick_time(timer->ps1->gpu, video_clock(timer), tick);
}

static gate_mode gate_of(const ts_ps1_timer *timer) {
    gate_mode gate = (gate_mode)ts_bits(timer->mode, 1, 2);
    bool done = gate == GATE_WAIT_FOR_BLANK && timer->gate_passed;
    return timer->mode & TS_PS1_TIMER_SYNC && !done ? gate : GATE_NONE;
}

/* Timer 2's gate is wired as if it were always in a blank. */
static bool in_blank(const ts_ps1_timer *timer, uint64_t *next_edge) {
    *next_edge = TS_NEVER;
    if (timer->index == 0 && gate_of(timer) != GATE_NONE) {
        return ts_ps1_gpu_in_hblank(timer->ps1->gpu, timer->time, next_edge);
    }
    return timer->index != 1 || timer->ps1->timers_in_vblank;
}

static bool is_running(const ts_ps1_timer *timer, bool blank) {
    gate_mode gate = gate_of(timer);
    return gate != GATE_WAIT_FOR_BLANK &&
           gate != (blank ? GATE_PAUSE_IN_BLANK : GATE_ONLY_IN_BLANK);
}

static void end_blank(ts_ps1_timer *timer) {
    if (gate_of(timer) == GATE_RESET || gate_of(timer) == GATE_ONLY_IN_BLANK) {
        timer->value = 0;
    }
    timer->gate_passed = true;
}

static bool may_interrupt(const ts_ps1_timer *timer) {
    return timer->mode & (TS_PS1_TIMER_IRQ_AT_TARGET | TS_PS1_TIMER_IRQ_AT_MAX) &&
           (timer->mode & TS_PS1_TIMER_IRQ_REPEAT || !timer->has_interrupted);
}

/* The request bit falls for a moment, or in toggle mode changes; its fall is the interrupt. */
static void request_interrupt(ts_ps1_timer *timer) {
    timer->has_interrupted = true;
    if (timer->mode & TS_PS1_TIMER_IRQ_TOGGLE) {
        timer->mode ^= TS_PS1_TIMER_NO_IRQ;
        if (timer->mode & TS_PS1_TIMER_NO_IRQ) {
            return;
        }
    }
    ts_ps1_interrupt(timer->ps1, (ts_ps1_irq)(TS_PS1_IRQ_TIMER0 + timer->index));
}

static void check_marks(ts_ps1_timer *timer) {
    uint16_t enables = 0;
    if (timer->value == MAX_COUNT) {
        timer->mode |= TS_PS1_TIMER_REACHED_MAX;
        enables |= TS_PS1_TIMER_IRQ_AT_MAX;
    }
    if (timer->value == timer->target) {
        timer->mode |= TS_PS1_TIMER_REACHED_TARGET;
        enables |= TS_PS1_TIMER_IRQ_AT_TARGET;
        /* The restart takes cycles of the system clock, so it is over before the next slow tick. */
        if (timer->mode & TS_PS1_TIMER_RESET_AT_TARGET && uses_slow_clock(timer)) {
            timer->value = 0;
        }
    }
    if (timer->mode & enables && may_interrupt(timer)) {
        request_interrupt(timer);
    }
}

static bool restarts_next(const ts_ps1_timer *timer) {
    return timer->value == timer->target && timer->mode & TS_PS1_TIMER_RESET_AT_TARGET &&
           !uses_slow_clock(timer);
}

/* To the target, the top or the wrap. */
static uint32_t ticks_to_mark(const ts_ps1_timer *timer) {
    if (restarts_next(timer) || timer->value == MAX_COUNT) {
        return 1;
    }
    return (uint32_t)((timer->value < timer->target ? timer->target : MAX_COUNT) - timer->value);
}

static void count(ts_ps1_timer *timer, uint64_t ticks) {
    while (ticks > 0) {
        if (timer->mode & TS_PS1_TIMER_RESET_AT_TARGET && timer->value < timer->target) {
            /* Two periods leave even the toggling request bit as it was. */
            uint64_t cycle = 2 * (uint64_t)(timer->target + (uses_slow_clock(timer) ? 0 : 2));
            ticks = cycle && ticks > 2 * cycle ? cycle + ticks % cycle : ticks;
        }
        uint32_t step = ticks_to_mark(timer);
        step = (uint32_t)TS_MIN(ticks, step);
        ticks -= step;
        timer->value = restarts_next(timer)        ? -1
                       : timer->value == MAX_COUNT ? 0
                                                   : timer->value + (int32_t)step;
        check_marks(timer);
    }
}

static void advance(ts_ps1_timer *timer) {
    uint64_t now = timer->ps1->sched->now;
    while (timer->time < now) {
        uint64_t edge;
        bool blank = in_blank(timer, &edge);
        uint64_t end = TS_CLAMP(edge, timer->time + 1, now);
        if (is_running(timer, blank)) {
            uint64_t before = ticks_at(timer, timer->time);
            uint64_t after = ticks_at(timer, end);
            count(timer, after > before ? after - before : 0);
        }
        timer->time = end;
        if (blank && end == edge) {
            end_blank(timer);
        }
    }
}

static void schedule(ts_ps1_timer *timer) {
    uint64_t when = TS_NEVER;
    if (may_interrupt(timer) && is_running(timer, in_blank(timer, &when))) {
        uint64_t mark = time_of_tick(timer, ticks_at(timer, timer->time) + ticks_to_mark(timer));
        when = TS_MIN(when, mark);
    }
    if (when == TS_NEVER) {
        ts_sched_cancel(timer->ps1->sched, &timer->event);
    } else {
        ts_sched_at(timer->ps1->sched, &timer->event, TS_MAX(when, timer->time + 1));
    }
}

static void update(void *user) {
    advance(user);
    schedule(user);
}

void ts_ps1_timers_update(ts_ps1 *ps1) {
    for (unsigned i = 0; i < TS_PS1_TIMER_COUNT; i++) {
        update(&ps1->timers[i]);
    }
}

void ts_ps1_timers_set_vblank(ts_ps1 *ps1, bool in_vblank) {
    ts_ps1_timers_update(ps1);
    ps1->timers_in_vblank = in_vblank;
    if (!in_vblank) {
        end_blank(&ps1->timers[1]);
    }
    schedule(&ps1->timers[1]);
}

static ts_ps1_timer *timer_at(void *user, uint32_t address) {
    return &((ts_ps1 *)user)->timers[(address - TS_PS1_TIMERS) / TIMER_PORTS];
}

static uint32_t read_register(void *user, uint32_t address, unsigned size) {
    ts_ps1_timer *timer = timer_at(user, address);
    uint32_t value = 0;
    advance(timer);
    switch (address % TIMER_PORTS & ~3U) {
    case VALUE:
        value = (uint32_t)TS_MAX(timer->value, 0);
        break;
    case MODE:
        value = timer->mode;
        timer->mode &= ~(TS_PS1_TIMER_REACHED_TARGET | TS_PS1_TIMER_REACHED_MAX);
        break;
    case TARGET:
        value = timer->target;
        break;
    default:
        break;
    }
    return ts_ps1_lane_out(value, address, size);
}

static void write_register(void *user, uint32_t address, uint32_t value, unsigned size) {
    (void)size;
    ts_ps1_timer *timer = timer_at(user, address);
    advance(timer);
    switch (address % TIMER_PORTS) {
    case VALUE:
        timer->value = (uint16_t)value;
        break;
    case MODE:
        timer->mode =
            (timer->mode & ~WRITABLE_MODE) | (value & WRITABLE_MODE) | TS_PS1_TIMER_NO_IRQ;
        timer->value = uses_slow_clock(timer) ? 0 : -1;
        timer->has_interrupted = timer->gate_passed = false;
        break;
    case TARGET:
        timer->target = (uint16_t)value;
        break;
    default:
        break;
    }
    schedule(timer);
}

/* Only a count of lines stands still for long enough to matter. */
static uint64_t steady_until(void *user, uint32_t address) {
    const ts_ps1_timer *timer = timer_at(user, address);
    if (address % TIMER_PORTS != VALUE || timer->index != 1 || !uses_slow_clock(timer)) {
        return 0;
    }
    return time_of_tick(timer, ticks_at(timer, timer->ps1->sched->now) + 1);
}

void ts_ps1_timers_init(ts_ps1 *ps1) {
    for (unsigned i = 0; i < TS_PS1_TIMER_COUNT; i++) {
        ps1->timers[i] = (ts_ps1_timer){.ps1 = ps1, .index = i, .mode = TS_PS1_TIMER_NO_IRQ};
        ts_event_init(&ps1->timers[i].event, update, &ps1->timers[i]);
    }
    ts_ps1_map(ps1, (ts_bus_range){"timers", TS_PS1_TIMERS, TS_PS1_TIMER_COUNT * TIMER_PORTS,
                                   .read = read_register, .write = write_register,
                                   .steady_until = steady_until});
}
