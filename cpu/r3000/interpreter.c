/* The interpreter: the portable back end, and the reference for the others.
 *
 * The R3000 has no interlocks. A loaded value arrives after the next instruction has read its
 * operands, and a branch acts after the next instruction; `pipeline` carries both. */
#include "cpu/r3000/core.h"

/* One instruction on its way through. */
typedef struct step {
    const ts_mips_op *op;
    uint32_t s, t;    /* the operands, from before any load in flight */
    uint32_t next_pc; /* which is a branch's delay slot */
    uint32_t landed_reg, replaced_value;
    bool branched;
} step;

void ts_r3000_land_load(ts_r3000 *cpu) {
    if (cpu->pipeline.load_reg) {
        cpu->regs.gpr[cpu->pipeline.load_reg] = cpu->pipeline.load_value;
        cpu->pipeline.load_reg = 0;
    }
}

TS_INLINE bool set(ts_r3000 *cpu, const step *now, uint32_t value) {
    cpu->regs.gpr[now->op->dest] = value;
    cpu->regs.gpr[0] = 0;
    return true;
}

/* A load to the register of the load before it cancels that one. */
TS_INLINE bool set_late(ts_r3000 *cpu, const step *now, uint32_t value) {
    if (now->op->dest == now->landed_reg) {
        cpu->regs.gpr[now->landed_reg] = now->replaced_value;
    }
    cpu->pipeline.load_reg = now->op->dest;
    cpu->pipeline.load_value = value;
    return true;
}

TS_INLINE bool set_trapping(ts_r3000 *cpu, const step *now, int64_t value) {
    return value == (int32_t)value ? set(cpu, now, (uint32_t)value)
                                   : ts_r3000_raise(cpu, TS_R3000_EXC_OV, now->op);
}

TS_INLINE bool jump(ts_r3000 *cpu, step *now, bool taken, uint32_t target) {
    now->branched = true;
    cpu->pipeline.taken = taken;
    cpu->pipeline.target = target;
    return set(cpu, now, now->next_pc + 4);
}

TS_INLINE bool branch(ts_r3000 *cpu, step *now, bool taken) {
    return jump(cpu, now, taken, mips_target(now->op, now->next_pc));
}

/* The divider does not trap: by zero it gives the dividend, and a quotient of -1 or 1. */
static void multiply_or_divide(ts_r3000 *cpu, const ts_mips_op *op, uint32_t s, uint32_t t) {
    bool is_signed = op->action == MIPS_MULT || op->action == MIPS_DIV;
    int64_t a = is_signed ? (int64_t)(int32_t)s : s, b = is_signed ? (int64_t)(int32_t)t : t;
    if (op->action <= MIPS_MULTU) {
        uint64_t product = (uint64_t)a * (uint64_t)b;
        cpu->regs.lo = (uint32_t)product;
        cpu->regs.hi = (uint32_t)(product >> 32);
    } else {
        cpu->regs.lo = (uint32_t)(b ? a / b : a < 0 ? 1 : -1);
        cpu->regs.hi = (uint32_t)(b ? a % b : a);
    }
    cpu->muldiv_ready = cpu->sched->now + r3000_muldiv_latency(op, s) + 1;
}

TS_INLINE bool is_plain_ram(const ts_r3000 *cpu, uint32_t address, unsigned size) {
    return TS_LIKELY(!(address & (R3000_NOT_CACHED_RAM | (size - 1))) && !cpu->guarded);
}

TS_INLINE bool read(ts_r3000 *cpu, const step *now, unsigned size, uint32_t *value) {
    uint32_t address = now->s + now->op->imm;
    if (!is_plain_ram(cpu, address, size)) {
        return ts_r3000_read(cpu, now->op, address, value);
    }
    const uint8_t *from = cpu->ram + (address & R3000_RAM_MASK);
    *value = size == 4 ? ts_load32(from) : size == 2 ? ts_load16(from) : *from;
    cpu->sched->now += R3000_RAM_READ_CYCLES + now->op->stall;
    return true;
}

TS_INLINE bool load(ts_r3000 *cpu, const step *now, unsigned size, bool is_signed) {
    uint32_t value = 0;
    return read(cpu, now, size, &value) &&
           set_late(cpu, now,
                    is_signed ? (uint32_t)ts_sign_extend(value, size * 8)
                              : ts_bits(value, 0, size * 8));
}

/* LWL and LWR merge into the load in flight, so a pair needs no delay between its halves. */
TS_INLINE bool load_part(ts_r3000 *cpu, const step *now) {
    uint32_t address = now->s + now->op->imm, bytes = 0, old = cpu->regs.gpr[now->op->dest];
    unsigned shift = address % 4 * 8;
    if (!ts_r3000_read(cpu, now->op, address, &bytes)) {
        return false;
    }
    if (now->op->action == MIPS_LWL) {
        return set_late(cpu, now, (old & 0x00ffffffU >> shift) | bytes << (24 - shift));
    }
    return set_late(cpu, now, (old & ~(UINT32_MAX >> shift)) | bytes);
}

TS_INLINE bool store(ts_r3000 *cpu, const step *now, unsigned size, uint32_t value) {
    uint32_t address = now->s + now->op->imm;
    if (!is_plain_ram(cpu, address, size)) {
        return ts_r3000_write(cpu, now->op, address, value);
    }
    memcpy(cpu->ram + (address & R3000_RAM_MASK), &value, size);
    r3000_ram_written(cpu, address & R3000_RAM_MASK);
    cpu->sched->now += now->op->stall;
    return true;
}

/* Reading the GTE, or giving it a command, waits for the one in progress. Writing does not. */
TS_INLINE bool run_gte(ts_r3000 *cpu, const step *now) {
    const ts_mips_op *op = now->op;
    ts_gte *gte = &cpu->regs.gte;
    uint32_t value = now->t;
    if (!(cpu->regs.sr & TS_R3000_SR_CU2)) {
        return ts_r3000_raise(cpu, TS_R3000_EXC_CPU, op);
    }
    if (op->action == MIPS_LWC2 && !read(cpu, now, 4, &value)) {
        return false;
    }
    if (op->action == MIPS_LWC2 || op->action == MIPS_MTC2) {
        ts_gte_write(gte, op->cop, value);
        return true;
    }
    r3000_wait(cpu, cpu->gte_ready);
    if (op->action == MIPS_GTE) {
        if (!ts_gte_execute(gte, op->imm)) {
            ts_unemulated(cpu->context, "GTE command 0x%02x", op->imm & TS_GTE_NUMBER_MASK);
        }
        cpu->gte_ready = cpu->sched->now + op->latency;
        return true;
    }
    value = ts_gte_read(gte, op->cop);
    return op->action == MIPS_SWC2 ? store(cpu, now, 4, value) : set_late(cpu, now, value);
}

TS_INLINE bool run_coprocessor(ts_r3000 *cpu, step *now) {
    const ts_mips_op *op = now->op;
    if (op->action == MIPS_MFC0) {
        uint32_t value = 0;
        return ts_r3000_cop0_read(cpu, op, &value) && set_late(cpu, now, value);
    }
    if (!ts_r3000_check_usable(cpu, op)) {
        return false;
    }
    if (op->action == MIPS_BC) {
        /* No coprocessor drives its condition line, so BCzF always branches and BCzT never. */
        return branch(cpu, now, !ts_bits(op->word, 16, 1));
    }
    if (op->action == MIPS_MTC0) {
        ts_r3000_cop0_write(cpu, op->cop, now->t);
    } else if (op->action == MIPS_RFE) {
        ts_r3000_return_from_exception(cpu);
    } else {
        ts_unemulated(cpu->context, "an enabled coprocessor that the console lacks");
    }
    return true;
}

TS_INLINE bool act(ts_r3000 *cpu, step *now) {
    const ts_mips_op *op = now->op;
    uint32_t s = now->s, t = now->t, operand = t | op->imm, count = (s | op->imm) % 32;
    // clang-format off
    switch ((ts_mips_action)op->action) {
    case MIPS_ADD:  return set_trapping(cpu, now, (int64_t)(int32_t)s + (int32_t)operand);
    case MIPS_SUB:  return set_trapping(cpu, now, (int64_t)(int32_t)s - (int32_t)t);
    case MIPS_ADDU: return set(cpu, now, s + operand);
    case MIPS_SUBU: return set(cpu, now, s - t);
    case MIPS_AND:  return set(cpu, now, s & operand);
    case MIPS_OR:   return set(cpu, now, s | operand);
    case MIPS_XOR:  return set(cpu, now, s ^ operand);
    case MIPS_NOR:  return set(cpu, now, ~(s | t));
    case MIPS_SLT:  return set(cpu, now, (int32_t)s < (int32_t)operand);
    case MIPS_SLTU: return set(cpu, now, s < operand);
    case MIPS_SLL:  return set(cpu, now, t << count);
    case MIPS_SRL:  return set(cpu, now, t >> count);
    case MIPS_SRA:  return set(cpu, now, (uint32_t)((int32_t)t >> count));
    case MIPS_MFHI: r3000_wait(cpu, cpu->muldiv_ready); return set(cpu, now, cpu->regs.hi);
    case MIPS_MFLO: r3000_wait(cpu, cpu->muldiv_ready); return set(cpu, now, cpu->regs.lo);
    case MIPS_MTHI: cpu->regs.hi = s; return true;
    case MIPS_MTLO: cpu->regs.lo = s; return true;
    case MIPS_MULT: case MIPS_MULTU:
    case MIPS_DIV:  case MIPS_DIVU: multiply_or_divide(cpu, op, s, t); return true;
    case MIPS_BEQ:  return branch(cpu, now, s == t);
    case MIPS_BNE:  return branch(cpu, now, s != t);
    case MIPS_BLEZ: return branch(cpu, now, (int32_t)s <= 0);
    case MIPS_BGTZ: return branch(cpu, now, (int32_t)s > 0);
    case MIPS_BLTZ: return branch(cpu, now, (int32_t)s < 0);
    case MIPS_BGEZ: return branch(cpu, now, (int32_t)s >= 0);
    case MIPS_J:    return branch(cpu, now, true);
    case MIPS_JR:   return jump(cpu, now, true, s);
    case MIPS_LB:   return load(cpu, now, 1, true);
    case MIPS_LBU:  return load(cpu, now, 1, false);
    case MIPS_LH:   return load(cpu, now, 2, true);
    case MIPS_LHU:  return load(cpu, now, 2, false);
    case MIPS_LW:   return load(cpu, now, 4, false);
    case MIPS_LWL:  case MIPS_LWR: return load_part(cpu, now);
    case MIPS_SB:   return store(cpu, now, 1, t);
    case MIPS_SH:   return store(cpu, now, 2, t);
    case MIPS_SW:   return store(cpu, now, 4, t);
    case MIPS_SWL:  case MIPS_SWR: return ts_r3000_write(cpu, op, s + op->imm, t);
    case MIPS_LWC2: case MIPS_SWC2: case MIPS_MFC2: case MIPS_MTC2:
    case MIPS_GTE:  return run_gte(cpu, now);
    case MIPS_BC:   case MIPS_MFC0: case MIPS_MTC0: case MIPS_RFE:
    case MIPS_ABSENT_COP: return run_coprocessor(cpu, now);
    case MIPS_SYSCALL:    return ts_r3000_raise(cpu, TS_R3000_EXC_SYS, op);
    case MIPS_BREAK:      return ts_r3000_raise(cpu, TS_R3000_EXC_BP, op);
    case MIPS_RESERVED:   break;
    }
    // clang-format on
    return ts_r3000_raise(cpu, TS_R3000_EXC_RI, op);
}

TS_INLINE bool execute(ts_r3000 *cpu, const ts_mips_op *op) {
    ts_r3000_pipeline *pipeline = &cpu->pipeline;
    uint32_t *gpr = cpu->regs.gpr;
    step now = {
        .op = op,
        .s = gpr[op->rs],
        .t = gpr[op->rt],
        .next_pc = pipeline->in_slot && pipeline->taken ? pipeline->target : cpu->regs.pc + 4,
        .landed_reg = pipeline->load_reg,
        .replaced_value = gpr[pipeline->load_reg],
    };
    ts_r3000_land_load(cpu);
    cpu->sched->now++;
    cpu->base.instructions++;
    if (!act(cpu, &now)) {
        return false;
    }
    pipeline->in_slot = now.branched;
    cpu->regs.pc = now.next_pc;
    return true;
}

bool ts_r3000_execute(ts_r3000 *cpu, const ts_mips_op *op) {
    return execute(cpu, op);
}

bool ts_r3000_interpret(ts_r3000 *cpu, const ts_r3000_block *block, unsigned count) {
    ts_r3000_charge_fetch(cpu, block, count);
    for (const ts_mips_op *op = block->ops; op < block->ops + count; op++) {
        if ((TS_UNLIKELY(cpu->guarded) && !ts_r3000_check_pc_break(cpu)) || !execute(cpu, op)) {
            return false;
        }
    }
    return true;
}
