/* The recompiler as an engine: it frames each block's host code, and links blocks to each other.
 *
 * A direct exit first goes through a stub to the dispatcher, and is patched to its target once that
 * has run. JR and JALR look theirs up in a small cache. Each block checks the time on entry. */
#include "cpu/r3000/recompiler.h"

#include <stdlib.h>

enum {
    HOT_SIZE = 6 << 20,
    COLD_SIZE = 8 << 20,
    MAX_UNITS = 1 << 15,
    JUMP_CACHE_SIZE = 1 << 12,
    HEAT = 2, /* runs in the interpreter first: compiling start-up code would not pay */
    EXITS = 2,
    RAISED = INT32_MIN, /* further behind than HOST_NOW can be */
    NO_EXIT = -1, /* generated code returns this, having set the PC, or the number of an exit */
    INDIRECT_MISS = 0, /* the routine at this place serves a zeroed entry of the jump cache */
};

typedef struct unit_exit {
    struct unit_exit *next; /* among those that are linked to the same unit */
    uint32_t target;
    uint32_t site, stub;
    uint8_t loaded;
    bool loops, linked;
} unit_exit;

/* A compiled block, with three ways in. */
typedef struct unit {
    ts_r3000_block *block;
    uint32_t entry; /* checks the time and the GTE */
    uint32_t fetch; /* checks the instruction cache */
    uint32_t body;
    unit_exit exits[EXITS];
    unit_exit *incoming;
} unit;

typedef struct jump_entry {
    uint32_t pc, place;
} jump_entry;

typedef struct recompiler {
    ts_r3000_engine engine;
    ts_r3000 *cpu;
    ts_x64_arena arena;
    ts_x64 hot, cold;
    ts_r3000_routines routines;
    uint32_t routines_end;
    unit_exit *last_exit;
    unsigned unit_count;
    jump_entry jumps[JUMP_CACHE_SIZE];
    unit units[MAX_UNITS];
} recompiler;

static jump_entry *jump_entry_for(recompiler *r, uint32_t pc) {
    return &r->jumps[pc / 4 % JUMP_CACHE_SIZE];
}

static bool always_branches(const ts_mips_op *op) {
    return op->action == MIPS_J || op->action == MIPS_JR ||
           (op->action == MIPS_BEQ && op->rs == op->rt) || (op->action == MIPS_BGEZ && !op->rs);
}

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

/* The shared routines. Generated code runs with the stack as a function finds it, so a routine that
 * it calls has an aligned one. */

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

static void emit_routines(recompiler *r) {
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

/* A block's frame */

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

/* Returns NULL if there is no room. */
static unit *compile(recompiler *r, ts_r3000_block *block) {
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

/* The engine */

static void reset(ts_r3000_engine *engine) {
    recompiler *r = (recompiler *)engine;
    for (unsigned i = 0; i < r->unit_count; i++) {
        r->units[i].block->compiled = NULL;
        *jump_entry_for(r, r->units[i].block->pc) = (jump_entry){0};
    }
    r->unit_count = 0;
    r->last_exit = NULL;
    r->hot = (ts_x64){&r->arena, r->routines_end, HOT_SIZE};
    r->cold = (ts_x64){&r->arena, HOT_SIZE, HOT_SIZE + COLD_SIZE};
}

static void unchain(ts_r3000_engine *engine, ts_r3000_block *block) {
    recompiler *r = (recompiler *)engine;
    unit *u = block->compiled;
    if (!u) {
        return;
    }
    for (; u->incoming; u->incoming = u->incoming->next) {
        ts_x64_patch(&r->arena, u->incoming->site, u->incoming->stub);
        u->incoming->linked = false;
    }
    *jump_entry_for(r, block->pc) = (jump_entry){0};
}

static void chain(recompiler *r, unit *u) {
    unit_exit *from = r->last_exit;
    if (r3000_may_chain(u->block, 0)) {
        *jump_entry_for(r, u->block->pc) = (jump_entry){u->block->pc, u->entry};
    }
    if (from && !from->linked && from->target == u->block->pc &&
        r3000_may_chain(u->block, from->loaded) && (!from->loops || from == u->exits)) {
        ts_x64_patch(&r->arena, from->site, from->loops ? u->body : u->entry);
        from->linked = true;
        from->next = u->incoming;
        u->incoming = from;
    }
}

TS_X64_CALLS_GENERATED static void run(ts_r3000_engine *engine, ts_r3000_block *block) {
    typedef int32_t enter_fn(ts_r3000 * cpu, const uint8_t *code);
    recompiler *r = (recompiler *)engine;
    unit *u = block->compiled;
    if (!u && block->heat < HEAT) {
        block->heat++;
    } else if (!u) {
        u = compile(r, block);
        if (!u) {
            reset(engine);
        }
    }
    if (!u) {
        ts_r3000_interpret(r->cpu, block, block->count);
        return;
    }
    chain(r, u);
    enter_fn *enter = (enter_fn *)ts_x64_arena_function(&r->arena, r->routines.enter);
    int32_t left_by = enter(r->cpu, r->arena.execute + u->fetch);
    r->last_exit = NULL;
    if (left_by != NO_EXIT) {
        r->last_exit = &r->units[left_by / EXITS].exits[left_by % EXITS];
        r3000_suspend_load(r->cpu, r->last_exit->loaded);
    }
}

static void destroy(ts_r3000_engine *engine) {
    ts_x64_arena_close(&((recompiler *)engine)->arena);
    free(engine);
}

ts_r3000_engine *ts_r3000_recompiler_create(ts_r3000 *cpu) {
    recompiler *r = calloc(1, sizeof *r);
    if (!r || !ts_x64_arena_open(&r->arena, HOT_SIZE + COLD_SIZE)) {
        free(r);
        return NULL;
    }
    r->engine =
        (ts_r3000_engine){.run = run, .unchain = unchain, .reset = reset, .destroy = destroy};
    r->cpu = cpu;
    r->hot = (ts_x64){&r->arena, 0, HOT_SIZE};
    emit_routines(r);
    reset(&r->engine);
    return &r->engine;
}
