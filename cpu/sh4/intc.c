/* The interrupt controller picks the most urgent of the IRL pins and the modules' requests. All are
 * levels: a request lasts until its source is cleared. */
#include "cpu/sh4/state.h"

enum { INTEVT_IRL = 0x200, INTEVT_STEP = 0x20, HIGHEST_LEVEL = 15 };

static const struct source {
    uint16_t code;
    uint8_t priority_register, shift;
} sources[SH4_INTERRUPT_COUNT] = {
    [SH4_DMTE0] = {0x640, SH4_IPRC, 8}, [SH4_DMTE1] = {0x660, SH4_IPRC, 8},
    [SH4_DMTE2] = {0x680, SH4_IPRC, 8}, [SH4_DMTE3] = {0x6a0, SH4_IPRC, 8},
    [SH4_DMAE] = {0x6c0, SH4_IPRC, 8},  [SH4_TUNI0] = {0x400, SH4_IPRA, 12},
    [SH4_TUNI1] = {0x420, SH4_IPRA, 8}, [SH4_TUNI2] = {0x440, SH4_IPRA, 4},
    [SH4_TXI2] = {0x760, SH4_IPRC, 4},
};

void ts_sh4_intc_update(ts_sh4 *cpu) {
    sh4_intc *intc = &cpu->modules.intc;
    intc->level = intc->irl;
    intc->code = INTEVT_IRL + INTEVT_STEP * (HIGHEST_LEVEL - intc->irl);
    for (unsigned rest = intc->requests; rest; rest &= rest - 1) {
        const struct source *source = &sources[__builtin_ctz(rest)];
        unsigned level = ts_bits(cpu->modules.plain[source->priority_register], source->shift, 4);
        if (level > intc->level) {
            intc->level = level;
            intc->code = source->code;
        }
    }
    if (sh4_interrupt_due(cpu)) {
        ts_sched_yield(cpu->sched);
    }
}

void ts_sh4_intc_request(ts_sh4 *cpu, sh4_interrupt source, bool active) {
    sh4_intc *intc = &cpu->modules.intc;
    if ((intc->requests >> source & 1) != active) {
        intc->requests ^= 1U << source;
        ts_sh4_intc_update(cpu);
    }
}

void ts_sh4_set_irl(ts_sh4 *sh4, unsigned level) {
    sh4->modules.intc.irl = level & HIGHEST_LEVEL;
    ts_sh4_intc_update(sh4);
}
