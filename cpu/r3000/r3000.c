/* The dispatcher, and the R3000 as a ts_cpu. Between blocks it takes interrupts, calls traps and
 * looks for idle loops. */
#include <stdlib.h>

#include "cpu/r3000/core.h"

enum {
    INTERRUPT_LINES = 0xff00,
    MAX_GTE_RUN = 16,
};

static bool interrupt_pending(const ts_r3000 *cpu) {
    return cpu->regs.sr & TS_R3000_SR_IEC && cpu->regs.sr & cpu->regs.cause & INTERRUPT_LINES &&
           !cpu->pipeline.in_slot;
}

static bool next_op(ts_r3000 *cpu, ts_mips_op *op) {
    uint32_t word = 0;
    bool fetched = ts_r3000_fetch(cpu, cpu->regs.pc, &word);
    *op = ts_mips_decode(word);
    return fetched;
}

/* The console runs a GTE command that is interrupted and still points EPC at it, so that handlers
 * must step over it. Interrupting just after it suits handlers that do and those that do not. */
static void take_interrupt(ts_r3000 *cpu) {
    ts_mips_op op;
    for (int i = 0; i < MAX_GTE_RUN && next_op(cpu, &op) && op.action == MIPS_GTE; i++) {
        if (!ts_r3000_execute(cpu, &op)) {
            return;
        }
    }
    ts_r3000_raise(cpu, TS_R3000_EXC_INT, NULL);
    cpu->sched->now++;
}

static bool may_fetch(const ts_r3000 *cpu) {
    return cpu->regs.pc % 4 == 0 &&
           (cpu->regs.pc < R3000_KSEG0 || !(cpu->regs.sr & TS_R3000_SR_KUC));
}

static void fail_fetch(ts_r3000 *cpu) {
    if (may_fetch(cpu)) {
        ts_r3000_raise(cpu, TS_R3000_EXC_IBE, NULL);
    } else {
        ts_r3000_raise_address(cpu, TS_R3000_EXC_ADEL, NULL, cpu->regs.pc);
    }
    cpu->sched->now++;
}

static bool run_trap(ts_r3000 *cpu, ts_trap trap) {
    ts_r3000_land_load(cpu);
    bool handled = ((ts_r3000_trap_fn *)trap.run)(trap.user, cpu->regs.pc);
    cpu->regs.gpr[0] = 0;
    cpu->sched->now += handled;
    return handled;
}

/* Returns the block to run, or NULL after an interrupt, a trap or a failed fetch. */
static ts_r3000_block *next_block(ts_r3000 *cpu) {
    if (TS_UNLIKELY(interrupt_pending(cpu))) {
        take_interrupt(cpu);
        return NULL;
    }
    ts_r3000_block *block = may_fetch(cpu) ? ts_r3000_block_at(cpu, cpu->regs.pc, true) : NULL;
    if (block && block->trap.run && !cpu->pipeline.in_slot) {
        if (run_trap(cpu, block->trap)) {
            return NULL;
        }
        block = ts_r3000_block_at(cpu, cpu->regs.pc, true);
    }
    if (!block || !block->count) {
        fail_fetch(cpu);
        return NULL;
    }
    cpu->guarded = cpu->watched || cpu->regs.sr & (TS_R3000_SR_KUC | TS_R3000_SR_ISC) ||
                   (cpu->regs.dcic && ts_r3000_debug_armed(cpu));
    return block;
}

/* Whether the block may run as if loads had no delay and the CPU no modes. */
static bool is_plain(const ts_r3000 *cpu, const ts_r3000_block *block) {
    return !cpu->guarded && !block->irregular && !interrupt_pending(cpu) &&
           (!block->uses_gte || cpu->regs.sr & TS_R3000_SR_CU2) &&
           !r3000_sees_delay(&block->ops[0], cpu->pipeline.load_reg);
}

static void run_block(ts_r3000 *cpu, ts_r3000_block *block) {
    ts_sched *sched = cpu->sched;
    /* The lap just after a skip meets whatever ended it, so it is not worth a probe. */
    bool probe =
        block->wait_credit ? sched->now > cpu->probed_until : sched->now >= cpu->next_probe;
    if (cpu->pipeline.in_slot) {
        ts_r3000_interpret(cpu, block, 1);
    } else if (!(probe || cpu->engine) || !is_plain(cpu, block)) {
        ts_r3000_interpret(cpu, block, block->count);
    } else if (probe) {
        ts_r3000_land_load(cpu);
        ts_r3000_probe_idle(cpu, block);
    } else {
        ts_r3000_land_load(cpu);
        cpu->limit = TS_MIN(sched->deadline, cpu->next_probe);
        cpu->engine->run(cpu->engine, block);
    }
}

/* Lands a load in flight for the host to see, unless the guest could tell. */
static void settle(ts_r3000 *cpu) {
    ts_mips_op op;
    if (cpu->pipeline.load_reg &&
        !(next_op(cpu, &op) && r3000_sees_delay(&op, cpu->pipeline.load_reg))) {
        ts_r3000_land_load(cpu);
    }
}

static void run(ts_cpu *base) {
    ts_r3000 *cpu = (ts_r3000 *)base;
    while (cpu->sched->now < cpu->sched->deadline) {
        ts_r3000_block *block = next_block(cpu);
        if (block) {
            run_block(cpu, block);
        }
    }
    settle(cpu);
}

static void step(ts_cpu *base) {
    ts_r3000 *cpu = (ts_r3000 *)base;
    cpu->watched = base->on_access != NULL;
    ts_r3000_block *block = next_block(cpu);
    if (block) {
        bool with_slot = !cpu->pipeline.in_slot && block->count > 1 && mips_is_branch(block->ops);
        ts_r3000_interpret(cpu, block, with_slot ? 2 : 1);
    }
    cpu->watched = false;
    settle(cpu);
}

static uint32_t *gdb_register(ts_cpu *base, unsigned index) {
    ts_r3000_registers *regs = &((ts_r3000 *)base)->regs;
    uint32_t *const special[] = {&regs->sr,        &regs->lo,    &regs->hi,
                                 &regs->bad_vaddr, &regs->cause, &regs->pc};
    if (index < MIPS_GDB_SR) {
        return index ? &regs->gpr[index] : NULL;
    }
    return index <= MIPS_GDB_PC ? special[index - MIPS_GDB_SR] : NULL;
}

static uint32_t get_register(ts_cpu *base, unsigned index) {
    const uint32_t *reg = gdb_register(base, index);
    return reg ? *reg : 0;
}

static void set_register(ts_cpu *base, unsigned index, uint32_t value) {
    uint32_t *reg = gdb_register(base, index);
    if (reg) {
        *reg = value;
    }
}

static const ts_cpu_class r3000_class = {
    .architecture = "r3000",
    .register_names = ts_mips_register_names,
    .register_count = MIPS_GDB_REGISTERS,
    .report_count = MIPS_GDB_PC + 1,
    .pc_register = MIPS_GDB_PC,
    .run = run,
    .step = step,
    .get_register = get_register,
    .set_register = set_register,
    .disassemble = ts_mips_disassemble,
};

static bool start_engine(ts_r3000 *cpu, ts_error *error) {
    const ts_options *options = &cpu->context->options;
    if (options->backend == TS_BACKEND_UNICORN) {
#if TS_UNICORN
        cpu->engine = ts_r3000_unicorn_create(cpu, error);
        return cpu->engine != NULL;
#else
        return ts_fail(error, "this build has no Unicorn back end");
#endif
    }
    cpu->engine = options->interpret ? NULL : ts_r3000_recompiler_create(cpu);
    return true;
}

ts_r3000 *ts_r3000_create(const ts_r3000_config *config, ts_error *error) {
    ts_r3000 *cpu = calloc(1, sizeof *cpu);
    if (!cpu || !ts_r3000_blocks_init(cpu)) {
        free(cpu);
        ts_fail_memory(error);
        return NULL;
    }
    cpu->base.class = &r3000_class;
    cpu->context = config->context;
    cpu->sched = &config->context->sched;
    cpu->bus = config->bus;
    cpu->ram = config->ram;
    cpu->scratchpad = config->scratchpad;
    cpu->origins = config->origins;
    if (!start_engine(cpu, error)) {
        ts_r3000_destroy(cpu);
        return NULL;
    }
    return cpu;
}

void ts_r3000_destroy(ts_r3000 *cpu) {
    if (!cpu) {
        return;
    }
    if (cpu->engine) {
        cpu->engine->destroy(cpu->engine);
    }
    free(cpu->traps.items);
    free(cpu->block_memory);
    free(cpu);
}

ts_cpu *ts_r3000_cpu(ts_r3000 *cpu) {
    return &cpu->base;
}

ts_r3000_registers *ts_r3000_regs(ts_r3000 *cpu) {
    return &cpu->regs;
}
