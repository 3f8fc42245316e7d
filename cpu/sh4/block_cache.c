/* Keeps the decoded blocks of RAM, and forgets those whose code is overwritten.
 *
 * A forgotten block may still be running, so its memory lasts until the whole cache is cleared. */
#include <stdlib.h>

#include "cpu/sh4/recompiler.h"

enum { BUCKETS = 1 << 14, PAGE_BYTES = 1024, PAGES = TS_SH4_RAM_SIZE / PAGE_BYTES };
enum { LINES = TS_SH4_RAM_SIZE / SH4_LINE_BYTES };
#define MEMORY_LIMIT (24 * TS_MIB)

typedef struct sh4_block_cache {
    sh4_block *buckets[BUCKETS];
    sh4_block *pages[PAGES]; /* by where they start */
    sh4_block *last_made;
    size_t memory;
} cache;

static sh4_block **bucket_of(cache *c, uint32_t pc) {
    return &c->buckets[pc / 2 % BUCKETS];
}

static sh4_block **page_of(cache *c, uint32_t address) {
    return &c->pages[(address & SH4_RAM_MASK) / PAGE_BYTES];
}

/* The bits in `line`'s entry of the code map for the RAM offsets from `start` up to `end`. */
static uint16_t halfwords(uint32_t line, uint32_t start, uint32_t end) {
    uint32_t base = line * SH4_LINE_BYTES;
    unsigned first = (TS_MAX(start, base) - base) / 2;
    unsigned limit = (TS_MIN(end, base + SH4_LINE_BYTES) - base + 1) / 2;
    return (uint16_t)((1U << limit) - (1U << first));
}

bool ts_sh4_blocks_create(ts_sh4 *cpu) {
    cpu->blocks = calloc(1, sizeof *cpu->blocks);
    cpu->code_map = calloc(LINES, sizeof *cpu->code_map);
    return cpu->blocks && cpu->code_map;
}

void ts_sh4_blocks_destroy(ts_sh4 *cpu) {
    if (cpu->blocks) {
        ts_sh4_blocks_clear(cpu);
    }
    free(cpu->blocks);
    free(cpu->code_map);
}

/* The code map keeps its marks: a stale one costs only a search. */
void ts_sh4_blocks_clear(ts_sh4 *cpu) {
    cache *c = cpu->blocks;
    while (c->last_made) {
        sh4_block *block = c->last_made;
        c->last_made = block->next_made;
        *bucket_of(c, block->pc) = *page_of(c, block->pc) = NULL;
        free(block);
    }
    c->memory = 0;
    ts_sh4_recompiler_clear(cpu->recompiler);
}

sh4_block *ts_sh4_blocks_find(ts_sh4 *cpu, uint32_t pc, uint32_t mode) {
    sh4_block *block = *bucket_of(cpu->blocks, pc);
    while (block && (block->pc != pc || block->mode != mode)) {
        block = block->next_in_bucket;
    }
    return block;
}

sh4_block *ts_sh4_blocks_add(ts_sh4 *cpu, uint32_t pc, uint32_t mode, const sh4_decoded *decoded) {
    cache *c = cpu->blocks;
    if (c->memory > MEMORY_LIMIT) {
        ts_sh4_blocks_clear(cpu);
    }
    size_t ops_size = decoded->op_count * sizeof(sh4_op);
    sh4_block *block = malloc(sizeof *block + ops_size);
    if (!block) {
        return NULL;
    }
    *block = (sh4_block){.pc = pc,
                         .mode = mode,
                         .bytes = (uint16_t)decoded->bytes,
                         .op_count = (uint16_t)decoded->op_count,
                         .next_in_bucket = *bucket_of(c, pc),
                         .next_in_page = *page_of(c, pc),
                         .next_made = c->last_made};
    memcpy(block->ops, decoded->ops, ops_size);
    *bucket_of(c, pc) = *page_of(c, pc) = c->last_made = block;
    c->memory += sizeof *block + ops_size;

    uint32_t start = pc & SH4_RAM_MASK;
    uint32_t end = TS_MIN(start + block->bytes, TS_SH4_RAM_SIZE);
    for (uint32_t line = start / SH4_LINE_BYTES; line * SH4_LINE_BYTES < end; line++) {
        cpu->code_map[line] |= halfwords(line, start, end);
        cpu->shortcuts[line % SH4_DATA_LINES].write = SH4_NO_SHORTCUT;
    }
    return block;
}

static void forget(ts_sh4 *cpu, sh4_block *block) {
    sh4_block **place = bucket_of(cpu->blocks, block->pc);
    while (*place != block) {
        place = &(*place)->next_in_bucket;
    }
    *place = block->next_in_bucket;
    ts_sh4_recompiler_forget(cpu->recompiler, block);
    ts_sched_yield(cpu->sched); /* in case it is looping on itself just now */
}

static void forget_overlapping(ts_sh4 *cpu, uint32_t start, uint32_t end) {
    uint32_t earliest = start - TS_MIN(start, SH4_BLOCK_BYTES);
    for (uint32_t page = earliest / PAGE_BYTES; page * PAGE_BYTES < end; page++) {
        sh4_block **place = &cpu->blocks->pages[page];
        while (*place) {
            sh4_block *block = *place;
            uint32_t offset = block->pc & SH4_RAM_MASK;
            if (offset < end && offset + block->bytes > start) {
                *place = block->next_in_page;
                forget(cpu, block);
            } else {
                place = &block->next_in_page;
            }
        }
    }
}

static void invalidate_offsets(ts_sh4 *cpu, uint32_t start, uint32_t end) {
    bool held_code = false;
    for (uint32_t line = start / SH4_LINE_BYTES; line * SH4_LINE_BYTES < end; line++) {
        uint16_t hit = cpu->code_map[line] ? cpu->code_map[line] & halfwords(line, start, end) : 0;
        if (hit) {
            cpu->code_map[line] ^= hit;
            held_code = true;
        }
    }
    if (held_code) {
        forget_overlapping(cpu, start, end);
    }
}

void ts_sh4_invalidate(ts_sh4 *sh4, uint32_t address, uint32_t size) {
    if (!sh4_is_ram(address) || size == 0) {
        return;
    }
    if (size >= TS_SH4_RAM_SIZE) {
        forget_overlapping(sh4, 0, TS_SH4_RAM_SIZE);
        return;
    }
    uint32_t start = address & SH4_RAM_MASK;
    uint32_t end = start + size;
    invalidate_offsets(sh4, start, TS_MIN(end, TS_SH4_RAM_SIZE));
    if (end > TS_SH4_RAM_SIZE) {
        invalidate_offsets(sh4, 0, end - TS_SH4_RAM_SIZE);
    }
}
