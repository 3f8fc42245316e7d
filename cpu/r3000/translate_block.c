/* Host code for what surrounds a block's instructions: the checks on entry, the instruction cache,
 * the branch and its delay slot, and the exits. */
#include "cpu/r3000/recompiler.h"

static ts_x64_rm icache_slot(const recompiler *r, uint32_t address) {
    ptrdiff_t line = r3000_icache_slot(r->cpu, address) - r->cpu->icache;
    return x64_mem(HOST_CPU, CPU_OFFSET(icache) + (int32_t)line * 4);
}

/* Lines tend to miss together, so the first miss takes a path that does them all, branch-free. */
static void emit_fetch(recompiler *r, const ts_r3000_block *block) {
    uint32_t miss = r->cold.at;
    for (uint32_t at = block->pc; at - block->pc < block->count * 4U; at = r3000_next_line(at)) {
        ts_x64_alu_imm(&r->hot, 4, X64_CMP, icache_slot(r, at), r3000_icache_tag(at));
        ts_x64_jump(&r->hot, X64_NE, miss);

        ts_x64_op(&r->cold, 8, X64_OP_LEA, X64_RAX,
                  x64_mem(HOST_NOW, (int32_t)r3000_miss_cycles(block, at)));
        ts_x64_alu_imm(&r->cold, 4, X64_CMP, icache_slot(r, at), r3000_icache_tag(at));
        ts_x64_op(&r->cold, 8, X64_OP_CMOV + X64_NE, HOST_NOW, EAX);
        ts_x64_mov_imm(&r->cold, 4, icache_slot(r, at), r3000_icache_tag(at));
    }
    ts_x64_jump(&r->cold, X64_ALWAYS, r->hot.at);
}

static void emit_entry(recompiler *r, unit *u) {
    ts_x64 *x = &r->hot;
    uint32_t decline = r->cold.at;
    ts_x64_mov_imm(&r->cold, 4, EAX, u->block->pc);
    ts_x64_jump(&r->cold, X64_ALWAYS, INDIRECT_MISS);

    ts_x64_align(x, 16);
    u->entry = x->at;
    ts_x64_alu(x, 8, X64_CMP, x64_reg(HOST_NOW), CPU_FIELD(limit));
    ts_x64_jump(x, X64_AE, decline);
    if (u->block->uses_gte) {
        ts_x64_test_imm(x, 4, CPU_FIELD(regs.sr), TS_R3000_SR_CU2);
        ts_x64_jump(x, X64_E, decline);
    }
    u->fetch = x->at;
    if (u->block->cached) {
        emit_fetch(r, u->block);
    }
    u->body = x->at;
}

static unit_exit *emit_exit(recompiler *r, unit *u, unsigned which, ts_x64_condition condition,
                            uint32_t target) {
    unit_exit *e = &u->exits[which];
    *e = (unit_exit){
        .target = target, .stub = r->cold.at, .loaded = (uint8_t)r3000_last_load(u->block)};
    ts_x64_mov_imm(&r->cold, 4, CPU_FIELD(regs.pc), target);
    ts_x64_mov_imm(&r->cold, 4, EAX, (uint32_t)(u - r->units) * EXITS + which);
    ts_x64_jump(&r->cold, X64_ALWAYS, r->routines.leave);
    e->site = ts_x64_jump(&r->hot, condition, e->stub);
    return e;
}

/* A block that loops to itself cannot have left the instruction cache. */
static void emit_direct_exits(recompiler *r, unit *u, ts_x64_condition taken, uint32_t target) {
    uint32_t next = u->block->pc + u->block->count * 4U;
    if (target != u->block->pc) {
        emit_exit(r, u, 0, taken, target);
        if (taken != X64_ALWAYS) {
            emit_exit(r, u, 1, X64_ALWAYS, next);
        }
        return;
    }
    if (taken != X64_ALWAYS) {
        emit_exit(r, u, 1, taken ^ 1, next);
    }
    ts_x64_alu(&r->hot, 8, X64_CMP, x64_reg(HOST_NOW), CPU_FIELD(limit));
    emit_exit(r, u, 0, X64_B, target)->loops = true;
    ts_x64_jump(&r->hot, X64_ALWAYS, u->exits[0].stub);
}

static void emit_indirect_exit(recompiler *r, unit *u) {
    ts_x64 *x = &r->hot;
    ts_x64_mov(x, 4, EAX, CPU_FIELD(pipeline.target));
    if (r3000_last_load(u->block)) {
        /* The dispatcher must see whether the target reads it. No block has an odd address. */
        u->exits[0] = (unit_exit){.target = 1, .loaded = (uint8_t)r3000_last_load(u->block)};
        ts_x64_mov(x, 4, CPU_FIELD(regs.pc), EAX);
        ts_x64_mov_imm(x, 4, EAX, (uint32_t)(u - r->units) * EXITS);
        ts_x64_jump(x, X64_ALWAYS, r->routines.leave);
        return;
    }
    ts_x64_mov(x, 4, ECX, EAX);
    ts_x64_alu_imm(x, 4, X64_AND, ECX, (JUMP_CACHE_SIZE - 1) * 4);
    ts_x64_mov_imm64(x, X64_RDX, (uintptr_t)r->jumps);
    ts_x64_alu(x, 4, X64_CMP, EAX, x64_indexed(X64_RDX, X64_RCX, 2, offsetof(jump_entry, pc)));
    ts_x64_jump(x, X64_NE, INDIRECT_MISS);
    ts_x64_mov(x, 4, ECX, x64_indexed(X64_RDX, X64_RCX, 2, offsetof(jump_entry, place)));
    ts_x64_mov_imm64(x, X64_RDX, (uintptr_t)r->arena.execute);
    ts_x64_alu(x, 8, X64_ADD, ECX, EDX);
    ts_x64_jump_indirect(x, ECX);
}

/* The comparison can wait until after the delay slot if that cannot disturb it, nor trap. */
static bool decides_late(const ts_mips_op *branch) {
    const ts_mips_op *slot = branch + 1;
    return slot->action <= MIPS_SRA && slot->action != MIPS_ADD && slot->action != MIPS_SUB &&
           !mips_reads(branch, slot->dest) && !branch->dest;
}

static void emit_branch(ts_r3000_translation *t, const ts_mips_op *op) {
    t->cycles++;
    if (op->action == MIPS_JR) {
        ts_x64_mov(t->hot, 4, EAX, ts_r3000_home(op->rs));
        ts_x64_mov(t->hot, 4, CPU_FIELD(pipeline.target), EAX);
    } else if (!always_branches(op) && !decides_late(op)) {
        ts_x64_set(t->hot, ts_r3000_translate_condition(t, op), CPU_FIELD(pipeline.taken));
    }
    ts_r3000_translate_constant(t, op->dest, t->block->pc + t->index * 4 + 8);
}

static void emit_ending(recompiler *r, unit *u, ts_r3000_translation *t) {
    const ts_r3000_block *block = u->block;
    uint32_t next = block->pc + block->count * 4U;
    const ts_mips_op *branch = &block->ops[block->count > 1 ? block->count - 2 : 0];
    ts_x64_alu_imm(t->hot, 8, X64_ADD, x64_reg(HOST_NOW), t->cycles);
    ts_x64_alu_imm(t->hot, 8, X64_ADD, x64_reg(HOST_INSTRUCTIONS), block->count);
    if (!mips_is_branch(branch)) {
        emit_exit(r, u, 0, X64_ALWAYS, next);
    } else if (branch->action == MIPS_JR) {
        emit_indirect_exit(r, u);
    } else if (always_branches(branch)) {
        emit_direct_exits(r, u, X64_ALWAYS, mips_target(branch, next - 4));
    } else if (decides_late(branch)) {
        emit_direct_exits(r, u, ts_r3000_translate_condition(t, branch),
                          mips_target(branch, next - 4));
    } else {
        ts_x64_alu_imm(t->hot, 1, X64_CMP, CPU_FIELD(pipeline.taken), 0);
        emit_direct_exits(r, u, X64_NE, mips_target(branch, next - 4));
    }
}

unit *ts_r3000_compile(recompiler *r, ts_r3000_block *block) {
    if (r->unit_count == MAX_UNITS) {
        return NULL;
    }
    ts_r3000_translation t = {.cpu = r->cpu,
                              .routines = &r->routines,
                              .hot = &r->hot,
                              .cold = &r->cold,
                              .block = block,
                              .id = r->unit_count,
                              .cycles = block->cached ? 0U : block->count * block->fetch_cycles,
                              .known = 1};
    unit *u = &r->units[r->unit_count++];
    *u = (unit){.block = block};
    emit_entry(r, u);
    for (t.index = 0; t.index < block->count; t.index++) {
        const ts_mips_op *op = &block->ops[t.index];
        if (t.index + 1 == block->count && mips_delayed_dest(op)) {
            ts_x64_mov(t.hot, 4, EAX, ts_r3000_home(op->dest));
            ts_x64_mov(t.hot, 4, CPU_FIELD(overwritten), EAX);
        }
        (mips_is_branch(op) ? emit_branch : ts_r3000_translate_op)(&t, op);
    }
    emit_ending(r, u, &t);
    block->compiled = u;
    return r->hot.full || r->cold.full ? NULL : u;
}
