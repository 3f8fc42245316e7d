/* The routines that all generated blocks share: the ways in and out, and the calls to C. Generated
 * code runs with the stack as a function finds it, so a routine that it calls has an aligned one.
 */
#include "cpu/r3000/recompiler.h"

enum { RAISED = INT32_MIN }; /* further behind than HOST_NOW can be */

/* Runs one op for generated code. `lag` holds the cycles that HOST_NOW lacks before the op, and in
 * its low half those that it is to lack after. Returns the new HOST_NOW, or RAISED
 * with the state complete. */
static uint64_t call_interpreter(recompiler *r, uint32_t which, uint32_t lag, uint64_t now) {
    ts_r3000 *cpu = r->cpu;
    const ts_r3000_block *block = r->units[which >> OP_INDEX_BITS].block;
    unsigned index = ts_bits(which, 0, OP_INDEX_BITS);
    const ts_mips_op *op = &block->ops[index];
    cpu->sched->now = now + (lag >> 16);
    cpu->regs.pc = block->pc + index * 4;
    cpu->pipeline.in_slot = index && mips_is_branch(op - 1);
    if (cpu->pipeline.in_slot) {
        cpu->pipeline.taken |= always_branches(op - 1);
        if (op[-1].action != MIPS_JR) {
            cpu->pipeline.target = mips_target(op - 1, cpu->regs.pc);
        }
    }
    if (!ts_r3000_execute(cpu, op)) {
        cpu->base.instructions += index;
        return (uint64_t)RAISED;
    }
    ts_r3000_land_load(cpu);
    cpu->base.instructions--;
    cpu->limit = TS_MIN(cpu->limit, cpu->sched->deadline);
    return cpu->sched->now - (lag & UINT16_MAX);
}

static void move_registers(ts_x64 *x, bool to_host, bool volatile_only) {
    const ts_x64_rm count = x64_reg(HOST_INSTRUCTIONS), stored = CPU_FIELD(base.instructions);
    ts_x64_mov(x, 8, to_host ? count : stored, to_host ? stored : count);
    for (int reg = 1; reg < 32; reg++) {
        ts_x64_rm host = ts_r3000_home((unsigned)reg);
        ts_x64_rm memory = x64_mem(HOST_CPU, CPU_OFFSET(regs.gpr) + reg * 4);
        bool preserved = host.base == X64_RBX || host.base >= X64_R12;
        if (!host.memory && !(volatile_only && preserved)) {
            ts_x64_mov(x, 4, to_host ? host : memory, to_host ? memory : host);
        }
    }
}

/* Returns the place from which it only returns, with the guest's state already stored. */
static uint32_t emit_enter_and_leave(recompiler *r) {
    static const uint8_t saved[] = {X64_RBX, X64_RBP, X64_R12, X64_R13, X64_R14, X64_R15};
    const ts_x64_rm now = x64_mem(X64_RCX, offsetof(ts_sched, now));
    ts_x64 *x = &r->hot;

    ts_x64_mov(x, 4, CPU_FIELD(regs.pc), EAX); /* INDIRECT_MISS */
    ts_x64_mov_imm(x, 4, EAX, (uint32_t)NO_EXIT);
    r->routines.leave = x->at;
    move_registers(x, false, false);
    ts_x64_mov(x, 8, ECX, CPU_FIELD(sched));
    ts_x64_mov(x, 8, now, x64_reg(HOST_NOW));
    uint32_t unwind = x->at;
    for (size_t i = TS_COUNT(saved); i > 0; i--) {
        ts_x64_pop(x, saved[i - 1]);
    }
    ts_x64_byte(x, X64_RET);

    r->routines.enter = x->at;
    for (size_t i = 0; i < TS_COUNT(saved); i++) {
        ts_x64_push(x, saved[i]);
    }
    ts_x64_op(x, 8, X64_OP_LEA, HOST_CPU, x64_mem(X64_RDI, CPU_BIAS));
    ts_x64_mov(x, 8, EAX, x64_reg(X64_RSI));
    ts_x64_mov(x, 8, x64_reg(HOST_RAM), CPU_FIELD(ram));
    ts_x64_mov(x, 8, ECX, CPU_FIELD(sched));
    ts_x64_mov(x, 8, x64_reg(HOST_NOW), now);
    move_registers(x, true, false);
    ts_x64_jump_indirect(x, EAX);
    return unwind;
}

void ts_r3000_emit_routines(recompiler *r) {
    ts_x64 *x = &r->hot;
    uint32_t unwind = emit_enter_and_leave(r);

    r->routines.interpret = x->at;
    move_registers(x, false, false);
    ts_x64_mov_imm64(x, X64_RDI, (uintptr_t)r);
    ts_x64_mov(x, 4, x64_reg(X64_RSI), EAX);
    ts_x64_mov(x, 8, ECX, x64_reg(HOST_NOW));
    ts_x64_call_host(x, (ts_x64_function *)call_interpreter);
    ts_x64_alu_imm(x, 8, X64_CMP, EAX, (uint32_t)RAISED);
    uint32_t raised = ts_x64_jump(x, X64_E, 0);
    ts_x64_mov(x, 8, x64_reg(HOST_NOW), EAX);
    move_registers(x, true, false);
    ts_x64_byte(x, X64_RET);
    ts_x64_land(x, raised);
    ts_x64_pop(x, X64_RAX);
    ts_x64_mov_imm(x, 4, EAX, (uint32_t)NO_EXIT);
    ts_x64_jump(x, X64_ALWAYS, unwind);

    r->routines.call_gte = x->at;
    move_registers(x, false, true);
    ts_x64_op(x, 8, X64_OP_LEA, X64_RDI, CPU_FIELD(regs.gte));
    ts_x64_mov(x, 4, x64_reg(X64_RSI), EDX);
    ts_x64_mov(x, 4, EDX, ECX);
    ts_x64_call_indirect(x, EAX);
    move_registers(x, true, true);
    ts_x64_byte(x, X64_RET);
    r->routines_end = x->at;
}
