/* Binds the shims to a program's symbols, and carries registers in and out of them. */
#include "hle/ninja/state.h"

enum { FIRST_FLOAT_ARGUMENT = 4, MATRIX_WORDS = 16, CALL_AND_SLOT_BYTES = 4 };
enum { RTS = 0x000b, MAX_STUB_INSTRUCTIONS = 64 };

typedef struct ts_ninja_binding {
    ts_ninja *ninja;
    const ts_ninja_routine *routine;
} binding;

/* What a compiler emits for a function that does nothing, also without optimisation. */
static const struct {
    uint16_t mask, bits;
} idle_instructions[] = {
    {0xffff, 0x0009}, /* NOP */
    {0xf000, 0xe000}, /* MOV #imm,Rn */
    {0xf000, 0x7000}, /* ADD #imm,Rn */
    {0xf008, 0x6000}, /* MOV Rm,Rn, and loads through a register */
    {0xf008, 0x2000}, /* stores through a register */
    {0xf000, 0x1000}, /* MOV.L Rm,@(disp,Rn) */
    {0xf000, 0x5000}, /* MOV.L @(disp,Rm),Rn */
    {0xf00c, 0x600c}, /* EXTU and EXTS */
    {0xf00c, 0xf008}, /* FMOV through a register */
    {0xf00f, 0xf00c}, /* FMOV FRm,FRn */
    {0xf0ef, 0xf08d}, /* FLDI0 and FLDI1 */
    {0xf0ef, 0xf00d}, /* FSTS and FLDS */
    {0xf0ff, 0x405a}, /* LDS Rm,FPUL */
};

/* A link stub gets to its RTS without a branch, a constant from memory or any arithmetic. */
static bool is_stub(ts_dc_host *host, uint32_t address) {
    for (uint32_t i = 0; i < MAX_STUB_INSTRUCTIONS; i++) {
        const uint8_t *code = ts_dc_view(host, address + 2 * i, 2);
        if (!code || ts_load16(code) == RTS) {
            return true;
        }
        bool idle = false;
        for (size_t k = 0; k < TS_COUNT(idle_instructions); k++) {
            idle |= (ts_load16(code) & idle_instructions[k].mask) == idle_instructions[k].bits;
        }
        if (!idle) {
            return false;
        }
    }
    return false;
}

static ts_sh4_trap_result run_routine(void *user, ts_sh4 *sh4, uint32_t address) {
    (void)address;
    const binding *bound = user;
    ts_ninja *ninja = bound->ninja;
    ts_ninja_call call = {0};
    for (unsigned i = 0; i < TS_COUNT(call.arg); i++) {
        call.arg[i] = ts_dc_argument(ninja->host, i);
    }
    for (unsigned i = 0; i < TS_COUNT(call.real); i++) {
        call.real[i] = ts_float_from_bits(ts_sh4_get(sh4, TS_SH4_FR0 + FIRST_FLOAT_ARGUMENT + i));
    }
    uint32_t before[MATRIX_WORDS], after[MATRIX_WORDS];
    for (unsigned i = 0; i < MATRIX_WORDS; i++) {
        before[i] = ts_sh4_get(sh4, TS_SH4_XF0 + i);
    }
    memcpy(ninja->matrix, before, sizeof before);

    /* An interrupt handler may call other routines while one waits for the frame. */
    ninja->waiting = bound->routine == ninja->frame.waiter;
    ninja->routine = bound->routine;
    ninja->caller = (ts_sh4_get(sh4, TS_SH4_PR) - CALL_AND_SLOT_BYTES) & ~1U;
    ts_ninja_enter(ninja, &call);
    if (ninja->waiting) {
        return TS_SH4_TRAP_WAIT;
    }

    memcpy(after, ninja->matrix, sizeof after);
    for (unsigned i = 0; i < MATRIX_WORDS; i++) {
        if (after[i] != before[i]) {
            ts_sh4_set(sh4, TS_SH4_XF0 + i, ts_ninja_bits(ts_float_from_bits(after[i])));
        }
    }
    ts_sh4_set(sh4, TS_SH4_FR0, ts_ninja_bits(call.real_result));
    return ts_dc_return(ninja->host, call.result);
}

static ts_sh4_trap_result report_stub(void *user, ts_sh4 *sh4, uint32_t address) {
    (void)sh4;
    ts_ninja *ninja = user;
    ts_unemulated(ninja->context, "the Ninja routine %s",
                  ts_symbols_at(ninja->host->symbols, address).symbol);
    return TS_SH4_TRAP_CONTINUE;
}

static bool is_ninja_name(const char *name) {
    name += name[0] == '_';
    return name[0] == 'n' && name[1] == 'j' && name[2] >= 'A' && name[2] <= 'Z';
}

/* Makes each stub report itself, until a shim takes its place. */
static bool watch_stubs(ts_ninja *ninja) {
    ts_dc_host *host = ninja->host;
    for (size_t i = 0; i < ts_symbols_count(host->symbols); i++) {
        const ts_symbol *symbol = ts_symbols_get(host->symbols, i);
        if (is_ninja_name(symbol->name) && is_stub(host, symbol->address) &&
            !ts_sh4_add_trap(host->sh4, symbol->address, report_stub, ninja)) {
            return false;
        }
    }
    return true;
}

/* The library's state cannot be split between guest and host, so a program that has any real draw
 * routine keeps all of its own, however short. */
static bool has_library(ts_dc_host *host) {
    for (const ts_ninja_routine *routine = ts_ninja_draw_routines; routine->name; routine++) {
        const ts_symbol *symbol = ts_symbols_find(host->symbols, routine->name);
        if (symbol && !is_stub(host, symbol->address)) {
            return true;
        }
    }
    return false;
}

static bool bind_routines(ts_ninja *ninja) {
    ts_dc_host *host = ninja->host;
    ts_hle_mode mode = ninja->context->options.hle;
    bool own_library = has_library(host);
    if (own_library && mode == TS_HLE_VERIFY) {
        ts_unemulated(ninja->context, "comparing the Ninja shims with a program's own library");
    }
    if (own_library && mode != TS_HLE_ON) {
        return true;
    }
    size_t count = 1;
    while (ts_ninja_routine_at(count)) {
        count++;
    }
    ninja->bindings = calloc(count, sizeof *ninja->bindings);
    if (!ninja->bindings || (!own_library && !watch_stubs(ninja))) {
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        ninja->bindings[i] = (binding){ninja, ts_ninja_routine_at(i)};
        const ts_symbol *symbol = ts_symbols_find(host->symbols, ninja->bindings[i].routine->name);
        if (symbol && (mode == TS_HLE_ON || is_stub(host, symbol->address)) &&
            !ts_sh4_add_trap(host->sh4, symbol->address, run_routine, &ninja->bindings[i])) {
            return false;
        }
    }
    return true;
}

ts_ninja *ts_ninja_attach(ts_dc_host *host, ts_error *error) {
    uint8_t *ram = ts_sh4_memory(host->sh4, TS_SH4_RAM_BASE, TS_SH4_RAM_SIZE);
    ts_ninja *ninja = ts_ninja_create_alone(host->context, host->pvr2, ram, error);
    if (!ninja) {
        return NULL;
    }
    ninja->host = ninja->frame.host = host;
    if (!bind_routines(ninja)) {
        ts_ninja_destroy(ninja);
        ts_fail_memory(error);
        return NULL;
    }
    return ninja;
}
