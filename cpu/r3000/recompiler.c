/* The recompiler as an engine: it compiles blocks once they are warm, and links them to each other.
 *
 * A direct exit first goes through a stub to the dispatcher, and is patched to its target once that
 * has run. JR and JALR look theirs up in a small cache. Each block checks the time on entry. */
#include "cpu/r3000/recompiler.h"

#include <stdlib.h>

enum {
    HOT_SIZE = 6 << 20,
    COLD_SIZE = 8 << 20,
    HEAT = 2, /* runs in the interpreter first: compiling start-up code would not pay */
};

static jump_entry *jump_entry_for(recompiler *r, uint32_t pc) {
    return &r->jumps[pc / 4 % JUMP_CACHE_SIZE];
}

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
        u = ts_r3000_compile(r, block);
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
    ts_r3000_emit_routines(r);
    reset(&r->engine);
    return &r->engine;
}
