/* The status register, exceptions and interrupts, and the interpreter's operations on them. */
#include <stdio.h>

#include "cpu/sh4/state.h"

enum { VECTOR_GENERAL = 0x100, VECTOR_TLB_MISS = 0x400, VECTOR_INTERRUPT = 0x600 };
enum { BANKED_REGISTERS = 8 };

uint32_t ts_sh4_read_sr(const ts_sh4 *cpu) {
    const uint32_t *r = cpu->reg;
    return r[TS_SH4_SR] | r[SH4_T] | r[SH4_Q] * SR_Q | r[SH4_M] * SR_M;
}

void ts_sh4_write_sr(ts_sh4 *cpu, uint32_t value) {
    uint32_t *r = cpu->reg;
    if (sh4_uses_bank_1(value) != sh4_uses_bank_1(r[TS_SH4_SR])) {
        uint32_t held[BANKED_REGISTERS];
        memcpy(held, r, sizeof held);
        memcpy(r, r + TS_SH4_R0_BANK, sizeof held);
        memcpy(r + TS_SH4_R0_BANK, held, sizeof held);
    }
    if (r[TS_SH4_SR] & ~value & SR_MD) {
        ts_sh4_drop_shortcuts(cpu); /* they may lead where user mode must not go */
    }
    r[TS_SH4_SR] = value & SR_WRITABLE & ~(SR_T | SR_Q | SR_M);
    r[SH4_T] = value & SR_T;
    r[SH4_Q] = (value & SR_Q) != 0;
    r[SH4_M] = (value & SR_M) != 0;
    if (sh4_interrupt_due(cpu)) {
        ts_sched_yield(cpu->sched);
    }
}

static bool has_handler(ts_sh4 *cpu, uint32_t vector) {
    uint32_t address = cpu->reg[TS_SH4_VBR] + vector;
    uint16_t opcode;
    return ts_sh4_find_trap(cpu, address) ||
           (address % 2 == 0 && ts_sh4_fetch(cpu, address, address, &opcode) && opcode != 0);
}

static void enter_handler(ts_sh4 *cpu, uint32_t vector, uint32_t return_address) {
    uint32_t *r = cpu->reg;
    r[TS_SH4_SPC] = return_address;
    r[TS_SH4_SSR] = ts_sh4_read_sr(cpu);
    r[TS_SH4_SGR] = r[TS_SH4_SP];
    r[TS_SH4_PC] = r[TS_SH4_VBR] + vector;
    cpu->sleeping = cpu->spinning = false;
    ts_sh4_write_sr(cpu, r[TS_SH4_SSR] | SR_MD | SR_RB | SR_BL);
}

bool ts_sh4_fault(ts_sh4 *sh4, uint32_t *pc, char *text, size_t size) {
    static const struct {
        uint32_t code;
        const char *name;
    } names[] = {
        {EXPEVT_TLB_MISS_READ, "TLB miss reading"},
        {EXPEVT_TLB_MISS_WRITE, "TLB miss writing"},
        {EXPEVT_FIRST_WRITE, "initial page write to"},
        {EXPEVT_PROTECTION_READ, "protection violation reading"},
        {EXPEVT_PROTECTION_WRITE, "protection violation writing"},
        {EXPEVT_ADDRESS_READ, "address error reading"},
        {EXPEVT_ADDRESS_WRITE, "address error writing"},
        {EXPEVT_FPU, "FPU exception"},
        {EXPEVT_TRAPA, "TRAPA"},
        {EXPEVT_ILLEGAL, "illegal instruction"},
        {EXPEVT_SLOT_ILLEGAL, "illegal instruction in a delay slot"},
        {EXPEVT_FPU_DISABLED, "FPU instruction while SR.FD is set"},
        {EXPEVT_SLOT_FPU_DISABLED, "FPU instruction in a delay slot while SR.FD is set"},
    };
    uint32_t code = sh4->fault.code;
    if (!code) {
        return false;
    }
    size_t i = 0;
    while (i + 1 < TS_COUNT(names) && names[i].code != code) {
        i++;
    }
    if (code <= EXPEVT_ADDRESS_WRITE) {
        snprintf(text, size, "%s 0x%08x", names[i].name, sh4->fault.address);
    } else {
        snprintf(text, size, "%s", names[i].name);
    }
    *pc = sh4->fault.pc;
    return true;
}

void ts_sh4_exception(ts_sh4 *cpu, uint32_t code, uint32_t pc) {
    uint32_t vector = code <= EXPEVT_TLB_MISS_WRITE ? VECTOR_TLB_MISS : VECTOR_GENERAL;
    bool blocked = cpu->reg[TS_SH4_SR] & SR_BL;
    cpu->modules.plain[SH4_EXPEVT] = code;
    cpu->fault.code = code;
    cpu->fault.pc = pc;
    cpu->fault.address = cpu->modules.plain[SH4_TEA];
    if (blocked || !has_handler(cpu, vector)) {
        char cause[64];
        ts_sh4_fault(cpu, &pc, cause, sizeof cause);
        cpu->reg[TS_SH4_PC] = pc;
        ts_guest_crash(cpu->config.context, pc, "%s, %s", cause,
                       blocked ? "with exceptions blocked by SR.BL" : "with no exception handler");
    } else if (code == EXPEVT_TRAPA) {
        cpu->fault.code = 0; /* a call, not a fault */
        enter_handler(cpu, vector, pc + 2);
    } else {
        enter_handler(cpu, vector, pc);
        sh4_stall(cpu, SH4_CYCLES_EXCEPTION);
    }
}

bool ts_sh4_raise(ts_sh4 *cpu, const sh4_op *op, uint32_t code) {
    ts_sh4_exception(cpu, code, op->flags & OP_IN_SLOT ? op->pc - 2 : op->pc);
    return false;
}

void ts_sh4_take_interrupt(ts_sh4 *cpu) {
    uint32_t pc = cpu->reg[TS_SH4_PC];
    uint32_t code = cpu->modules.intc.code;
    cpu->modules.plain[SH4_INTEVT] = code;
    if (!has_handler(cpu, VECTOR_INTERRUPT)) {
        ts_guest_crash(cpu->config.context, pc, "interrupt 0x%03x, with no interrupt handler",
                       code);
        return;
    }
    enter_handler(cpu, VECTOR_INTERRUPT, cpu->sleeping ? pc + 2 : pc);
    sh4_stall(cpu, SH4_CYCLES_EXCEPTION);
}

static bool leave(ts_sh4 *cpu, const sh4_op *op, uint32_t pc) {
    cpu->reg[TS_SH4_PC] = pc;
    if (op->flags & OP_SPINS) {
        cpu->spinning = cpu->untried_turns == 0;
        cpu->untried_turns -= !cpu->spinning;
    }
    return false;
}

static bool exit_always(ts_sh4 *cpu, const sh4_op *op) {
    return leave(cpu, op, sh4_source(cpu, op));
}

static bool exit_if_set(ts_sh4 *cpu, const sh4_op *op) {
    return !cpu->reg[op->src] || leave(cpu, op, op->imm);
}

static bool exit_if_clear(ts_sh4 *cpu, const sh4_op *op) {
    return cpu->reg[op->src] || leave(cpu, op, op->imm);
}

static bool read_sr(ts_sh4 *cpu, const sh4_op *op) {
    cpu->reg[op->dst] = ts_sh4_read_sr(cpu);
    return true;
}

static bool write_sr(ts_sh4 *cpu, const sh4_op *op) {
    ts_sh4_write_sr(cpu, cpu->reg[op->src]);
    return true;
}

static bool rte(ts_sh4 *cpu, const sh4_op *op) {
    cpu->fault.code = 0;
    return write_sr(cpu, op);
}

static bool trapa(ts_sh4 *cpu, const sh4_op *op) {
    cpu->modules.plain[SH4_TRA] = op->imm << 2;
    return ts_sh4_raise(cpu, op, EXPEVT_TRAPA);
}

/* The PC stays on the instruction until an interrupt comes. In a delay slot it does nothing,
 * as if one came at once. */
static bool go_to_sleep(ts_sh4 *cpu, const sh4_op *op) {
    cpu->sleeping = !(op->flags & OP_IN_SLOT);
    return !cpu->sleeping || leave(cpu, op, op->pc);
}

static bool ldtlb(ts_sh4 *cpu, const sh4_op *op) {
    (void)op;
    ts_sh4_load_tlb(cpu);
    return true;
}

static bool raise_always(ts_sh4 *cpu, const sh4_op *op) {
    return ts_sh4_raise(cpu, op, op->imm);
}

sh4_handler *ts_sh4_control_handler(const sh4_op *op) {
    static sh4_handler *const handlers[OP_KIND_COUNT] = {
        [OP_EXIT] = exit_always,
        [OP_EXIT_IF_SET] = exit_if_set,
        [OP_EXIT_IF_CLEAR] = exit_if_clear,
        [OP_READ_SR] = read_sr,
        [OP_WRITE_SR] = write_sr,
        [OP_RTE] = rte,
        [OP_TRAPA] = trapa,
        [OP_SLEEP] = go_to_sleep,
        [OP_LDTLB] = ldtlb,
        [OP_RAISE] = raise_always,
    };
    return handlers[op->kind];
}
