/* Host code for loads and stores. One test admits an aligned address in cached RAM. Cold code then
 * turns a scratchpad address into an offset from RAM and rejoins; the rest is interpreted. */
#include "cpu/r3000/recompiler.h"

static bool is_partial(const ts_mips_op *op) {
    return op->action == MIPS_LWL || op->action == MIPS_LWR || op->action == MIPS_SWL ||
           op->action == MIPS_SWR;
}

static void effective_address(ts_x64 *x, ts_x64_reg to, const ts_mips_op *op) {
    ts_x64_rm base = ts_r3000_home(op->rs);
    if (base.memory) {
        ts_x64_mov(x, 4, x64_reg(to), base);
        base = x64_reg(to);
    }
    if (op->imm || base.base != to) {
        ts_x64_op(x, 4, X64_OP_LEA, to, x64_mem(base.base, (int32_t)op->imm));
    }
}

/* LWL, LWR, SWL and SWR shift one word over a part of another. Rotating the kept word the other way
 * first lets one shift both place the new bytes and mask the old. */
static void merge(ts_x64 *x, const ts_mips_op *op, ts_x64_rm kept, ts_x64_rm source) {
    bool left = op->action == MIPS_LWL || op->action == MIPS_SWR;
    effective_address(x, X64_RCX, op);
    if (op->action == MIPS_LWL || op->action == MIPS_SWL) {
        ts_x64_unary(x, 4, X64_NOT, ECX);
    }
    ts_x64_shift(x, 4, X64_SHL, ECX, 3);
    ts_x64_mov(x, 4, EDX, kept);
    ts_x64_shift(x, 4, left ? X64_ROR : X64_ROL, EDX, X64_BY_CL);
    ts_x64_alu(x, 4, X64_XOR, EDX, source);
    ts_x64_shift(x, 4, left ? X64_SHL : X64_SHR, EDX, X64_BY_CL);
    ts_x64_alu(x, 4, X64_XOR, kept, EDX);
}

static void load(ts_r3000_translation *t, const ts_mips_op *op, ts_x64_rm memory) {
    ts_x64_rm to = ts_r3000_home(op->dest), work = r3000_work_register(to);
    if (op->action == MIPS_LWC2) {
        ts_r3000_translate_gte_write(t, op->cop, memory);
    } else if (op->dest && is_partial(op)) {
        merge(t->hot, op, to, memory);
    } else if (op->dest) {
        bool is_signed = op->action == MIPS_LB || op->action == MIPS_LH;
        ts_x64_extend(t->hot, work.base, memory, op->size, is_signed);
        ts_x64_mov(t->hot, 4, to, work);
    }
}

static void store(ts_r3000_translation *t, const ts_mips_op *op, ts_x64_rm memory) {
    ts_x64_rm value = op->action == MIPS_SWC2 ? r3000_gte_register(op->cop) : ts_r3000_home(op->rt);
    if (is_partial(op)) {
        merge(t->hot, op, memory, value);
        return;
    }
    if (value.memory) {
        ts_x64_mov(t->hot, 4, EDX, value);
        value = EDX;
    }
    ts_x64_mov(t->hot, op->size, memory, value);
}

/* With the RAM offset in EAX: leaves for `detour` if the word is code, else records its origin. */
static void guard_store(ts_r3000_translation *t, uint32_t detour) {
    ts_x64 *x = t->hot;
    ts_x64_mov(x, 4, EDX, EAX);
    ts_x64_shift(x, 4, X64_SHR, EDX, 2);
    ts_x64_alu_imm(x, 1, X64_CMP, x64_indexed(HOST_CPU, X64_RDX, 1, CPU_OFFSET(code_map)), 0);
    ts_x64_jump(x, X64_NE, detour);
    if (t->cpu->origins) {
        ts_x64_mov(x, 8, ECX, CPU_FIELD(origins));
        ts_x64_mov_imm(x, 4, x64_indexed(X64_RCX, X64_RDX, 4, 0), t->block->pc + t->index * 4);
    }
}

/* Cold code for an address in EAX that is not RAM. */
static void try_scratchpad(ts_r3000_translation *t, const ts_mips_op *op, uint32_t ram_cycles,
                           uint32_t access, uint32_t detour) {
    const uint32_t inside = TS_R3000_SCRATCHPAD_SIZE - 1;
    ts_x64 *x = t->cold;
    ts_x64_alu_imm(x, 4, X64_XOR, EAX, TS_R3000_SCRATCHPAD_BASE);
    ts_x64_test_imm(x, 4, EAX, ~(R3000_KSEG0 | inside) | (op->size - 1U));
    ts_x64_jump(x, X64_NE, detour);
    ts_x64_alu_imm(x, 4, X64_AND, EAX, is_partial(op) ? inside & ~3U : inside);
    ts_x64_alu(x, 8, X64_ADD, EAX, CPU_FIELD(scratchpad));
    ts_x64_alu(x, 8, X64_SUB, EAX, x64_reg(HOST_RAM));
    if (ram_cycles) {
        ts_x64_alu_imm(x, 8, X64_SUB, x64_reg(HOST_NOW), ram_cycles);
    }
    ts_x64_jump(x, X64_ALWAYS, access);
}

static bool has_short_cut(const ts_r3000_translation *t, const ts_mips_op *op) {
    if (r3000_is_known(t, op->rs)) {
        uint32_t address = t->constant[op->rs] + op->imm;
        if (address % op->size ||
            (address & R3000_NOT_CACHED_RAM && !r3000_is_scratchpad(address))) {
            return false;
        }
    }
    return op->action == MIPS_LWC2   ? ts_gte_write_kind_of(op->cop) != TS_GTE_WRITE_SPECIAL
           : op->action == MIPS_SWC2 ? ts_gte_reads_directly(op->cop)
                                     : true;
}

void ts_r3000_translate_access(ts_r3000_translation *t, const ts_mips_op *op) {
    if (!has_short_cut(t, op)) {
        ts_r3000_translate_call_out(t, t->hot);
        return;
    }
    if (op->action == MIPS_SWC2) {
        ts_r3000_translate_gte_wait(t);
    }
    uint32_t ram_cycles = op->stall + (mips_is_load(op) ? R3000_RAM_READ_CYCLES : 0U);
    uint32_t mask = is_partial(op) ? R3000_RAM_MASK & ~3U : R3000_RAM_MASK;
    uint32_t address = t->constant[op->rs] + op->imm;
    t->cycles += ram_cycles;
    if (mips_is_load(op) && r3000_is_known(t, op->rs) && r3000_is_ram(address)) {
        load(t, op, x64_mem(HOST_RAM, (int32_t)(address & mask)));
        return;
    }

    uint32_t detour = t->cold->at;
    ts_r3000_translate_call_out(t, t->cold);
    uint32_t rejoin = ts_x64_jump(t->cold, X64_ALWAYS, 0);

    effective_address(t->hot, X64_RAX, op);
    ts_x64_test_imm(t->hot, 4, EAX, R3000_NOT_CACHED_RAM | (op->size - 1U));
    ts_x64_jump(t->hot, X64_NE, t->cold->at);
    ts_x64_alu_imm(t->hot, 4, X64_AND, EAX, mask);
    if (mips_is_store(op)) {
        guard_store(t, detour);
    }
    try_scratchpad(t, op, ram_cycles, t->hot->at, detour);
    (mips_is_store(op) ? store : load)(t, op, x64_indexed(HOST_RAM, X64_RAX, 1, 0));
    ts_x64_land(t->hot, rejoin);
}
