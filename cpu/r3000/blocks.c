/* The cache of decoded blocks, and the traps that cut them.
 *
 * `code_map` marks each RAM word that went into a block, so a store costs one test, and data that
 * lies beside code never discards any. A discarded block stays readable until the next one is
 * decoded, so it can run to its end, as it would from the instruction cache. */
#include <stdlib.h>

#include "cpu/r3000/core.h"

#define BLANK_SIZE (16 * TS_KIB) /* four times the instruction cache */
#define BLOCK_MEMORY (8 * TS_MIB)
#define BLOCK_SIZE(count) (sizeof(ts_r3000_block) + (count) * sizeof(ts_mips_op))

/* The same for all segments and mirrors. */
static uint32_t canonical(uint32_t address) {
    return r3000_is_ram(address) ? address & R3000_RAM_MASK : r3000_physical(address);
}

static ts_r3000_block **bucket_of(ts_r3000 *cpu, uint32_t address) {
    return &cpu->buckets[address / 4 % R3000_BUCKETS];
}

bool ts_r3000_blocks_init(ts_r3000 *cpu) {
    cpu->block_memory = malloc(BLOCK_MEMORY);
    return cpu->block_memory != NULL;
}

bool ts_r3000_fetch(ts_r3000 *cpu, uint32_t address, uint32_t *word) {
    if (address % 4) {
        return false;
    }
    const uint8_t *memory = NULL;
    if (r3000_is_ram(address)) {
        memory = cpu->ram + (address & R3000_RAM_MASK);
    } else if (!r3000_is_scratchpad(r3000_physical(address))) {
        memory = ts_bus_memory(cpu->bus, r3000_physical(address), 4);
    }
    *word = memory ? ts_load32(memory) : 0;
    return memory != NULL;
}

/* Discarding */

static void discard_blocks_at(ts_r3000 *cpu, uint32_t address) {
    for (uint32_t back = 0; back <= R3000_BLOCK_MAX; back++) {
        uint32_t start = address - back * 4;
        for (ts_r3000_block **link = bucket_of(cpu, start); *link;) {
            ts_r3000_block *block = *link;
            if ((back < block->count || back == 0) && canonical(block->pc + back * 4) == address) {
                *link = block->next;
                r3000_unchain(cpu, block);
            } else {
                link = &block->next;
            }
        }
    }
    cpu->limit = 0;
}

void ts_r3000_code_written(ts_r3000 *cpu, uint32_t offset) {
    offset &= ~3U;
    cpu->code_map[offset / 4] = 0;
    discard_blocks_at(cpu, offset);
    if (cpu->engine && cpu->engine->code_changed) {
        cpu->engine->code_changed(cpu->engine, offset);
    }
}

void ts_r3000_invalidate(ts_r3000 *cpu, uint32_t address, uint32_t size) {
    const uint32_t words = sizeof cpu->code_map;
    uint32_t word = address / 4 % words;
    uint32_t left = size ? (uint32_t)TS_MIN(((uint64_t)size + address % 4 + 3) / 4, words) : 0;
    while (left) {
        uint32_t run = TS_MIN(left, words - word);
        const uint8_t *code = memchr(cpu->code_map + word, 1, run);
        if (code) {
            run = (uint32_t)(code - cpu->code_map) - word + 1;
            ts_r3000_code_written(cpu, (word + run - 1) * 4);
        }
        left -= run;
        word = (word + run) % words;
    }
}

/* Traps */

static const ts_trap *trap_at(const ts_r3000 *cpu, uint32_t address) {
    return ts_traps_at(&cpu->traps, canonical(address));
}

bool ts_r3000_add_trap(ts_r3000 *cpu, uint32_t address, ts_r3000_trap_fn *trap, void *user) {
    address = canonical(address);
    if (!ts_traps_add(&cpu->traps, (ts_trap){address, (ts_trap_fn *)trap, user})) {
        return false;
    }
    discard_blocks_at(cpu, address);
    return true;
}

void ts_r3000_remove_trap(ts_r3000 *cpu, uint32_t address) {
    address = canonical(address);
    if (ts_traps_remove(&cpu->traps, address)) {
        discard_blocks_at(cpu, address);
    }
}

/* Decoding */

/* Whether landing every load at once would change the result of the block. */
static bool shows_load_delay(const ts_r3000_block *block) {
    for (unsigned i = 0; i + 1 < block->count; i++) {
        const ts_mips_op *op = &block->ops[i];
        unsigned reg = mips_delayed_dest(op);
        /* A second load of the register cancels the first, which shows if it ends the block. */
        bool cancels_last = i + 2 == block->count && reg && mips_delayed_dest(op + 1) == reg;
        if (mips_reads(op + 1, reg) || cancels_last) {
            return true;
        }
    }
    return false;
}

/* Returns whether the block goes on. */
static bool append(ts_r3000 *cpu, ts_r3000_block *block, uint32_t address, uint32_t word) {
    ts_mips_op before = block->count ? block->ops[block->count - 1] : (ts_mips_op){0};
    ts_mips_op op = ts_mips_decode(word);
    ts_r3000_set_stall(cpu, address, &op, before);
    block->ops[block->count++] = op;
    block->uses_gte |= mips_uses_gte(&op);
    block->irregular |= op.action == MIPS_BC;
    if (r3000_is_ram(address)) {
        cpu->code_map[(address & R3000_RAM_MASK) / 4] = 1;
    }
    if (mips_is_branch(&op) || mips_is_branch(&before)) {
        return !mips_is_branch(&before);
    }
    return !mips_ends_block(&op) && block->count < R3000_BLOCK_MAX && !trap_at(cpu, address + 4);
}

static ts_r3000_block *allocate(ts_r3000 *cpu) {
    if (cpu->block_memory_used + BLOCK_SIZE(R3000_BLOCK_MAX + 1) > BLOCK_MEMORY) {
        if (cpu->engine && cpu->engine->reset) {
            cpu->engine->reset(cpu->engine);
        }
        memset(cpu->buckets, 0, sizeof cpu->buckets);
        cpu->block_memory_used = 0;
    }
    return (ts_r3000_block *)(void *)(cpu->block_memory + cpu->block_memory_used);
}

static bool crash_in_blank_memory(void *user, uint32_t address) {
    ts_guest_crash(((ts_r3000 *)user)->context, address, "jumped into zeroed memory");
    return true;
}

/* Zeroes are NOPs, and the console would slide through them to crash far from the cause. */
static bool is_blank(ts_r3000 *cpu, uint32_t pc) {
    uint32_t word = 0;
    for (uint32_t at = pc; at - pc < BLANK_SIZE && ts_r3000_fetch(cpu, at, &word); at += 4) {
        if (word) {
            return false;
        }
    }
    const ts_trap *next = ts_traps_from(&cpu->traps, canonical(pc));
    return !next || next->address - canonical(pc) > BLANK_SIZE;
}

static ts_r3000_block *decode_block(ts_r3000 *cpu, uint32_t pc) {
    const ts_trap *trap = trap_at(cpu, pc);
    uint32_t word = 0;
    bool more = ts_r3000_fetch(cpu, pc, &word);
    if (!more && !trap) {
        return NULL;
    }
    ts_r3000_block *block = allocate(cpu);
    *block = (ts_r3000_block){.next = *bucket_of(cpu, pc), .pc = pc, .cached = pc < R3000_KSEG1};
    block->fetch_cycles = ts_r3000_fetch_cycles(cpu, block);
    if (trap) {
        block->trap = *trap;
    } else if (is_blank(cpu, pc)) {
        block->trap = (ts_trap){pc, (ts_trap_fn *)crash_in_blank_memory, cpu};
    }
    for (uint32_t address = pc; more; address += 4) {
        more = append(cpu, block, address, word) && ts_r3000_fetch(cpu, address + 4, &word);
    }
    block->irregular |= block->count == 0 || mips_is_branch(&block->ops[block->count - 1]) ||
                        shows_load_delay(block);
    cpu->block_memory_used += BLOCK_SIZE(block->count);
    *bucket_of(cpu, pc) = block;
    return block;
}

ts_r3000_block *ts_r3000_block_at(ts_r3000 *cpu, uint32_t pc, bool decode) {
    for (ts_r3000_block *block = *bucket_of(cpu, pc); block; block = block->next) {
        if (block->pc == pc) {
            return block;
        }
    }
    return decode ? decode_block(cpu, pc) : NULL;
}
