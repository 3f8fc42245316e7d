/* Decides which guest registers a block keeps in host registers.
 *
 * Changing a register in memory costs a store and a load that waits for it. Swapping one in costs
 * two of each, but only once for a block, or for all turns of a loop. */
#include "cpu/sh4/translate.h"

/* Gains and costs, times how often they arise when the block is entered ONCE. */
enum { ONCE = 8, IN_A_LOOP = 8 * ONCE, READ_GAIN = 1, WRITE_GAIN = 3, SWAP_COST = 6 * ONCE };
enum { FIRST_WITHOUT_SLOT = 8 };

/* What each register stands to gain from a slot. Outside a loop, every exit halves the chance that
 * the operations after it run. */
static void weigh(const sh4_block *block, int weights[SH4_REGISTER_COUNT]) {
    const sh4_op *end = block->ops + block->op_count;
    int often = ONCE;
    for (const sh4_op *op = block->ops; op < end; op++) {
        often = loops_back(block, op) ? IN_A_LOOP : often;
    }
    for (const sh4_op *op = block->ops; op < end; op++) {
        bool only_reads = op->kind >= OP_TST && op->kind <= OP_CMP_STR;
        weights[op->src] += often * READ_GAIN;
        weights[op->index] += often * READ_GAIN;
        weights[op->base] += often * (op->step ? WRITE_GAIN : READ_GAIN);
        weights[op->dst] += often * (only_reads ? READ_GAIN : WRITE_GAIN);
        often /= sh4_is_exit(op->kind) && often != IN_A_LOOP ? 2 : 1;
    }
}

void ts_sh4_allocate_registers(sh4_translator *t) {
    int weights[SH4_REGISTER_COUNT] = {0};
    weigh(t->block, weights);
    for (unsigned slot = 0; slot < HOST_SLOTS; slot++) {
        t->tenants[slot] = (uint8_t)slot_owner(slot);
    }
    for (;;) {
        unsigned best = FIRST_WITHOUT_SLOT;
        unsigned cheapest = 0;
        for (unsigned i = best; i < TS_SH4_SP; i++) {
            best = weights[i] > weights[best] ? i : best;
        }
        for (unsigned slot = 0; slot < HOST_SLOTS; slot++) {
            cheapest = weights[slot_owner(slot)] < weights[slot_owner(cheapest)] ? slot : cheapest;
        }
        if (weights[best] - SWAP_COST <= weights[slot_owner(cheapest)]) {
            return;
        }
        t->tenants[cheapest] = (uint8_t)best;
        weights[best] = 0; /* neither is in the running any more */
        weights[slot_owner(cheapest)] = INT32_MAX;
    }
}

static void swap(ts_x64 *x, unsigned slot, unsigned out, unsigned in) {
    if (out != in) {
        ts_x64_mov(x, 4, in_memory(out), host_slot(slot));
        ts_x64_mov(x, 4, host_slot(slot), in_memory(in));
    }
}

void ts_sh4_swap_in(const sh4_translator *t, ts_x64 *x) {
    for (unsigned slot = 0; slot < HOST_SLOTS; slot++) {
        swap(x, slot, slot_owner(slot), t->tenants[slot]);
    }
}

void ts_sh4_swap_out(const sh4_translator *t, ts_x64 *x) {
    for (unsigned slot = 0; slot < HOST_SLOTS; slot++) {
        swap(x, slot, t->tenants[slot], slot_owner(slot));
    }
}
