/* Unicorn as an engine. It runs the integer instructions of code in RAM: arithmetic, branches, and
 * loads and stores to RAM.
 *
 * Unicorn's MIPS is a MIPS32 with no clock, no GTE and another COP0. So a hook before each
 * instruction follows along in the decoded block and charges its time. Coprocessor instructions,
 * device accesses and division by zero are done by the interpreter inside that hook, and their
 * results replace Unicorn's before the next instruction.
 *
 * Unicorn must not see a coprocessor instruction, as it would trap. RAM is mapped without the right
 * to execute, so translating a word calls a second hook, which puts a NOP there for that moment. */
#include <stdlib.h>

#include "cpu/r3000/core.h"
#include "cpu/r3000/unicorn_library.h"

enum {
    UNICORN_OVERFLOW = 21, /* its number for the exception */
    NO_END = 1,            /* an address at which no run ends */
    REGISTER_HI = 32,
    REGISTER_LO,
    REGISTERS,
};

typedef struct unicorn {
    ts_r3000_engine engine;
    ts_r3000 *cpu;
    ts_unicorn_library library;
    uc_engine *uc;
    uc_context *clean; /* a stop in a delay slot leaves branch state behind */

    const ts_r3000_block *block;
    unsigned next;                /* the index of the op that is to begin */
    const ts_mips_op *overriding; /* an op whose result Unicorn has yet to be given */
    bool stopped, overflowed;

    uint8_t *disguised; /* the word of RAM that is not as the guest left it */
    uint32_t true_word;
    uint32_t stale_from, stale_to; /* RAM that may have changed since its translation */
} unicorn;

/* Registers */

static int unicorn_id(unsigned reg) {
    return reg == REGISTER_HI   ? UC_MIPS_REG_HI
           : reg == REGISTER_LO ? UC_MIPS_REG_LO
                                : UC_MIPS_REG_0 + (int)reg;
}

static uint32_t *own_register(unicorn *u, unsigned reg) {
    ts_r3000_registers *regs = &u->cpu->regs;
    return reg == REGISTER_HI ? &regs->hi : reg == REGISTER_LO ? &regs->lo : &regs->gpr[reg];
}

static uint32_t pull(unicorn *u, unsigned reg) {
    if (reg) {
        u->library.reg_read(u->uc, unicorn_id(reg), own_register(u, reg));
    }
    return *own_register(u, reg);
}

static void push(unicorn *u, unsigned reg) {
    if (reg) {
        u->library.reg_write(u->uc, unicorn_id(reg), own_register(u, reg));
    }
}

/* Translation */

static void undisguise(unicorn *u) {
    if (u->disguised) {
        ts_store32(u->disguised, u->true_word);
        u->disguised = NULL;
    }
}

static bool is_foreign(const ts_mips_op *op) {
    return mips_uses_gte(op) || op->action == MIPS_BC || op->action >= MIPS_MFC0;
}

static bool on_translate(uc_engine *uc, uc_mem_type type, uint64_t address, int size, int64_t value,
                         void *user) {
    (void)uc, (void)type, (void)size, (void)value;
    unicorn *u = user;
    undisguise(u);
    if (!r3000_is_ram((uint32_t)address) || address % 4) {
        return false;
    }
    uint32_t offset = address & R3000_RAM_MASK;
    u->cpu->code_map[offset / 4] = 1;
    u->disguised = u->cpu->ram + offset;
    u->true_word = ts_load32(u->disguised);
    ts_mips_op op = ts_mips_decode(u->true_word);
    ts_store32(u->disguised, is_foreign(&op) ? 0 : ts_mips_canonical(u->true_word));
    return true;
}

static void code_changed(ts_r3000_engine *engine, uint32_t offset) {
    unicorn *u = (unicorn *)engine;
    u->stale_from = u->stale_to ? TS_MIN(u->stale_from, offset) : offset;
    u->stale_to = TS_MAX(u->stale_to, offset + 4);
}

static void drop_stale_translations(unicorn *u) {
    for (uint64_t ram = 0; u->stale_to && ram < R3000_RAM_MIRRORS_END; ram += TS_R3000_RAM_SIZE) {
        u->library.ctl(u->uc, UC_CTL_WRITE(UC_CTL_TB_REMOVE_CACHE, 2),
                       R3000_KSEG0 + ram + u->stale_from, R3000_KSEG0 + ram + u->stale_to);
    }
    u->stale_to = 0;
}

/* Following along */

/* Charges an op that Unicorn runs alone, or returns false if it cannot. */
static bool charge(unicorn *u, const ts_mips_op *op) {
    ts_r3000 *cpu = u->cpu;
    bool divides = op->action == MIPS_DIV || op->action == MIPS_DIVU;
    uint32_t address = op->size ? pull(u, op->rs) + op->imm : 0;
    if (is_foreign(op) || (divides && pull(u, op->rt) == 0) || !r3000_is_ram(address) ||
        (op->size && address % op->size)) {
        return false;
    }
    cpu->sched->now++;
    cpu->base.instructions++;
    if (mips_is_load(op)) {
        cpu->sched->now += R3000_RAM_READ_CYCLES + op->stall;
    } else if (mips_is_store(op)) {
        cpu->sched->now += op->stall;
        r3000_ram_written(cpu, address & R3000_RAM_MASK);
    } else if (op->action == MIPS_MFHI || op->action == MIPS_MFLO) {
        r3000_wait(cpu, cpu->muldiv_ready);
    } else if (op->latency) {
        cpu->muldiv_ready = cpu->sched->now + r3000_muldiv_latency(op, pull(u, op->rs)) + 1;
    }
    return true;
}

/* Returns false after an exception. The interpreter runs branches too, though only so that an
 * exception in the delay slot can be described: the way on is Unicorn's. */
static bool begin(unicorn *u, const ts_mips_op *op) {
    ts_r3000 *cpu = u->cpu;
    if (u->next == u->block->count) {
        cpu->overwritten = pull(u, mips_delayed_dest(op));
    }
    if (!mips_is_branch(op) && charge(u, op)) {
        return true;
    }
    pull(u, op->rs);
    pull(u, op->rt);
    pull(u, op->dest);
    if (!ts_r3000_execute(cpu, op)) {
        return false;
    }
    ts_r3000_land_load(cpu);
    u->overriding = mips_is_branch(op) ? NULL : op;
    return true;
}

static void override(unicorn *u) {
    const ts_mips_op *op = u->overriding;
    if (op && (op->action == MIPS_DIV || op->action == MIPS_DIVU)) {
        push(u, REGISTER_HI);
        push(u, REGISTER_LO);
    } else if (op) {
        push(u, op->dest);
    }
    u->overriding = NULL;
}

static void stop(unicorn *u) {
    for (unsigned reg = 1; reg < REGISTERS; reg++) {
        pull(u, reg);
    }
    u->stopped = true;
    u->library.emu_stop(u->uc);
}

static void enter_block(unicorn *u, const ts_r3000_block *block) {
    u->block = block;
    u->next = 0;
    ts_r3000_charge_fetch(u->cpu, block, block->count);
}

static bool chain(unicorn *u) {
    ts_r3000 *cpu = u->cpu;
    const ts_r3000_block *block = ts_r3000_block_at(cpu, cpu->regs.pc, false);
    cpu->pipeline.in_slot = false;
    if (!block || cpu->sched->now >= TS_MIN(cpu->limit, cpu->sched->deadline) ||
        !r3000_may_chain(block, r3000_last_load(u->block)) ||
        (block->uses_gte && !(cpu->regs.sr & TS_R3000_SR_CU2))) {
        return false;
    }
    enter_block(u, block);
    return true;
}

static void interpret_rest(unicorn *u) {
    while (u->next < u->block->count && ts_r3000_execute(u->cpu, &u->block->ops[u->next])) {
        u->next++;
    }
}

/* Unicorn has no memory above the physical address space, and stops there at no certain point. */
static bool is_out_of_reach(unicorn *u, const ts_mips_op *op) {
    return op->size && r3000_physical(pull(u, op->rs) + op->imm) >= R3000_SEGMENT_SIZE;
}

static void on_instruction(uc_engine *uc, uint64_t address, uint32_t size, void *user) {
    (void)uc, (void)size;
    unicorn *u = user;
    undisguise(u);
    if (u->stopped) {
        return;
    }
    override(u);
    u->cpu->regs.pc = (uint32_t)address;
    if (u->next == u->block->count && !chain(u)) {
        stop(u);
        r3000_suspend_load(u->cpu, r3000_last_load(u->block));
    } else if (is_out_of_reach(u, &u->block->ops[u->next])) {
        stop(u);
        interpret_rest(u);
    } else if (!begin(u, &u->block->ops[u->next++])) {
        stop(u);
    }
}

static void on_exception(uc_engine *uc, uint32_t number, void *user) {
    unicorn *u = user;
    u->overflowed = number == UNICORN_OVERFLOW;
    u->library.emu_stop(uc);
}

/* Unicorn gave up by itself: on an overflow, or on a jump to where it cannot fetch. */
static void take_over(unicorn *u) {
    ts_r3000 *cpu = u->cpu;
    const ts_r3000_block *block = u->block;
    override(u);
    stop(u);
    if (u->overflowed && u->next) {
        u->next--;
        cpu->sched->now--;
        cpu->base.instructions--;
    }
    cpu->regs.pc = block->pc + u->next * 4;
    cpu->pipeline.in_slot = u->next && mips_is_branch(&block->ops[u->next - 1]);
    if (u->next == block->count) {
        bool branched = block->count > 1 && mips_is_branch(&block->ops[block->count - 2]);
        cpu->regs.pc = branched && cpu->pipeline.taken ? cpu->pipeline.target : cpu->regs.pc;
        r3000_suspend_load(cpu, r3000_last_load(block));
    }
    interpret_rest(u);
}

static void run(ts_r3000_engine *engine, ts_r3000_block *block) {
    unicorn *u = (unicorn *)engine;
    if (!r3000_is_ram(block->pc)) {
        ts_r3000_interpret(u->cpu, block, block->count);
        return;
    }
    drop_stale_translations(u);
    u->library.context_restore(u->uc, u->clean);
    for (unsigned reg = 1; reg < REGISTERS; reg++) {
        push(u, reg);
    }
    u->stopped = u->overflowed = false;
    enter_block(u, block);
    u->library.emu_start(u->uc, block->pc, NO_END, 0, 0);
    undisguise(u);
    if (!u->stopped) {
        take_over(u);
    }
}

/* Setting up */

/* The hook has already made the access, so Unicorn's own only has to be harmless. */
static uint64_t read_nothing(uc_engine *uc, uint64_t offset, unsigned size, void *user) {
    (void)uc, (void)offset, (void)size, (void)user;
    return 0;
}

static void write_nothing(uc_engine *uc, uint64_t offset, unsigned size, uint64_t value,
                          void *user) {
    (void)uc, (void)offset, (void)size, (void)value, (void)user;
}

static uc_err hook_everywhere(unicorn *u, int type, void *callback) {
    uc_hook hook = 0;
    return u->library.hook_add(u->uc, &hook, type, callback, u, 1, 0);
}

static uc_err set_up(unicorn *u) {
    const ts_unicorn_library *lib = &u->library;
    uc_err status = lib->open(UC_ARCH_MIPS, UC_MODE_MIPS32 | UC_MODE_LITTLE_ENDIAN, &u->uc);
    for (uint32_t ram = 0; !status && ram < R3000_RAM_MIRRORS_END; ram += TS_R3000_RAM_SIZE) {
        status = lib->mem_map_ptr(u->uc, ram, TS_R3000_RAM_SIZE, UC_PROT_READ | UC_PROT_WRITE,
                                  u->cpu->ram);
    }
    status = status ? status
                    : lib->mmio_map(u->uc, R3000_RAM_MIRRORS_END,
                                    R3000_SEGMENT_SIZE - R3000_RAM_MIRRORS_END, read_nothing, u,
                                    write_nothing, u);
    status = status ? status : hook_everywhere(u, UC_HOOK_CODE, (void *)on_instruction);
    status = status ? status : hook_everywhere(u, UC_HOOK_MEM_FETCH_PROT, (void *)on_translate);
    status = status ? status : hook_everywhere(u, UC_HOOK_INTR, (void *)on_exception);
    status = status ? status : lib->context_alloc(u->uc, &u->clean);
    return status ? status : lib->context_save(u->uc, u->clean);
}

static void destroy(ts_r3000_engine *engine) {
    unicorn *u = (unicorn *)engine;
    if (u->clean) {
        /* Unicorn 2.0.1 frees a page's map of its code only with the page's last translation. */
        u->stale_from = 0;
        u->stale_to = TS_R3000_RAM_SIZE;
        drop_stale_translations(u);
        u->library.context_free(u->clean);
    }
    if (u->uc) {
        u->library.close(u->uc);
    }
    ts_unicorn_unload(&u->library);
    free(u);
}

ts_r3000_engine *ts_r3000_unicorn_create(ts_r3000 *cpu, ts_error *error) {
    unicorn *u = calloc(1, sizeof *u);
    if (!u) {
        ts_fail_memory(error);
        return NULL;
    }
    u->engine = (ts_r3000_engine){.run = run, .code_changed = code_changed, .destroy = destroy};
    u->cpu = cpu;
    if (ts_unicorn_load(&u->library, error)) {
        uc_err status = set_up(u);
        if (!status) {
            return &u->engine;
        }
        ts_fail(error, "Unicorn did not start: %s", u->library.strerror(status));
    }
    destroy(&u->engine);
    return NULL;
}
