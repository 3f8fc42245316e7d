/* The timer unit: three 32-bit counters that count down on a fraction of the peripheral clock and
 * reload from TCOR. They are brought up to date when looked at; only an underflow that will
 * interrupt needs an event. */
#include "cpu/sh4/state.h"

#define TSTR 0xffd80004U
#define TCOR0 0xffd80008U

enum { TCOR = 0, TCNT = 4, TCR = 8, TIMER_STRIDE = 12 };
enum { TCR_TPSC = 0x7, TCR_UNIE = 0x20, TCR_SETTINGS = 0xff, TCR_UNF = 0x100 };
enum { SLOWEST_PRESCALER = 4 }; /* those above it count the RTC or a pin */

static bool is_counting(const sh4_tmu *tmu, unsigned index) {
    return tmu->tstr >> index & 1 && (tmu->timers[index].tcr & TCR_TPSC) <= SLOWEST_PRESCALER;
}

/* The base-2 logarithm of the CPU cycles in a count, which takes 4, 16, ... peripheral cycles. */
static unsigned count_shift(const struct sh4_timer *timer) {
    return (unsigned)__builtin_ctz(SH4_CYCLES_PER_PCLK) + 2 + 2 * (timer->tcr & TCR_TPSC);
}

/* When the timer will have counted `counts` more. */
static uint64_t time_after(const sh4_tmu *tmu, unsigned index, uint64_t counts) {
    unsigned shift = count_shift(&tmu->timers[index]);
    return is_counting(tmu, index) ? ((tmu->counted_until >> shift) + counts) << shift : TS_NEVER;
}

static uint64_t flag_time(const sh4_tmu *tmu, unsigned index) {
    const struct sh4_timer *timer = &tmu->timers[index];
    return timer->tcr & TCR_UNF ? TS_NEVER : time_after(tmu, index, (uint64_t)timer->tcnt + 1);
}

static void catch_up(sh4_tmu *tmu, uint64_t now) {
    for (unsigned i = 0; i < SH4_TIMERS; i++) {
        struct sh4_timer *timer = &tmu->timers[i];
        unsigned shift = count_shift(timer);
        uint64_t counts = is_counting(tmu, i) ? (now >> shift) - (tmu->counted_until >> shift) : 0;
        if (counts > timer->tcnt) {
            counts = (counts - timer->tcnt - 1) % ((uint64_t)timer->tcor + 1);
            timer->tcnt = timer->tcor;
            timer->tcr |= TCR_UNF;
        }
        timer->tcnt -= (uint32_t)counts;
    }
    tmu->counted_until = now;
}

static void update_interrupts(ts_sh4 *cpu) {
    sh4_tmu *tmu = &cpu->modules.tmu;
    uint64_t next = TS_NEVER;
    for (unsigned i = 0; i < SH4_TIMERS; i++) {
        uint32_t tcr = tmu->timers[i].tcr;
        ts_sh4_intc_request(cpu, SH4_TUNI0 + i, tcr & TCR_UNIE && tcr & TCR_UNF);
        uint64_t when = tcr & TCR_UNIE ? flag_time(tmu, i) : TS_NEVER;
        next = TS_MIN(next, when);
    }
    if (next == TS_NEVER) {
        ts_sched_cancel(cpu->sched, &tmu->underflow);
    } else {
        ts_sched_at(cpu->sched, &tmu->underflow, next);
    }
}

static void on_underflow(void *user) {
    ts_sh4 *cpu = user;
    catch_up(&cpu->modules.tmu, cpu->sched->now);
    update_interrupts(cpu);
}

static uint32_t read_timer(ts_sh4 *cpu, unsigned index, unsigned offset) {
    const sh4_tmu *tmu = &cpu->modules.tmu;
    const struct sh4_timer *timer = &tmu->timers[index];
    if (offset == TCOR) {
        return timer->tcor;
    }
    sh4_limit_steadiness(cpu, offset == TCNT ? time_after(tmu, index, 1) : flag_time(tmu, index));
    return offset == TCNT ? timer->tcnt : timer->tcr;
}

static void write_timer(ts_sh4 *cpu, struct sh4_timer *timer, unsigned offset, uint32_t value) {
    if (offset == TCOR) {
        timer->tcor = value;
    } else if (offset == TCNT) {
        timer->tcnt = value;
    } else {
        timer->tcr = (value & TCR_SETTINGS) | (timer->tcr & value & TCR_UNF);
        if ((value & TCR_TPSC) > SLOWEST_PRESCALER) {
            ts_unemulated(cpu->config.context, "a TMU clock from the RTC or the TCLK pin");
        }
    }
}

bool ts_sh4_tmu_access(ts_sh4 *cpu, uint32_t address, bool write, uint32_t *value) {
    sh4_tmu *tmu = &cpu->modules.tmu;
    unsigned index = (address - TCOR0) / TIMER_STRIDE;
    unsigned offset = (address - TCOR0) % TIMER_STRIDE;
    if (address != TSTR && (index >= SH4_TIMERS || offset % 4)) {
        return false;
    }
    catch_up(tmu, cpu->sched->now);
    if (!write) {
        *value = address == TSTR ? tmu->tstr : read_timer(cpu, index, offset);
        return true;
    }
    if (address == TSTR) {
        tmu->tstr = ts_bits(*value, 0, SH4_TIMERS);
    } else {
        write_timer(cpu, &tmu->timers[index], offset, *value);
    }
    update_interrupts(cpu);
    return true;
}

void ts_sh4_tmu_reset(ts_sh4 *cpu) {
    sh4_tmu *tmu = &cpu->modules.tmu;
    for (unsigned i = 0; i < SH4_TIMERS; i++) {
        tmu->timers[i].tcor = tmu->timers[i].tcnt = UINT32_MAX;
    }
    ts_event_init(&tmu->underflow, on_underflow, cpu);
}
