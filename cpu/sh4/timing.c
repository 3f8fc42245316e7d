/* The SH4 issues two instructions a cycle, in order, when they belong to different groups (or both
 * to MT) and their operands are ready. This file follows that through a block. Each block starts
 * with an empty pipeline, so a result that is still under way at an exit costs nothing. */
#include "cpu/sh4/timing.h"

enum { GROUP_CO, GROUP_MT, GROUP_EX, GROUP_LS, GROUP_FE };

typedef struct cost {
    uint8_t group, issue, latency;
    uint8_t fpu_busy, divider_busy; /* cycles until the next FE instruction, or the next division */
} cost;

/* From the SH-4 manual's table of execution cycles, as listed in shared-ptr/sh_insns. "Measured"
 * marks what skmp/shrike4-rtl found on a Dreamcast to differ from it or add to it. */
static const cost costs[] = {
    [TIME_MOVE] = {GROUP_MT, 1, 0, 0, 0},
    [TIME_COMPARE] = {GROUP_MT, 1, 1, 0, 0},
    [TIME_ALU] = {GROUP_EX, 1, 1, 0, 0},
    [TIME_LOAD] = {GROUP_LS, 1, 2, 0, 0},
    [TIME_STORE] = {GROUP_LS, 1, 1, 0, 0},
    [TIME_FMOVE] = {GROUP_LS, 1, 0, 0, 0},
    [TIME_TO_FPUL] = {GROUP_LS, 1, 1, 0, 0},
    [TIME_FROM_FPUL] = {GROUP_LS, 1, 3, 0, 0},
    [TIME_CACHE_OP] = {GROUP_LS, 2, 2, 0, 0},  /* measured */
    [TIME_BRANCH_IF] = {GROUP_MT, 1, 2, 0, 0}, /* measured: the group */
    [TIME_BRANCH] = {GROUP_CO, 1, 2, 0, 0},    /* measured: the group */
    [TIME_JUMP] = {GROUP_CO, 2, 3, 0, 0},
    [TIME_RTE] = {GROUP_CO, 5, 5, 0, 0},
    [TIME_TRAPA] = {GROUP_CO, 7, 7, 0, 0},
    [TIME_MULTIPLY] = {GROUP_CO, 2, 4, 0, 0},
    [TIME_TEST_BYTE] = {GROUP_CO, 3, 3, 0, 0},
    [TIME_MODIFY_BYTE] = {GROUP_CO, 4, 4, 0, 0},
    [TIME_TAS] = {GROUP_CO, 23, 23, 0, 0}, /* measured, with its bus cycles */
    [TIME_FLAG] = {GROUP_CO, 1, 1, 0, 0},
    [TIME_SYSTEM] = {GROUP_CO, 1, 3, 0, 0},
    [TIME_READ_CONTROL] = {GROUP_CO, 2, 2, 0, 0},
    [TIME_WRITE_PR] = {GROUP_CO, 2, 3, 0, 0},
    [TIME_SLOW_CONTROL] = {GROUP_CO, 3, 3, 0, 0},
    [TIME_WRITE_SR] = {GROUP_CO, 5, 5, 0, 0}, /* measured */
    [TIME_WRITE_FPSCR] = {GROUP_CO, 1, 4, 0, 0},
    [TIME_SLEEP] = {GROUP_CO, 4, 4, 0, 0},
    [TIME_FCHG] = {GROUP_FE, 1, 1, 0, 0},
    [TIME_FIPR] = {GROUP_FE, 1, 4, 0, 0},
    [TIME_FTRV] = {GROUP_FE, 1, 6, 5, 0},  /* measured: 5, 5, 6 and 7 for the four results */
    [TIME_FSCA] = {GROUP_FE, 1, 6, 0, 4},  /* measured latency; the rest is an estimate */
    [TIME_FSRRA] = {GROUP_FE, 1, 6, 0, 4}, /* likewise */
    [TIME_FCNV] = {GROUP_FE, 1, 4, 2, 0},
    [TIME_FADD] = {GROUP_FE, 1, 3, 0, 0},
    [TIME_FADD_DOUBLE] = {GROUP_FE, 1, 8, 6, 0},
    [TIME_FDIV] = {GROUP_FE, 1, 12, 0, 11},
    [TIME_FDIV_DOUBLE] = {GROUP_FE, 1, 25, 3, 23},
    [TIME_FSQRT] = {GROUP_FE, 1, 11, 0, 10},
    [TIME_FSQRT_DOUBLE] = {GROUP_FE, 1, 24, 3, 22},
    [TIME_FCMP] = {GROUP_FE, 1, 2, 0, 0},
    [TIME_FCMP_DOUBLE] = {GROUP_CO, 2, 3, 0, 0},
    [TIME_FLOAT] = {GROUP_FE, 1, 3, 0, 0},
    [TIME_FLOAT_DOUBLE] = {GROUP_FE, 1, 4, 2, 0},
};

static bool can_pair(unsigned first, unsigned second) {
    return first != GROUP_CO && second != GROUP_CO && (first != second || first == GROUP_MT);
}

static unsigned latest_ready(const sh4_pipeline *pipeline, uint64_t registers) {
    unsigned latest = 0;
    for (; registers; registers &= registers - 1) {
        latest = TS_MAX(latest, pipeline->ready[__builtin_ctzll(registers)]);
    }
    return latest;
}

static void set_ready(sh4_pipeline *pipeline, uint64_t registers, unsigned cycle) {
    for (; registers; registers &= registers - 1) {
        pipeline->ready[__builtin_ctzll(registers)] = (uint16_t)cycle;
    }
}

void ts_sh4_pipeline_issue(sh4_pipeline *pipeline, sh4_timing timing, const sh4_usage *usage) {
    const cost *c = &costs[timing];
    unsigned cycle = can_pair(pipeline->open_group, c->group) ? pipeline->issued : pipeline->next;
    unsigned operands = latest_ready(pipeline, usage->reads);
    unsigned overwritten = latest_ready(pipeline, usage->writes);
    cycle = TS_MAX(cycle, operands);
    if (overwritten > cycle + c->latency) { /* results arrive in order */
        cycle = overwritten - c->latency;
    }
    if (c->group == GROUP_FE) {
        cycle = TS_MAX(cycle, pipeline->fpu_free);
        if (c->divider_busy) {
            cycle = TS_MAX(cycle, pipeline->divider_free);
            pipeline->divider_free = cycle + c->divider_busy;
        }
        pipeline->fpu_free = cycle + c->fpu_busy;
    }

    bool paired = cycle < pipeline->next;
    pipeline->open_group = paired || c->issue > 1 ? GROUP_CO : c->group;
    pipeline->issued = cycle;
    pipeline->next = cycle + c->issue;
    pipeline->result = cycle + c->latency;
    set_ready(pipeline, usage->steps, cycle + 1);
    set_ready(pipeline, usage->writes, pipeline->result);
}
