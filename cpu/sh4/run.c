/* The run loop: between blocks it takes interrupts, serves host traps, sleeps and skips idle loops.
 *
 * A loop is idle when one turn changes no register, misses no cache and reads only what will stay
 * the same for a while. The turns until then would all be alike, so their time is added at once. */
#include "cpu/sh4/recompiler.h"

/* The longest wait in one go, so that time stays finite when no event is due. */
enum { LONGEST_WAIT = 1 << 24 };

void ts_sh4_interpret(ts_sh4 *cpu, const sh4_op *op) {
    while (op->run(cpu, op)) {
        op++;
    }
    cpu->sched->now += op->cycles;
    cpu->cpu.instructions += op->count;
}

static uint64_t cycles_until(const ts_sh4 *cpu, uint64_t time) {
    uint64_t end = TS_MIN(time, cpu->sched->deadline);
    return end > cpu->sched->now ? TS_MIN(end - cpu->sched->now, LONGEST_WAIT) : 0;
}

static void pass_idle_time(ts_sh4 *cpu, uint64_t cycles) {
    cpu->sched->now += cycles;
    cpu->cpu.idle_cycles += cycles;
}

static void wait_for_event(ts_sh4 *cpu) {
    pass_idle_time(cpu, cycles_until(cpu, TS_NEVER));
    ts_sched_yield(cpu->sched);
}

/* Trials are slow, so a loop that keeps failing them, as on a running counter, is left alone for a
 * while. */
static void note_failed_trial(ts_sh4 *cpu) {
    enum { PATIENCE = 8, REPRIEVE_TURNS = 256 };
    if (++cpu->failed_trials == PATIENCE) {
        cpu->failed_trials = 0;
        cpu->untried_turns = REPRIEVE_TURNS;
    }
}

static void try_idle_loop(ts_sh4 *cpu, const sh4_block *block) {
    uint32_t before[SH4_REGISTER_COUNT];
    memcpy(before, cpu->reg, sizeof before);
    uint64_t start = cpu->sched->now;
    uint64_t first_instruction = cpu->cpu.instructions;
    cpu->steady_until = TS_NEVER;
    ts_sh4_interpret(cpu, block->ops);
    uint64_t steady_until = cpu->steady_until;
    cpu->steady_until = 0;
    if (!cpu->spinning || steady_until <= cpu->sched->now ||
        memcmp(before, cpu->reg, sizeof before) != 0) {
        note_failed_trial(cpu);
        return;
    }
    cpu->failed_trials = 0;
    uint64_t period = cpu->sched->now - start;
    cpu->cpu.idle_cycles += period;
    if (!cpu->config.context->options.no_idle_skip) {
        uint64_t turns = cycles_until(cpu, steady_until - 1) / period;
        cpu->cpu.instructions += turns * (cpu->cpu.instructions - first_instruction);
        pass_idle_time(cpu, turns * period);
    }
}

/* Returns whether the guest's own code at the trap is to run. */
static bool serve_trap(ts_sh4 *cpu, const ts_trap *trap) {
    uint32_t pc = cpu->reg[TS_SH4_PC];
    uint64_t start = cpu->sched->now;
    ts_sh4_trap_result result = ((ts_sh4_trap_fn *)trap->run)(trap->user, cpu, pc);
    if (result == TS_SH4_TRAP_RETURN) {
        cpu->reg[TS_SH4_PC] = cpu->reg[TS_SH4_PR];
    } else if (result == TS_SH4_TRAP_WAIT) {
        wait_for_event(cpu);
    } else if (cpu->reg[TS_SH4_PC] == pc) {
        return cpu->config.context->status == TS_RUNNING;
    }
    sh4_stall(cpu, cpu->sched->now == start); /* traps that lead to each other must not stop time */
    return false;
}

/* Decodes at the PC, or else raises the exception or the crash that fetching there brings. */
static bool decode_at_pc(ts_sh4 *cpu, uint32_t mode, unsigned limit, sh4_decoded *decoded) {
    uint32_t pc = cpu->reg[TS_SH4_PC];
    if (sh4_is_translated(cpu, pc)) {
        ts_unemulated(cpu->config.context, "translating instruction addresses through the TLB");
    }
    if (pc % 2 || (pc >= AREA_P1 && !sh4_is_privileged(cpu))) {
        cpu->modules.plain[SH4_TEA] = pc;
        ts_sh4_exception(cpu, EXPEVT_ADDRESS_READ, pc);
        return false;
    }
    if (!ts_sh4_decode(cpu, pc, mode, limit, decoded)) {
        ts_guest_crash(cpu->config.context, pc, "jump to 0x%08x, where there is no memory", pc);
        return false;
    }
    return true;
}

static void run_block(ts_sh4 *cpu, sh4_block *block) {
    bool was_spinning = cpu->spinning;
    cpu->spinning = false;
    if (was_spinning) {
        try_idle_loop(cpu, block);
    } else if (cpu->recompiler && (block->native || block->runs++ >= cpu->hot_runs)) {
        ts_sh4_recompiler_run(cpu->recompiler, block);
    } else {
        ts_sh4_interpret(cpu, block->ops);
    }
}

/* Code outside RAM is decoded afresh each time, since nothing tells when it changes. */
static void run_new_code(ts_sh4 *cpu, uint32_t mode, unsigned limit) {
    uint32_t pc = cpu->reg[TS_SH4_PC];
    sh4_decoded decoded;
    if (!decode_at_pc(cpu, mode, limit, &decoded)) {
        return;
    }
    bool keep = sh4_is_ram(pc) && limit == SH4_BLOCK_INSTRUCTIONS;
    sh4_block *block = keep ? ts_sh4_blocks_add(cpu, pc, mode, &decoded) : NULL;
    if (block) {
        run_block(cpu, block);
    } else {
        ts_sh4_interpret(cpu, decoded.ops);
        cpu->spinning = false;
    }
}

/* Takes an interrupt or sleeps, if either is due. */
static bool is_diverted(ts_sh4 *cpu) {
    if (sh4_interrupt_due(cpu)) {
        ts_sh4_take_interrupt(cpu);
        return true;
    }
    if (cpu->sleeping) {
        wait_for_event(cpu);
    }
    return cpu->sleeping;
}

static void advance(ts_sh4 *cpu) {
    uint32_t pc = cpu->reg[TS_SH4_PC];
    uint32_t mode = sh4_mode(cpu);
    sh4_block *block = ts_sh4_blocks_find(cpu, pc, mode);
    const ts_trap *trap = block ? NULL : ts_sh4_find_trap(cpu, pc);
    if (trap) {
        cpu->spinning = false;
        if (!serve_trap(cpu, trap)) {
            return;
        }
        mode = sh4_mode(cpu) | MODE_PAST_TRAP;
        block = ts_sh4_blocks_find(cpu, pc, mode);
    }
    if (block) {
        run_block(cpu, block);
    } else {
        run_new_code(cpu, mode, SH4_BLOCK_INSTRUCTIONS);
    }
}

void ts_sh4_run(ts_cpu *base) {
    ts_sh4 *cpu = (ts_sh4 *)base;
    while (cpu->sched->now < cpu->sched->deadline) {
        if (!is_diverted(cpu)) {
            advance(cpu);
        }
    }
}

void ts_sh4_step(ts_cpu *base) {
    ts_sh4 *cpu = (ts_sh4 *)base;
    if (is_diverted(cpu)) {
        return;
    }
    const ts_trap *trap = ts_sh4_find_trap(cpu, cpu->reg[TS_SH4_PC]);
    if (trap && !serve_trap(cpu, trap)) {
        return;
    }
    cpu->watched = base->on_access;
    if (cpu->watched) {
        ts_sh4_drop_shortcuts(cpu);
    }
    run_new_code(cpu, sh4_mode(cpu), 1);
    cpu->watched = false;
}
