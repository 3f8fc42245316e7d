/* The inside of the R3000, shared by the files of this folder.
 *
 * Guest code is decoded into blocks (blocks.c). The dispatcher (r3000.c) hands each to an engine,
 * the recompiler or Unicorn, or else to the interpreter, which defines what is right. It looks at
 * time and interrupts only between blocks, so all three give the same state and cycle counts. */
#ifndef TS_CPU_R3000_CORE_H
#define TS_CPU_R3000_CORE_H

#include "cpu/r3000/r3000.h"
#include "cpu/r3000/timing.h"
#include "cpu/traps.h"

enum {
    R3000_RAM_MASK = TS_R3000_RAM_SIZE - 1,
    R3000_RAM_MIRRORS_END = 8 << 20,
    R3000_NOT_CACHED_RAM = 0x7f800000, /* an address with none of these is RAM, in KUSEG or KSEG0 */
    R3000_SEGMENT_SIZE = 0x20000000,
    R3000_BLOCK_MAX = 64, /* instructions, and then perhaps a delay slot */
    R3000_BUCKETS = 1 << 14,
    R3000_ICACHE_LINES = 256,
    R3000_ICACHE_LINE_SIZE = 16,
};
#define R3000_KSEG0 0x80000000U
#define R3000_KSEG1 0xa0000000U
#define R3000_KSEG2 0xc0000000U

/* Instructions up to a delay slot, a change of mode, or the next trap. */
typedef struct ts_r3000_block {
    struct ts_r3000_block *next; /* in its bucket */
    void *compiled;              /* the engine's */
    ts_trap trap;                /* before the first instruction, if `run` is set */
    uint32_t pc;
    uint16_t fetch_cycles; /* for each word: outside the cache, or on a miss */
    uint8_t count;         /* 0 for a trap where there is no memory */
    uint8_t wait_credit;   /* not 0 while it is taken for the head of an idle loop */
    uint8_t heat;          /* the engine's */
    bool cached;           /* runs through the instruction cache */
    bool uses_gte;
    bool irregular; /* a load delay shows, or it branches oddly: for the interpreter only */
    ts_mips_op ops[];
} ts_r3000_block;

/* A quicker way to run regular blocks in kernel mode. It completes loads at once. */
typedef struct ts_r3000_engine {
    /* Runs this block, and then any that r3000_may_chain() allows while `now` is below `limit`. */
    void (*run)(struct ts_r3000_engine *engine, ts_r3000_block *block);
    /* Forgets what r3000_may_chain() said of the block, perhaps during `run`. May be NULL. */
    void (*unchain)(struct ts_r3000_engine *engine, ts_r3000_block *block);
    /* The RAM word at this offset was marked in `code_map`, and has changed. May be NULL. */
    void (*code_changed)(struct ts_r3000_engine *engine, uint32_t offset);
    /* All blocks are about to be freed. May be NULL. */
    void (*reset)(struct ts_r3000_engine *engine);
    void (*destroy)(struct ts_r3000_engine *engine);
} ts_r3000_engine;

/* What one instruction leaves for the next. */
typedef struct ts_r3000_pipeline {
    uint32_t load_reg, load_value; /* a load in flight, unless the register is 0 */
    uint32_t target;
    bool in_slot, taken;
} ts_r3000_pipeline;

struct ts_r3000 {
    ts_cpu base;
    ts_r3000_registers regs;
    ts_r3000_pipeline pipeline;
    uint64_t muldiv_ready, gte_ready;
    uint64_t limit; /* of an engine's run; set to 0 to have the dispatcher back after this block */
    uint32_t overwritten; /* by the load that ends an engine's block */
    uint32_t icache[R3000_ICACHE_LINES];

    bool guarded; /* data accesses need more than an address check */
    bool watched; /* `on_access` is told of them */
    uint64_t next_probe;
    uint64_t probed_until;        /* the end of the laps that the last probe foresaw */
    uint32_t poll_pc, poll_count; /* of the latest device reads */

    ts_context *context;
    ts_sched *sched;
    ts_bus *bus;
    uint8_t *ram, *scratchpad;
    ts_tag *origins;
    ts_r3000_engine *engine;

    ts_traps traps;
    uint8_t *block_memory;
    size_t block_memory_used;
    ts_r3000_block *buckets[R3000_BUCKETS];
    uint8_t code_map[TS_R3000_RAM_SIZE / 4]; /* not 0 for each word that a block was made from */
};

static inline uint32_t r3000_physical(uint32_t address) {
    return address >= R3000_KSEG0 && address < R3000_KSEG2 ? address % R3000_SEGMENT_SIZE : address;
}

static inline bool r3000_is_ram(uint32_t address) {
    return r3000_physical(address) < R3000_RAM_MIRRORS_END;
}

/* The scratchpad is part of the cache, so KSEG1 does not reach it. */
static inline bool r3000_is_scratchpad(uint32_t address) {
    return (address & ~R3000_KSEG0) - TS_R3000_SCRATCHPAD_BASE < TS_R3000_SCRATCHPAD_SIZE;
}

static inline uint32_t *r3000_icache_slot(ts_r3000 *cpu, uint32_t address) {
    return &cpu->icache[address / R3000_ICACHE_LINE_SIZE % R3000_ICACHE_LINES];
}

/* Never 0, which stands for an empty line. */
static inline uint32_t r3000_icache_tag(uint32_t address) {
    return (address & ~R3000_KSEG0) | (R3000_ICACHE_LINE_SIZE - 1);
}

static inline uint32_t r3000_next_line(uint32_t address) {
    return (address | (R3000_ICACHE_LINE_SIZE - 1)) + 1;
}

static inline unsigned r3000_miss_cycles(const ts_r3000_block *block, uint32_t address) {
    return R3000_ICACHE_MISS_CYCLES +
           (r3000_next_line(address) - address) / 4 * block->fetch_cycles;
}

/* Stalls until a unit is ready. */
static inline void r3000_wait(ts_r3000 *cpu, uint64_t ready) {
    cpu->sched->now = TS_MAX(cpu->sched->now, ready);
}

/* Whether an op could tell a load of `reg` that is in flight from one that has landed. */
static inline bool r3000_sees_delay(const ts_mips_op *op, unsigned reg) {
    return mips_reads(op, reg) || (reg && mips_delayed_dest(op) == reg);
}

/* Whether an engine may go on to `block`, from one that ended in a load of `loaded` (or 0). */
static inline bool r3000_may_chain(const ts_r3000_block *block, unsigned loaded) {
    return !block->trap.run && !block->irregular && !block->wait_credit &&
           !r3000_sees_delay(&block->ops[0], loaded);
}

static inline void r3000_unchain(ts_r3000 *cpu, ts_r3000_block *block) {
    if (cpu->engine && cpu->engine->unchain) {
        cpu->engine->unchain(cpu->engine, block);
    }
}

/* The register that a block's last instruction loads, or 0. */
static inline unsigned r3000_last_load(const ts_r3000_block *block) {
    return mips_delayed_dest(&block->ops[block->count - 1]);
}

/* Puts that load back in flight, when an engine stops after the block. */
static inline void r3000_suspend_load(ts_r3000 *cpu, unsigned reg) {
    if (reg) {
        cpu->pipeline.load_reg = reg;
        cpu->pipeline.load_value = cpu->regs.gpr[reg];
        cpu->regs.gpr[reg] = cpu->overwritten;
    }
}

/* blocks.c */
bool ts_r3000_blocks_init(ts_r3000 *cpu);
/* NULL if nothing can be fetched at `pc`. Older blocks may be freed, unless `decode` is false:
 * then it is also NULL for a block that is not at hand. */
ts_r3000_block *ts_r3000_block_at(ts_r3000 *cpu, uint32_t pc, bool decode);
bool ts_r3000_fetch(ts_r3000 *cpu, uint32_t address, uint32_t *word);
void ts_r3000_code_written(ts_r3000 *cpu, uint32_t offset);

/* timing.c */
/* For the op at `address`, which follows `before`. */
void ts_r3000_set_stall(ts_r3000 *cpu, uint32_t address, ts_mips_op *op, ts_mips_op before);
uint16_t ts_r3000_fetch_cycles(ts_r3000 *cpu, const ts_r3000_block *block);
/* Charges the fetches of a block's first `count` instructions. Returns whether the cache missed. */
bool ts_r3000_charge_fetch(ts_r3000 *cpu, const ts_r3000_block *block, unsigned count);

/* What every store to RAM does besides storing. */
static inline void r3000_ram_written(ts_r3000 *cpu, uint32_t offset) {
    if (cpu->origins) {
        cpu->origins[offset / 4] = cpu->regs.pc;
    }
    if (TS_UNLIKELY(cpu->code_map[offset / 4])) {
        ts_r3000_code_written(cpu, offset);
    }
}

/* interpreter.c: these return false after an exception. */
bool ts_r3000_execute(ts_r3000 *cpu, const ts_mips_op *op);
bool ts_r3000_interpret(ts_r3000 *cpu, const ts_r3000_block *block, unsigned count);
void ts_r3000_land_load(ts_r3000 *cpu);

/* memory.c: any access of an op. These return false after an exception. */
bool ts_r3000_read(ts_r3000 *cpu, const ts_mips_op *op, uint32_t address, uint32_t *value);
bool ts_r3000_write(ts_r3000 *cpu, const ts_mips_op *op, uint32_t address, uint32_t value);

/* cop0.c. `op` may be NULL. Those that return a bool give false after an exception. */
bool ts_r3000_raise(ts_r3000 *cpu, ts_r3000_exception code, const ts_mips_op *op);
bool ts_r3000_raise_address(ts_r3000 *cpu, ts_r3000_exception code, const ts_mips_op *op,
                            uint32_t address);
bool ts_r3000_check_usable(ts_r3000 *cpu, const ts_mips_op *op);
bool ts_r3000_cop0_read(ts_r3000 *cpu, const ts_mips_op *op, uint32_t *value);
void ts_r3000_cop0_write(ts_r3000 *cpu, unsigned reg, uint32_t value);
bool ts_r3000_debug_armed(const ts_r3000 *cpu);
bool ts_r3000_check_pc_break(ts_r3000 *cpu);
bool ts_r3000_check_data_break(ts_r3000 *cpu, const ts_mips_op *op, uint32_t address);

/* idle.c: runs at least the block, and skips ahead if it heads an idle loop. */
void ts_r3000_probe_idle(ts_r3000 *cpu, ts_r3000_block *head);

/* Told of each read of a device. */
void ts_r3000_note_poll(ts_r3000 *cpu);

/* NULL where the host has no recompiler. */
ts_r3000_engine *ts_r3000_recompiler_create(ts_r3000 *cpu);
ts_r3000_engine *ts_r3000_unicorn_create(ts_r3000 *cpu, ts_error *error);

#endif
