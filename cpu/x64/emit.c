/* The x86-64 encodings: prefixes, REX, opcode, ModRM, SIB, displacement and immediate. */
#include "cpu/x64/emit.h"

enum {
    OPERAND_SIZE_PREFIX = 0x66,
    REX = 0x40,
    REX_W = 8,
    REX_R = 4,
    REX_X = 2,
    REX_B = 1,
    MOD_DISP8 = 0x40,
    MOD_DISP32 = 0x80,
    MOD_REGISTER = 0xc0,
    SIB_FOLLOWS = 4,
    NO_INDEX = 4,
};

static void put(ts_x64 *x, uint64_t value, unsigned size) {
    if (x->full || x->end - x->at < sizeof value) {
        x->full = true;
        return;
    }
    memcpy(x->arena->write + x->at, &value, size);
    x->at += size;
}

void ts_x64_byte(ts_x64 *x, uint8_t byte) {
    put(x, byte, 1);
}

static bool fits_byte(uint32_t value) {
    return (int32_t)value == (int8_t)value;
}

static void put_operands(ts_x64 *x, unsigned reg, ts_x64_rm rm) {
    unsigned modrm = reg % 8 << 3, base = rm.base % 8U;
    if (!rm.memory) {
        put(x, MOD_REGISTER | modrm | base, 1);
        return;
    }
    /* RBP and R13 have no form without a displacement, RSP and R12 none without a SIB byte. */
    unsigned displacement = !rm.offset && base != X64_RBP    ? 0
                            : fits_byte((uint32_t)rm.offset) ? 1
                                                             : 4;
    modrm |= displacement == 1 ? MOD_DISP8 : displacement ? MOD_DISP32 : 0;
    if (rm.scale) {
        put(x, modrm | SIB_FOLLOWS, 1);
        put(x, (unsigned)__builtin_ctz(rm.scale) << 6 | rm.index % 8U << 3 | base, 1);
    } else {
        put(x, modrm | base, 1);
        if (base == SIB_FOLLOWS) {
            put(x, NO_INDEX << 3 | base, 1);
        }
    }
    put(x, (uint32_t)rm.offset, displacement);
}

void ts_x64_op(ts_x64 *x, unsigned size, uint32_t opcode, unsigned reg, ts_x64_rm rm) {
    if (size == 2) {
        put(x, OPERAND_SIZE_PREFIX, 1);
    }
    if (opcode >> 24) {
        put(x, opcode >> 24, 1);
    }
    unsigned rex = (size == 8 ? REX_W : 0) | (reg >= 8 ? REX_R : 0) | (rm.index >= 8 ? REX_X : 0) |
                   (rm.base >= 8 ? REX_B : 0);
    /* Without REX, byte registers 4 to 7 are AH to BH. */
    if (rex || (size == 1 && (reg >= X64_RSP || (!rm.memory && rm.base >= X64_RSP)))) {
        put(x, REX | rex, 1);
    }
    for (int shift = 16; shift >= 0; shift -= 8) {
        if (shift == 0 || (opcode & 0xffffff) >> shift) {
            put(x, opcode >> shift, 1);
        }
    }
    put_operands(x, reg, rm);
}

/* Most opcodes have a byte form, and the wider forms one higher. */
static void sized_op(ts_x64 *x, unsigned size, uint32_t byte_opcode, unsigned reg, ts_x64_rm rm) {
    ts_x64_op(x, size, byte_opcode + (size > 1), reg, rm);
}

/* And one that stores, with the one that loads two higher. */
static void two_way_op(ts_x64 *x, unsigned size, uint32_t opcode, ts_x64_rm to, ts_x64_rm from) {
    if (from.memory) {
        sized_op(x, size, opcode + 2, to.base, from);
    } else {
        sized_op(x, size, opcode, from.base, to);
    }
}

/* The forms with the register in the opcode. */
static void short_op(ts_x64 *x, unsigned rex, unsigned opcode, unsigned reg) {
    if (rex || reg >= 8) {
        put(x, REX | rex | reg / 8, 1);
    }
    put(x, opcode + reg % 8, 1);
}

void ts_x64_mov(ts_x64 *x, unsigned size, ts_x64_rm to, ts_x64_rm from) {
    if (to.memory || from.memory || to.base != from.base) {
        two_way_op(x, size, 0x88, to, from);
    }
}

void ts_x64_alu(ts_x64 *x, unsigned size, ts_x64_alu_op op, ts_x64_rm to, ts_x64_rm from) {
    two_way_op(x, size, op * 8U, to, from);
}

void ts_x64_mov_imm(ts_x64 *x, unsigned size, ts_x64_rm to, uint32_t value) {
    if (size == 4 && !to.memory) {
        short_op(x, 0, 0xb8, to.base);
    } else {
        sized_op(x, size, 0xc6, 0, to);
    }
    put(x, value, TS_MIN(size, 4));
}

void ts_x64_mov_imm64(ts_x64 *x, ts_x64_reg to, uint64_t value) {
    short_op(x, REX_W, 0xb8, to);
    put(x, value, 8);
}

void ts_x64_alu_imm(ts_x64 *x, unsigned size, ts_x64_alu_op op, ts_x64_rm to, uint32_t value) {
    bool is_short = size > 1 && fits_byte(value);
    sized_op(x, size, is_short ? 0x82 : 0x80, op, to);
    put(x, value, is_short ? 1 : TS_MIN(size, 4));
}

void ts_x64_test_imm(ts_x64 *x, unsigned size, ts_x64_rm rm, uint32_t value) {
    sized_op(x, size, 0xf6, 0, rm);
    put(x, value, TS_MIN(size, 4));
}

void ts_x64_extend(ts_x64 *x, ts_x64_reg to, ts_x64_rm from, unsigned size, bool is_signed) {
    if (size == 4) {
        ts_x64_mov(x, 4, x64_reg(to), from);
    } else {
        ts_x64_op(x, size == 1 ? 1 : 4, (is_signed ? 0x0fbeU : 0x0fb6U) + size - 1, to, from);
    }
}

void ts_x64_shift(ts_x64 *x, unsigned size, ts_x64_shift_op op, ts_x64_rm rm, int count) {
    sized_op(x, size, count == X64_BY_CL ? 0xd2 : 0xc0, op, rm);
    if (count != X64_BY_CL) {
        put(x, (uint64_t)count, 1);
    }
}

void ts_x64_unary(ts_x64 *x, unsigned size, ts_x64_unary_op op, ts_x64_rm rm) {
    sized_op(x, size, 0xf6, op, rm);
}

void ts_x64_set(ts_x64 *x, ts_x64_condition condition, ts_x64_rm byte) {
    ts_x64_op(x, 1, 0x0f90U + condition, 0, byte);
}

void ts_x64_push(ts_x64 *x, ts_x64_reg reg) {
    short_op(x, 0, 0x50, reg);
}

void ts_x64_pop(ts_x64 *x, ts_x64_reg reg) {
    short_op(x, 0, 0x58, reg);
}

/* A site is the place after the displacement, or 0 if there was no room for it. */
static uint32_t put_relative(ts_x64 *x, uint32_t target) {
    put(x, target - (x->at + 4), 4);
    return x->full ? 0 : x->at;
}

uint32_t ts_x64_jump(ts_x64 *x, ts_x64_condition condition, uint32_t target) {
    if (condition == X64_ALWAYS) {
        put(x, 0xe9, 1);
    } else {
        put(x, 0x0f | (0x80U + condition) << 8, 2);
    }
    return put_relative(x, target);
}

void ts_x64_patch(const ts_x64_arena *arena, uint32_t site, uint32_t target) {
    if (site) {
        ts_store32(arena->write + site - 4, target - site);
    }
}

void ts_x64_jump_indirect(ts_x64 *x, ts_x64_rm target) {
    ts_x64_op(x, 4, 0xff, 4, target);
}

void ts_x64_call(ts_x64 *x, uint32_t target) {
    put(x, 0xe8, 1);
    put_relative(x, target);
}

void ts_x64_call_indirect(ts_x64 *x, ts_x64_rm target) {
    ts_x64_op(x, 4, 0xff, 2, target);
}

void ts_x64_call_host(ts_x64 *x, ts_x64_function *function) {
    ts_x64_mov_imm64(x, X64_RAX, (uintptr_t)function);
    ts_x64_call_indirect(x, x64_reg(X64_RAX));
}

void ts_x64_align(ts_x64 *x, uint32_t alignment) {
    static const uint32_t no_operation[] = {0x90, 0x9066, 0x001f0f, 0x00401f0f};
    while (x->at % alignment && !x->full) {
        unsigned size = TS_MIN(alignment - x->at % alignment, 4);
        put(x, no_operation[size - 1], size);
    }
}
