/* Makes the chip, and shows its registers to the machine and the debuggers. */
#include <stdlib.h>

#include "cpu/sh4/instructions.h"
#include "cpu/sh4/recompiler.h"

#define RESET_PC 0xa0000000U
enum { HOT_RUNS = 6 };

/* GDB's order. It lists both banks of R0 to R7 by number, besides those in force. */
enum {
    GDB_PC = 16,
    GDB_FR0 = 25,
    GDB_SSR = 41,
    GDB_BANK_0 = 43,
    GDB_BANK_1 = 51,
    GDB_REGISTERS = 59
};

static const char *const register_names[GDB_REGISTERS] = {
    "r0",    "r1",   "r2",   "r3",   "r4",   "r5",   "r6",   "r7",   "r8",   "r9",   "r10",  "r11",
    "r12",   "r13",  "r14",  "r15",  "pc",   "pr",   "gbr",  "vbr",  "mach", "macl", "sr",   "fpul",
    "fpscr", "fr0",  "fr1",  "fr2",  "fr3",  "fr4",  "fr5",  "fr6",  "fr7",  "fr8",  "fr9",  "fr10",
    "fr11",  "fr12", "fr13", "fr14", "fr15", "ssr",  "spc",  "r0b0", "r1b0", "r2b0", "r3b0", "r4b0",
    "r5b0",  "r6b0", "r7b0", "r0b1", "r1b1", "r2b1", "r3b1", "r4b1", "r5b1", "r6b1", "r7b1",
};

static unsigned from_gdb(const ts_sh4 *cpu, unsigned index) {
    static const uint8_t system[] = {TS_SH4_PC,   TS_SH4_PR, TS_SH4_GBR,  TS_SH4_VBR,  TS_SH4_MACH,
                                     TS_SH4_MACL, TS_SH4_SR, TS_SH4_FPUL, TS_SH4_FPSCR};
    if (index < GDB_FR0) {
        return index < GDB_PC ? index : system[index - GDB_PC];
    }
    if (index < GDB_BANK_0) {
        return index < GDB_SSR ? TS_SH4_FR0 + index - GDB_FR0 : TS_SH4_SSR + index - GDB_SSR;
    }
    bool in_force = (index >= GDB_BANK_1) == sh4_uses_bank_1(cpu->reg[TS_SH4_SR]);
    return (in_force ? TS_SH4_R0 : TS_SH4_R0_BANK) + (index - GDB_BANK_0) % 8;
}

static bool is_public(unsigned index) {
    return index <= TS_SH4_FPSCR || (index >= TS_SH4_R0_BANK && index <= TS_SH4_PC);
}

uint32_t ts_sh4_get(ts_sh4 *sh4, unsigned index) {
    switch (index) {
    case TS_SH4_SR:
        return ts_sh4_read_sr(sh4);
    case TS_SH4_FPSCR:
        return ts_sh4_read_fpscr(sh4);
    case TS_SH4_PC:
        return sh4->current ? sh4->current->pc : sh4->reg[TS_SH4_PC];
    default:
        return is_public(index) ? sh4->reg[index] : 0;
    }
}

void ts_sh4_set(ts_sh4 *sh4, unsigned index, uint32_t value) {
    if (index == TS_SH4_SR) {
        ts_sh4_write_sr(sh4, value);
    } else if (index == TS_SH4_FPSCR) {
        ts_sh4_write_fpscr(sh4, value);
    } else if (is_public(index)) {
        sh4->sleeping &= index != TS_SH4_PC || value == sh4->reg[index];
        sh4->reg[index] = value;
    }
    sh4->spinning = false;
}

static uint32_t get_register(ts_cpu *base, unsigned index) {
    ts_sh4 *cpu = (ts_sh4 *)base;
    return index < GDB_REGISTERS ? ts_sh4_get(cpu, from_gdb(cpu, index)) : 0;
}

static void set_register(ts_cpu *base, unsigned index, uint32_t value) {
    ts_sh4 *cpu = (ts_sh4 *)base;
    if (index < GDB_REGISTERS) {
        ts_sh4_set(cpu, from_gdb(cpu, index), value);
    }
}

static const ts_cpu_class sh4_class = {
    .architecture = "sh4",
    .register_names = register_names,
    .register_count = GDB_REGISTERS,
    .report_count = GDB_FR0,
    .pc_register = GDB_PC,
    .run = ts_sh4_run,
    .step = ts_sh4_step,
    .get_register = get_register,
    .set_register = set_register,
    .disassemble = ts_sh4_disassemble,
};

ts_sh4 *ts_sh4_create(const ts_sh4_config *config, ts_error *error) {
    ts_sh4 *cpu = calloc(1, sizeof *cpu);
    if (!cpu || !ts_sh4_blocks_create(cpu)) {
        ts_sh4_destroy(cpu);
        ts_fail_memory(error);
        return NULL;
    }
    cpu->cpu.class = &sh4_class;
    cpu->config = *config;
    cpu->sched = &config->context->sched;
    cpu->hot_runs = HOT_RUNS;
    ts_sh4_drop_shortcuts(cpu);
    ts_sh4_onchip_reset(cpu);
    ts_sh4_write_sr(cpu, SR_MD | SR_RB | SR_BL | SR_IMASK);
    ts_sh4_write_fpscr(cpu, FPSCR_DN | FPSCR_RM_ZERO);
    cpu->reg[TS_SH4_PC] = RESET_PC;
    if (!config->context->options.interpret) {
        cpu->recompiler = ts_sh4_recompiler_create(cpu);
    }
    return cpu;
}

void ts_sh4_destroy(ts_sh4 *sh4) {
    if (!sh4) {
        return;
    }
    if (sh4->sched) {
        ts_sched_cancel(sh4->sched, &sh4->modules.tmu.underflow);
        ts_sched_cancel(sh4->sched, &sh4->modules.dmac.progress);
    }
    ts_sh4_blocks_destroy(sh4);
    ts_sh4_recompiler_destroy(sh4->recompiler);
    free(sh4->traps.items);
    free(sh4);
}

ts_cpu *ts_sh4_cpu(ts_sh4 *sh4) {
    return &sh4->cpu;
}
