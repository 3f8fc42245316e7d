/* The two 48-bit performance counters. They count elapsed time or instructions; their other events
 * are reported and count nothing. */
#include "cpu/sh4/state.h"

#define PMCR1 0xff000084U
#define PMCTR1H 0xff100004U

enum { PMCR_MODE = 0x3f, PMCR_CLK = 0x100, PMCR_CLR = 0x2000, PMCR_RUN = 0xc000 };
enum { MODE_NONE = 0x00, MODE_INSTRUCTIONS = 0x13, MODE_ELAPSED = 0x23 };
enum { COUNTS_PER_CYCLE_WITH_CLK = 12 }; /* 24 a bus cycle */

static uint64_t source_reading(const ts_sh4 *cpu, uint32_t pmcr) {
    if ((pmcr & PMCR_RUN) != PMCR_RUN) {
        return 0;
    }
    switch (pmcr & PMCR_MODE) {
    case MODE_ELAPSED:
        return cpu->sched->now * (pmcr & PMCR_CLK ? COUNTS_PER_CYCLE_WITH_CLK : 1);
    case MODE_INSTRUCTIONS:
        return cpu->cpu.instructions + (cpu->current ? cpu->current->count : 0);
    default:
        return 0;
    }
}

static uint64_t current_count(const ts_sh4 *cpu, const sh4_counter *counter) {
    return counter->count + source_reading(cpu, counter->pmcr) - counter->mark;
}

static void write_pmcr(ts_sh4 *cpu, sh4_counter *counter, uint32_t value) {
    unsigned mode = value & PMCR_MODE;
    counter->count = value & PMCR_CLR ? 0 : current_count(cpu, counter);
    counter->pmcr = (uint16_t)value & ~(uint32_t)PMCR_CLR;
    counter->mark = source_reading(cpu, value);
    if (value & PMCR_RUN && mode != MODE_NONE && mode != MODE_INSTRUCTIONS &&
        mode != MODE_ELAPSED) {
        ts_unemulated(cpu->config.context, "performance counter event 0x%02x", mode);
    }
}

bool ts_sh4_counter_access(ts_sh4 *cpu, uint32_t address, bool write, uint32_t *value) {
    if (address == PMCR1 || address == PMCR1 + 4) {
        sh4_counter *counter = &cpu->modules.counters[(address - PMCR1) / 4];
        if (write) {
            write_pmcr(cpu, counter, *value);
        } else {
            *value = counter->pmcr;
        }
        return true;
    }
    uint32_t offset = address - PMCTR1H;
    if (offset >= 16 || offset % 4) {
        return false;
    }
    uint64_t count = current_count(cpu, &cpu->modules.counters[offset / 8]);
    *value = offset % 8 ? (uint32_t)count : (uint16_t)(count >> 32);
    sh4_limit_steadiness(cpu, 0);
    return true;
}
