/* What code waits for memory: the stalls of loads and stores, and instruction fetches.
 *
 * Stalls come from looking ahead in memory, so where a block ends does not change them. */
#include "cpu/r3000/core.h"

static ts_mips_op peek(ts_r3000 *cpu, uint32_t address) {
    uint32_t word = 0;
    ts_r3000_fetch(cpu, address, &word);
    return ts_mips_decode(word);
}

/* Follows the likely path (jumps and backward branches are taken) to the first instruction that
 * needs the bus or the loaded register. `branch` is the op whose delay slot the load is in. */
static uint8_t load_stall(ts_r3000 *cpu, uint32_t address, unsigned reg, ts_mips_op branch) {
    int hidden = R3000_LOAD_SHADOW_CYCLES - R3000_LOAD_SHADOW_LENGTH;
    ts_mips_op op = {0};
    for (; hidden < R3000_LOAD_SHADOW_CYCLES && branch.action != MIPS_JR; hidden++) {
        bool taken =
            branch.action == MIPS_J || (mips_is_branch(&branch) && (int32_t)branch.imm < 0);
        address = taken ? mips_target(&branch, address) : address + 4;
        branch = op;
        op = peek(cpu, address);
        if (op.size || mips_reads(&op, reg)) {
            break;
        }
    }
    return (uint8_t)(R3000_LOAD_SHADOW_CYCLES - TS_MAX(hidden, 0));
}

static uint8_t store_stall(ts_r3000 *cpu, uint32_t address) {
    for (uint32_t i = 1; i <= R3000_WRITE_QUEUE_RUN; i++) {
        ts_mips_op op = peek(cpu, address + i * 4);
        if (!mips_is_store(&op)) {
            return 0;
        }
    }
    return R3000_WRITE_QUEUE_CYCLES;
}

void ts_r3000_set_stall(ts_r3000 *cpu, uint32_t address, ts_mips_op *op, ts_mips_op before) {
    if (mips_is_load(op)) {
        op->stall = load_stall(cpu, address, op->dest, before);
    } else if (mips_is_store(op)) {
        op->stall = store_stall(cpu, address);
    }
}

uint16_t ts_r3000_fetch_cycles(ts_r3000 *cpu, const ts_r3000_block *block) {
    if (r3000_is_ram(block->pc)) {
        return block->cached ? 1 : R3000_UNCACHED_FETCH_CYCLES;
    }
    const ts_bus_range *range = ts_bus_find(cpu->bus, r3000_physical(block->pc));
    return range ? range->read_cycles[2] : 0;
}

/* The instruction cache. It holds tags only, so it decides time and nothing else. */

bool ts_r3000_charge_fetch(ts_r3000 *cpu, const ts_r3000_block *block, unsigned count) {
    if (!block->cached) {
        cpu->sched->now += (uint64_t)count * block->fetch_cycles;
        return false;
    }
    bool missed = false;
    for (uint32_t at = block->pc; at - block->pc < count * 4; at = r3000_next_line(at)) {
        uint32_t *tag = r3000_icache_slot(cpu, at);
        if (*tag != r3000_icache_tag(at)) {
            *tag = r3000_icache_tag(at);
            cpu->sched->now += r3000_miss_cycles(block, at);
            missed = true;
        }
    }
    return missed;
}

void ts_r3000_flush_icache(ts_r3000 *cpu) {
    memset(cpu->icache, 0, sizeof cpu->icache);
}
