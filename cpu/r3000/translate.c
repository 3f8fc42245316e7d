/* Host code for the instructions that stay inside the CPU: arithmetic, comparisons and the GTE. */
#include "cpu/r3000/recompiler.h"

ts_x64_rm ts_r3000_home(unsigned reg) {
    /* Compilers take these first for temporaries. */
    static const uint8_t host[32] = {
        [TS_R3000_V0] = X64_RBX, [TS_R3000_V1] = X64_R12, [TS_R3000_A0] = X64_R13,
        [TS_R3000_A1] = X64_RSI, [TS_R3000_A2] = X64_RDI, [TS_R3000_A3] = X64_R8,
        [TS_R3000_T0] = X64_R9,  [TS_R3000_T1] = X64_R10,
    };
    return host[reg] ? x64_reg(host[reg]) : x64_mem(HOST_CPU, CPU_OFFSET(regs.gpr) + (int)reg * 4);
}

static void copy(ts_r3000_translation *t, ts_x64_rm to, ts_x64_rm from) {
    ts_x64_rm through = from.memory ? r3000_work_register(to) : from;
    ts_x64_mov(t->hot, 4, through, from);
    ts_x64_mov(t->hot, 4, to, through);
}

void ts_r3000_translate_constant(ts_r3000_translation *t, unsigned reg, uint32_t value) {
    if (reg) {
        ts_x64_mov_imm(t->hot, 4, ts_r3000_home(reg), value);
        t->known |= 1U << reg;
        t->constant[reg] = value;
    }
}

void ts_r3000_translate_call_out(ts_r3000_translation *t, ts_x64 *x) {
    ts_x64_mov_imm(x, 4, EAX, t->id << OP_INDEX_BITS | t->index);
    ts_x64_mov_imm(x, 4, EDX, t->cycles_before << 16 | t->cycles);
    ts_x64_call(x, t->routines->interpret);
}

/* A call-out in cold code, which then rejoins the hot code where that now stands. */
static void detour(ts_r3000_translation *t) {
    ts_r3000_translate_call_out(t, t->cold);
    ts_x64_jump(t->cold, X64_ALWAYS, t->hot->at);
}

/* Arithmetic */

/* Applies the second operand, rt or the immediate. */
static void apply(ts_r3000_translation *t, ts_x64_alu_op alu, ts_x64_rm to, const ts_mips_op *op) {
    if (op->rt) {
        ts_x64_alu(t->hot, 4, alu, to, ts_r3000_home(op->rt));
    } else {
        ts_x64_alu_imm(t->hot, 4, alu, to, op->imm);
    }
}

static void binary(ts_r3000_translation *t, const ts_mips_op *op, ts_x64_alu_op alu) {
    ts_x64_rm to = ts_r3000_home(op->dest), s = ts_r3000_home(op->rs);
    bool inverts = op->action == MIPS_NOR, keeps_by_zero = alu != X64_AND && !inverts;
    if (keeps_by_zero && !op->rt && !op->imm) {
        copy(t, to, s);
    } else if (keeps_by_zero && alu != X64_SUB && !op->rs && op->rt) {
        copy(t, to, ts_r3000_home(op->rt));
    } else if (alu == X64_ADD && !op->rt && !s.memory && !to.memory) {
        ts_x64_op(t->hot, 4, X64_OP_LEA, to.base, x64_mem(s.base, (int32_t)op->imm));
    } else {
        ts_x64_rm work = op->dest == op->rt ? EAX : r3000_work_register(to);
        ts_x64_mov(t->hot, 4, work, s);
        apply(t, alu, work, op);
        if (inverts) {
            ts_x64_unary(t->hot, 4, X64_NOT, work);
        }
        ts_x64_mov(t->hot, 4, to, work);
    }
}

static void trapping(ts_r3000_translation *t, const ts_mips_op *op, ts_x64_alu_op alu) {
    ts_x64_mov(t->hot, 4, EAX, ts_r3000_home(op->rs));
    apply(t, alu, EAX, op);
    ts_x64_jump(t->hot, X64_O, t->cold->at);
    if (op->dest) {
        ts_x64_mov(t->hot, 4, ts_r3000_home(op->dest), EAX);
    }
    detour(t);
}

static void compare(ts_r3000_translation *t, const ts_mips_op *op, uint32_t imm) {
    ts_x64_rm s = ts_r3000_home(op->rs);
    if (!op->rt) {
        ts_x64_alu_imm(t->hot, 4, X64_CMP, s, imm);
        return;
    }
    ts_x64_rm other = ts_r3000_home(op->rt), first = s.memory && other.memory ? ECX : s;
    if (first.memory != s.memory) {
        ts_x64_mov(t->hot, 4, first, s);
    }
    ts_x64_alu(t->hot, 4, X64_CMP, first, other);
}

static void set_on_less(ts_r3000_translation *t, const ts_mips_op *op, ts_x64_condition less) {
    ts_x64_alu(t->hot, 4, X64_XOR, EAX, EAX);
    compare(t, op, op->imm);
    ts_x64_set(t->hot, less, EAX);
    ts_x64_mov(t->hot, 4, ts_r3000_home(op->dest), EAX);
}

ts_x64_condition ts_r3000_translate_condition(ts_r3000_translation *t, const ts_mips_op *op) {
    static const uint8_t conditions[] = {
        [MIPS_BEQ] = X64_E,  [MIPS_BNE] = X64_NE, [MIPS_BLEZ] = X64_LE,
        [MIPS_BGTZ] = X64_G, [MIPS_BLTZ] = X64_L, [MIPS_BGEZ] = X64_GE,
    };
    compare(t, op, 0);
    return conditions[op->action];
}

static void shift(ts_r3000_translation *t, const ts_mips_op *op, ts_x64_shift_op direction) {
    ts_x64_rm to = ts_r3000_home(op->dest), work = r3000_work_register(to);
    if (op->rs) {
        ts_x64_mov(t->hot, 4, ECX, ts_r3000_home(op->rs));
    }
    ts_x64_mov(t->hot, 4, work, ts_r3000_home(op->rt));
    ts_x64_shift(t->hot, 4, direction, work, op->rs ? X64_BY_CL : (int)op->imm);
    ts_x64_mov(t->hot, 4, to, work);
}

static void arithmetic(ts_r3000_translation *t, const ts_mips_op *op) {
    // clang-format off
    switch (op->action) {
    case MIPS_ADDU: binary(t, op, X64_ADD); break;
    case MIPS_SUBU: binary(t, op, X64_SUB); break;
    case MIPS_AND:  binary(t, op, X64_AND); break;
    case MIPS_XOR:  binary(t, op, X64_XOR); break;
    case MIPS_SLT:  set_on_less(t, op, X64_L); break;
    case MIPS_SLTU: set_on_less(t, op, X64_B); break;
    case MIPS_SLL:  shift(t, op, X64_SHL); break;
    case MIPS_SRL:  shift(t, op, X64_SHR); break;
    case MIPS_SRA:  shift(t, op, X64_SAR); break;
    default:        binary(t, op, X64_OR); break;
    }
    // clang-format on
}

/* Latencies */

static void time_after(ts_r3000_translation *t, ts_x64_reg to, uint32_t cycles) {
    ts_x64_op(t->hot, 8, X64_OP_LEA, to, x64_mem(HOST_NOW, (int32_t)(t->cycles + cycles)));
}

static void wait_for(ts_r3000_translation *t, ts_x64_rm ready, bool *idle) {
    if (!*idle) {
        ts_x64_mov(t->hot, 8, EAX, ready);
        ts_x64_alu_imm(t->hot, 8, X64_SUB, EAX, t->cycles);
        ts_x64_alu(t->hot, 8, X64_CMP, x64_reg(HOST_NOW), EAX);
        ts_x64_op(t->hot, 8, X64_OP_CMOV + X64_L, HOST_NOW, EAX);
        *idle = true;
    }
}

/* Multiplication and division */

static void slower_from(ts_r3000_translation *t, unsigned bits, unsigned latency) {
    time_after(t, X64_RDX, latency + 1);
    ts_x64_alu_imm(t->hot, 4, X64_CMP, ECX, 1U << bits);
    ts_x64_op(t->hot, 8, X64_OP_CMOV + X64_AE, X64_RAX, EDX);
}

static void keep_result(ts_r3000_translation *t) {
    ts_x64_mov(t->hot, 4, CPU_FIELD(regs.lo), EAX);
    ts_x64_mov(t->hot, 4, CPU_FIELD(regs.hi), EDX);
    t->muldiv_idle = false;
}

static void multiply(ts_r3000_translation *t, const ts_mips_op *op) {
    ts_x64 *x = t->hot;
    ts_x64_mov(x, 4, ECX, ts_r3000_home(op->rs));
    ts_x64_mov(x, 4, EAX, ECX);
    ts_x64_unary(x, 4, op->action == MIPS_MULT ? X64_IMUL : X64_MUL, ts_r3000_home(op->rt));
    keep_result(t);
    if (op->action == MIPS_MULT) {
        ts_x64_mov(x, 4, EAX, ECX);
        ts_x64_byte(x, X64_CDQ);
        ts_x64_alu(x, 4, X64_XOR, ECX, EDX);
    }
    time_after(t, X64_RAX, R3000_MULT_SHORT_CYCLES + 1);
    slower_from(t, R3000_MULT_SHORT_BITS, R3000_MULT_MEDIUM_CYCLES);
    slower_from(t, R3000_MULT_MEDIUM_BITS, op->latency);
    ts_x64_mov(x, 8, CPU_FIELD(muldiv_ready), EAX);
}

static void divide(ts_r3000_translation *t, const ts_mips_op *op) {
    ts_x64 *x = t->hot;
    /* The host would trap on a divisor of 0, and might on -1. */
    ts_x64_mov(x, 4, ECX, ts_r3000_home(op->rt));
    ts_x64_op(x, 4, X64_OP_LEA, X64_RAX, x64_mem(X64_RCX, 1));
    ts_x64_alu_imm(x, 4, X64_CMP, EAX, 1);
    ts_x64_jump(x, X64_BE, t->cold->at);
    ts_x64_mov(x, 4, EAX, ts_r3000_home(op->rs));
    if (op->action == MIPS_DIV) {
        ts_x64_byte(x, X64_CDQ);
    } else {
        ts_x64_alu(x, 4, X64_XOR, EDX, EDX);
    }
    ts_x64_unary(x, 4, op->action == MIPS_DIV ? X64_IDIV : X64_DIV, ECX);
    keep_result(t);
    time_after(t, X64_RAX, op->latency + 1U);
    ts_x64_mov(x, 8, CPU_FIELD(muldiv_ready), EAX);
    detour(t);
}

static void move_from_multiplier(ts_r3000_translation *t, unsigned dest, ts_x64_rm from) {
    wait_for(t, CPU_FIELD(muldiv_ready), &t->muldiv_idle);
    if (dest) {
        copy(t, ts_r3000_home(dest), from);
    }
}

/* The GTE */

void ts_r3000_translate_gte_wait(ts_r3000_translation *t) {
    wait_for(t, CPU_FIELD(gte_ready), &t->gte_idle);
}

void ts_r3000_translate_gte_write(ts_r3000_translation *t, unsigned reg, ts_x64_rm value) {
    ts_gte_write_kind kind = ts_gte_write_kind_of(reg);
    ts_x64_extend(t->hot, X64_RDX, value, kind == TS_GTE_WRITE_WORD ? 4 : 2,
                  kind == TS_GTE_WRITE_SIGNED_HALF);
    ts_x64_mov(t->hot, 4, r3000_gte_register(reg), EDX);
}

static void call_gte(ts_r3000_translation *t, uintptr_t function, uint32_t argument) {
    ts_x64_mov_imm64(t->hot, X64_RAX, function);
    ts_x64_mov_imm(t->hot, 4, EDX, argument);
    ts_x64_call(t->hot, t->routines->call_gte);
}

static void move_from_gte(ts_r3000_translation *t, const ts_mips_op *op) {
    ts_r3000_translate_gte_wait(t);
    if (!op->dest) {
        return;
    }
    bool direct = ts_gte_reads_directly(op->cop);
    if (!direct) {
        call_gte(t, (uintptr_t)ts_gte_read, op->cop);
    }
    copy(t, ts_r3000_home(op->dest), direct ? r3000_gte_register(op->cop) : EAX);
}

static void move_to_gte(ts_r3000_translation *t, const ts_mips_op *op) {
    if (ts_gte_write_kind_of(op->cop) == TS_GTE_WRITE_SPECIAL) {
        ts_x64_mov(t->hot, 4, ECX, ts_r3000_home(op->rt));
        call_gte(t, (uintptr_t)ts_gte_write, op->cop);
    } else {
        ts_r3000_translate_gte_write(t, op->cop, ts_r3000_home(op->rt));
    }
}

static void gte_command(ts_r3000_translation *t, const ts_mips_op *op) {
    if (!op->latency) {
        ts_r3000_translate_call_out(t, t->hot);
        return;
    }
    ts_r3000_translate_gte_wait(t);
    call_gte(t, (uintptr_t)ts_gte_decode(op->imm)->run, op->imm);
    time_after(t, X64_RAX, op->latency);
    ts_x64_mov(t->hot, 8, CPU_FIELD(gte_ready), EAX);
    t->gte_idle = false;
}

static void translate(ts_r3000_translation *t, const ts_mips_op *op) {
    // clang-format off
    switch (op->action) {
    case MIPS_ADD:  trapping(t, op, X64_ADD); break;
    case MIPS_SUB:  trapping(t, op, X64_SUB); break;
    case MIPS_MFHI: move_from_multiplier(t, op->dest, CPU_FIELD(regs.hi)); break;
    case MIPS_MFLO: move_from_multiplier(t, op->dest, CPU_FIELD(regs.lo)); break;
    case MIPS_MTHI: copy(t, CPU_FIELD(regs.hi), ts_r3000_home(op->rs)); break;
    case MIPS_MTLO: copy(t, CPU_FIELD(regs.lo), ts_r3000_home(op->rs)); break;
    case MIPS_MULT: case MIPS_MULTU: multiply(t, op); break;
    case MIPS_DIV:  case MIPS_DIVU:  divide(t, op); break;
    case MIPS_MFC2: move_from_gte(t, op); break;
    case MIPS_MTC2: move_to_gte(t, op); break;
    case MIPS_GTE:  gte_command(t, op); break;
    // clang-format on
    default:
        if (op->size) {
            ts_r3000_translate_access(t, op);
        } else if (op->action > MIPS_SRA) {
            ts_r3000_translate_call_out(t, t->hot);
        } else if (op->dest) {
            arithmetic(t, op);
        }
    }
}

void ts_r3000_translate_op(ts_r3000_translation *t, const ts_mips_op *op) {
    t->cycles_before = t->cycles++;
    /* Addresses are built with LUI and then ORI or ADDIU. */
    if ((op->action == MIPS_OR || op->action == MIPS_ADDU) && !op->rt &&
        r3000_is_known(t, op->rs)) {
        uint32_t s = t->constant[op->rs];
        ts_r3000_translate_constant(t, op->dest, op->action == MIPS_OR ? s | op->imm : s + op->imm);
    } else {
        translate(t, op);
        t->known = (t->known & ~(1U << op->dest)) | 1;
    }
}
