#include "tests/r3000/generate.h"

#include "core/hash.h"

enum { MAX_WORDS = 2048, PROGRAM_WORDS = 400, SUBROUTINES = 4, SUBROUTINE_WORDS = 16 };
#define SUBROUTINE_BASE (RIG_CODE + 0x3000) /* shares cache lines with the main program */

/* Never written at random: bases for memory, a loop counter, and the handler's registers. */
enum { RAM_BASE = A3, OTHER_RAM_BASE = SP, SCRATCH_BASE = GP, DEVICE_BASE = FP, COUNTER = S7 };

typedef struct writer {
    uint64_t seed;
    uint32_t words[MAX_WORDS];
    int count;
} writer;

static uint32_t below(writer *w, uint32_t limit) {
    return ts_random(&w->seed) % limit;
}

#define PICK(w, ...) \
    ((const uint32_t[]){__VA_ARGS__})[below(w, sizeof((const uint32_t[]){__VA_ARGS__}) / 4)]

static void put_words(writer *w, const uint32_t *words, size_t size) {
    memcpy(w->words + w->count, words, size);
    w->count += (int)(size / 4);
}

#define PUT(w, ...) \
    put_words(w, (const uint32_t[]){__VA_ARGS__}, sizeof((const uint32_t[]){__VA_ARGS__}))

static uint32_t any_register(writer *w) {
    return PICK(w, ZERO, AT, V0, V1, A0, A1, A2, T0, T1, T2, T3, S0, S1, T9);
}

static uint32_t any_value(writer *w) {
    uint32_t bits = ts_random(&w->seed);
    uint32_t shortened = (uint32_t)((int32_t)bits >> below(w, 32));
    return PICK(w, bits, shortened, shortened, 0, UINT32_MAX, 0x80000000, 0x7fffffff, 0x800);
}

static uint32_t arithmetic(writer *w) {
    uint32_t rs = any_register(w), rt = any_register(w), rd = any_register(w);
    if (below(w, 3) == 0) {
        uint32_t opcode = 0x08 + below(w, 8);
        return I_TYPE(opcode, rs, rt, any_value(w));
    }
    uint32_t function = PICK(w, 0, 2, 3, 4, 6, 7, 0x10, 0x11, 0x12, 0x13, 0x18, 0x19, 0x1a, 0x1b,
                             0x20, 0x21, 0x21, 0x22, 0x23, 0x24, 0x25, 0x26, 0x27, 0x2a, 0x2b);
    return R_TYPE(below(w, 32) << 6 | function, rd, function < 4 && below(w, 4) ? 0 : rs, rt);
}

static uint32_t access_with(writer *w, uint32_t base) {
    uint32_t opcode = PICK(w, 0x20, 0x21, 0x22, 0x23, 0x23, 0x24, 0x25, 0x26, 0x28, 0x29, 0x2a,
                           0x2b, 0x2b, 0x2e, 0x32, 0x3a);
    bool is_word = opcode % 4 == 3 || opcode >= 0x32;
    uint32_t alignment = below(w, 30) == 0 ? 1 : is_word ? 4 : opcode % 4 == 1 ? 2 : 1;
    uint32_t rt = opcode >= 0x32 ? below(w, 32) : any_register(w);
    return I_TYPE(opcode, base, rt, below(w, 20) / alignment * alignment);
}

static uint32_t coprocessor(writer *w) {
    uint32_t rt = any_register(w), reg = below(w, 32), format = below(w, 6) * 2;
    return format < 8 ? I_TYPE(0x12, format, rt, reg << 11) : COP2(below(w, 1 << 25));
}

/* One instruction that is not a branch. */
static uint32_t simple(writer *w) {
    uint32_t kind = below(w, 100);
    if (kind < 55) {
        return arithmetic(w);
    }
    if (kind < 80) {
        return access_with(w,
                           PICK(w, RAM_BASE, RAM_BASE, OTHER_RAM_BASE, SCRATCH_BASE, DEVICE_BASE));
    }
    if (kind < 92) {
        return coprocessor(w);
    }
    return kind < 99 ? NOP : PICK(w, SYSCALL, BREAK, UINT32_MAX, MFC0(T0, C0_CAUSE), 0x44000000);
}

static uint32_t branch(writer *w, int offset) {
    uint32_t rs = any_register(w), rt = any_register(w), opcode = PICK(w, 1, 1, 4, 5, 6, 7);
    return I_TYPE(opcode, rs, opcode == 1 ? PICK(w, 0, 1, 16, 17, 3) : rt, offset);
}

static void put_simple(writer *w, uint32_t count) {
    for (uint32_t i = 0; i < count; i++) {
        uint32_t word = simple(w);
        PUT(w, word);
    }
}

static void put_piece(writer *w) {
    uint32_t kind = below(w, 20), length = 1 + below(w, 6), reg = any_register(w);
    uint32_t value = any_value(w),
             routine = SUBROUTINE_BASE + below(w, SUBROUTINES) * SUBROUTINE_WORDS * 4;
    if (kind < 6) {
        PUT(w, branch(w, (int)length));
        put_simple(w, length);
    } else if (kind < 8) {
        PUT(w, ORI(COUNTER, ZERO, 5), ADDIU(COUNTER, COUNTER, -1));
        put_simple(w, length);
        PUT(w, BGTZ(COUNTER, -2 - (int)length));
        put_simple(w, 1);
    } else if (kind < 10) {
        PUT(w, JAL(routine));
        put_simple(w, 1);
    } else if (kind == 10) {
        /* Through KUSEG, KSEG1 or a mirror, or in ROM. */
        routine ^= PICK(w, 0x80000000, 0x20000000, 0x200000, routine ^ RIG_ROM);
        PUT(w, LI(T8, routine), JALR(RA, T8));
        put_simple(w, 1);
    } else if (kind == 11) {
        value = PICK(w, RIG_DATA, RIG_DATA ^ 0x20000000, RIG_DEVICE, RIG_ROM, 0x1f8003f0,
                     0xbf800000, 0x007fffe0, 0x20100000, RIG_KSEG2_DEVICE);
        PUT(w, LI(T8, value), access_with(w, T8));
    } else if (kind == 12) {
        /* Rewrites the constant that a subroutine begins by adding. */
        PUT(w, LI(T8, routine), SB(reg, 0, T8));
    } else if (kind == 16) {
        /* The target reads the register that the delay slot loads, or loads it again. */
        PUT(w, branch(w, 1), LW(reg, length * 4, RAM_BASE));
        PUT(w, PICK(w, NOP, ADDU(S4, S4, reg), LW(reg, 0, RAM_BASE)), ADDU(S5, S5, reg));
    } else if (kind == 13 && length == 1) {
        PUT(w, branch(w, 2));
        PUT(w, branch(w, 1));
        put_simple(w, 4);
    } else if (kind == 14 && length == 1) {
        PUT(w, MFC0(T8, C0_SR), LUI(T7, TS_R3000_SR_CU2 >> 16), XOR(T8, T8, T7), MTC0(T8, C0_SR));
    } else if (kind == 15 && length == 1) {
        for (int i = 0; i < 70; i++) {
            PUT(w, i < 10 ? SW(reg, i * 4, RAM_BASE) : i % 3 ? ADDU(V0, V0, A0) : LW(T2, 0, SP));
        }
    } else {
        PUT(w, LI(reg, value));
        put_simple(w, length);
    }
}

/* The handler acknowledges an interrupt, and steps over a fault (and its branch, if any). */
static void set_up(rig *r, writer *w, uint32_t timer_period) {
    RIG_LOAD(r, TS_R3000_GENERAL_VECTOR, MFC0(K0, C0_CAUSE), MFC0(K1, C0_EPC),
             SW(K0, RIG_ACKNOWLEDGE, DEVICE_BASE), SW(K1, RIG_LATCH, DEVICE_BASE),
             ANDI(S6, K0, 0x7c), BEQ(S6, ZERO, 4), SLT(K0, K0, ZERO), SLL(K0, K0, 2),
             ADDU(K1, K1, K0), ADDIU(K1, K1, 4), JR(K1), RFE);
    for (int i = 1; i < 32; i++) {
        r->regs->gpr[i] = any_value(w);
    }
    r->regs->gpr[RAM_BASE] = RIG_DATA;
    r->regs->gpr[OTHER_RAM_BASE] = (RIG_DATA + 0x200008) & 0x1fffffff;
    r->regs->gpr[SCRATCH_BASE] = TS_R3000_SCRATCHPAD_BASE;
    r->regs->gpr[DEVICE_BASE] = RIG_DEVICE;
    r->regs->sr |= TS_R3000_SR_IM2 | TS_R3000_SR_IEC;
    rig_start_timer(r, timer_period);
}

static void finish(rig *r, writer *w) {
    PUT(w, NOP, NOP, J(RIG_CODE), NOP);
    rig_load(r, RIG_CODE, w->words, (size_t)w->count);
}

void generate_program(rig *r, uint64_t seed) {
    writer w = {.seed = seed};
    set_up(r, &w, 300 + below(&w, 3000));
    for (uint32_t i = 0; i < SUBROUTINES; i++) {
        w.count = 0;
        PUT(&w, ADDIU(V1, V1, 1));
        put_simple(&w, below(&w, 8));
        PUT(&w, JR(RA));
        put_simple(&w, 1);
        PUT(&w, JR(RA), NOP);
        rig_load(r, SUBROUTINE_BASE + i * SUBROUTINE_WORDS * 4, w.words, (size_t)w.count);
    }
    memcpy(r->rom, w.words, (size_t)w.count * 4);
    for (w.count = 0; w.count < PROGRAM_WORDS;) {
        put_piece(&w);
    }
    finish(r, &w);
}

/* Something for a wait loop to do, on the counters T0 and T1, and a counter in memory. */
static void put_wait_step(writer *w) {
    uint32_t step = PICK(w, 1, UINT32_MAX, UINT32_MAX, 3, 0x7fff, 0x8000),
             counter = PICK(w, T0, T1);
    uint32_t base = PICK(w, RAM_BASE, SCRATCH_BASE);
    switch (below(w, 12)) {
    case 0:
    case 1:
        PUT(w, LW(V1, 0, base), NOP, ADDIU(V1, V1, step), SW(V1, 0, base));
        break;
    case 2:
        PUT(w, LW(A0, RIG_CLOCK, DEVICE_BASE), NOP, ADDU(T2, T2, A0));
        break;
    case 3:
        PUT(w, ADDI(counter, counter, step));
        break;
    case 4:
        PUT(w, PICK(w, SLT(A1, T0, T1), SLTU(A1, T0, T1), SLT(A1, V1, ZERO)), ADDU(T3, T3, A1));
        break;
    case 5:
        PUT(w,
            PICK(w, BNE(T0, T1, 2), BEQ(T0, ZERO, 2), BGTZ(T0, 2), I_TYPE(1, T1, 0, 2),
                 I_TYPE(1, T0, 1, 2), I_TYPE(6, V1, 0, 2)),
            NOP, ADDIU(S1, S1, 1));
        break;
    case 6:
        PUT(w,
            PICK(w, ADDU(T2, T2, T0), ANDI(A1, T0, 0x400), OR(A1, T0, ZERO), OR(A1, T0, T1),
                 SUBU(A1, T0, T1), SB(T0, 1, base), SW(T1, 4, base)),
            ADDU(S0, S0, A1));
        break;
    case 7:
        PUT(w, JAL(SUBROUTINE_BASE), NOP);
        break;
    default:
        PUT(w, ADDIU(counter, counter, step));
    }
}

void generate_wait_loops(rig *r, uint64_t seed) {
    writer w = {.seed = seed};
    set_up(r, &w, 20000 + below(&w, 60000));
    RIG_LOAD(r, SUBROUTINE_BASE, ADDIU(SP, SP, -8), SW(RA, 64, SP), LW(RA, 64, SP), NOP, JR(RA),
             ADDIU(SP, SP, 8));
    r->regs->gpr[S2] = RIG_TICKS;
    for (int loop = 0; loop < 6; loop++) {
        uint32_t edge = PICK(&w, 0, 0x80000000), near = edge + below(&w, 4000) - 2000;
        uint32_t other = edge + below(&w, 4000) - 2000;
        uint32_t poll = below(&w, 4) ? LW(V0, 0, S2) : LW(V0, RIG_CLOCK, DEVICE_BASE);
        PUT(&w, poll, LI(T0, near), LI(T1, other), SW(T1, 0, RAM_BASE), MOVE(S3, V0));
        int head = w.count;
        for (uint32_t steps = below(&w, 5); steps; steps--) {
            put_wait_step(&w);
        }
        PUT(&w, poll, NOP);
        PUT(&w, BEQ(V0, S3, head - w.count - 1), PICK(&w, NOP, LW(A2, 8, RAM_BASE)));
    }
    finish(r, &w);
}
