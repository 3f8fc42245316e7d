/* Turns instructions into a block of operations, times them, and marks loops that may be idle. */
#include "cpu/sh4/instructions.h"
#include "cpu/sh4/state.h"

#define BIT(index) ((uint64_t)1 << (index))
#define T_FLAG BIT(SH4_T)
#define MAC_PAIR (BIT(TS_SH4_MACH) | BIT(TS_SH4_MACL))
#define Q_AND_M BIT(TS_SH4_SR)
#define FPU_BANKS ((uint64_t)UINT32_MAX << TS_SH4_FR0)

enum { SET = 0, UPDATE = 1, TEST = 2 }; /* what an operation does with its destination */

/* What each kind touches besides its operands. Those not listed only set their destination. */
static const struct effect {
    uint8_t destination;
    uint64_t reads, writes;
} effects[OP_KIND_COUNT] = {
    [OP_ADD] = {UPDATE, 0, 0},
    [OP_ADDC] = {UPDATE, T_FLAG, T_FLAG},
    [OP_ADDV] = {UPDATE, 0, T_FLAG},
    [OP_SUB] = {UPDATE, 0, 0},
    [OP_SUBC] = {UPDATE, T_FLAG, T_FLAG},
    [OP_SUBV] = {UPDATE, 0, T_FLAG},
    [OP_NEGC] = {SET, T_FLAG, T_FLAG},
    [OP_DT] = {UPDATE, 0, T_FLAG},
    [OP_AND] = {UPDATE, 0, 0},
    [OP_OR] = {UPDATE, 0, 0},
    [OP_XOR] = {UPDATE, 0, 0},
    [OP_TST] = {TEST, 0, T_FLAG},
    [OP_CMP_EQ] = {TEST, 0, T_FLAG},
    [OP_CMP_HS] = {TEST, 0, T_FLAG},
    [OP_CMP_HI] = {TEST, 0, T_FLAG},
    [OP_CMP_GE] = {TEST, 0, T_FLAG},
    [OP_CMP_GT] = {TEST, 0, T_FLAG},
    [OP_CMP_STR] = {TEST, 0, T_FLAG},
    [OP_XTRCT] = {UPDATE, 0, 0},
    [OP_SHLL_N] = {UPDATE, 0, 0},
    [OP_SHLR_N] = {UPDATE, 0, 0},
    [OP_SHLL] = {UPDATE, 0, T_FLAG},
    [OP_SHLR] = {UPDATE, 0, T_FLAG},
    [OP_SHAR] = {UPDATE, 0, T_FLAG},
    [OP_SHAD] = {UPDATE, 0, 0},
    [OP_SHLD] = {UPDATE, 0, 0},
    [OP_ROTL] = {UPDATE, 0, T_FLAG},
    [OP_ROTR] = {UPDATE, 0, T_FLAG},
    [OP_ROTCL] = {UPDATE, T_FLAG, T_FLAG},
    [OP_ROTCR] = {UPDATE, T_FLAG, T_FLAG},
    [OP_MUL_L] = {TEST, 0, BIT(TS_SH4_MACL)},
    [OP_MULS_W] = {TEST, 0, BIT(TS_SH4_MACL)},
    [OP_MULU_W] = {TEST, 0, BIT(TS_SH4_MACL)},
    [OP_DMULS] = {TEST, 0, MAC_PAIR},
    [OP_DMULU] = {TEST, 0, MAC_PAIR},
    [OP_CLRMAC] = {SET, 0, MAC_PAIR},
    [OP_DIV0S] = {TEST, 0, T_FLAG | Q_AND_M},
    [OP_DIV0U] = {SET, 0, T_FLAG | Q_AND_M},
    [OP_DIV1] = {UPDATE, T_FLAG | Q_AND_M, T_FLAG | Q_AND_M},
    [OP_TAS] = {SET, 0, T_FLAG},
    [OP_MAC] = {SET, 0, MAC_PAIR}, /* one accumulation can follow another at once */
    [OP_FADD] = {UPDATE, 0, 0},
    [OP_FSUB] = {UPDATE, 0, 0},
    [OP_FMUL] = {UPDATE, 0, 0},
    [OP_FDIV] = {UPDATE, 0, 0},
    [OP_FMAC] = {UPDATE, BIT(TS_SH4_FR0), 0},
    [OP_FSQRT] = {UPDATE, 0, 0},
    [OP_FCMP_EQ] = {TEST, 0, T_FLAG},
    [OP_FCMP_GT] = {TEST, 0, T_FLAG},
    [OP_FIPR] = {TEST, 0, 0},
    [OP_FTRV] = {UPDATE, 0, 0},
    [OP_FSRRA] = {UPDATE, 0, 0},
    [OP_FRCHG] = {SET, 0, FPU_BANKS},
    [OP_EXIT_IF_SET] = {SET, T_FLAG, 0},
    [OP_EXIT_IF_CLEAR] = {SET, T_FLAG, 0},
};

typedef struct decoder {
    ts_sh4 *cpu;
    sh4_decoded *out;
    uint32_t start, pc, mode;
    unsigned count;
    uint8_t flags;    /* for the next operations */
    bool ends;        /* no instruction may follow */
    bool has_effects; /* on anything but the tracked registers */
    sh4_pipeline pipeline;
    sh4_usage usage[SH4_BLOCK_INSTRUCTIONS + 1];
} decoder;

/* One instruction with its operands worked out. */
typedef struct parsed {
    const sh4_instruction *row;
    sh4_op op;
    sh4_form source, destination;
    bool is_double;
    sh4_usage usage;
} parsed;

static sh4_op blank(sh4_kind kind, unsigned dst, unsigned src, uint32_t imm) {
    return (sh4_op){.kind = (uint8_t)kind,
                    .dst = (uint8_t)dst,
                    .src = (uint8_t)src,
                    .imm = imm,
                    .base = SH4_ZERO,
                    .index = SH4_ZERO,
                    .size = 4};
}

static sh4_op *emit(decoder *d, sh4_op op) {
    static sh4_handler *(*const families[])(const sh4_op *) = {
        ts_sh4_integer_handler, ts_sh4_access_handler, ts_sh4_fpu_handler, ts_sh4_control_handler};
    for (size_t i = 0; i < TS_COUNT(families) && !op.run; i++) {
        op.run = families[i](&op);
    }
    op.pc = d->pc;
    op.mode = d->mode;
    op.flags = d->flags;
    op.count = (uint8_t)d->count;
    op.cycles = (uint16_t)d->pipeline.issued;
    d->has_effects |= op.kind > OP_LOAD && op.kind != OP_EXIT_IF_SET && op.kind != OP_EXIT_IF_CLEAR;
    d->out->ops[d->out->op_count] = op;
    return &d->out->ops[d->out->op_count++];
}

static uint64_t register_mask(unsigned first, unsigned count) {
    return first < SH4_ZERO ? (BIT(count) - 1) << first : 0;
}

static void parse_address(parsed *p, const sh4_operand *operand, unsigned base, uint32_t number) {
    sh4_op *op = &p->op;
    op->src = op->kind == OP_MAC ? op->base : op->src; /* MAC has two addresses */
    op->base = (uint8_t)base;
    op->imm += number;
    if (operand->form == FORM_INDEXED) {
        op->index = TS_SH4_R0;
    } else if (operand->form == FORM_INCREMENT || operand->form == FORM_DECREMENT) {
        op->step = operand->form == FORM_INCREMENT ? 1 : -1;
        p->usage.steps |= BIT(base);
    }
    p->usage.reads |= register_mask(base, 1) | register_mask(op->index, 1);
}

/* Returns the registers that hold the operand's value, and stores the first of them. */
static uint64_t parse_operand(const decoder *d, parsed *p, unsigned which, uint16_t opcode,
                              uint8_t *first) {
    const sh4_operand *operand = &ts_sh4_operands[which];
    unsigned index = ts_sh4_operand_register(operand, opcode);
    uint32_t number = ts_sh4_operand_number(p->row, operand, opcode, d->pc);
    if (operand->form >= FORM_LITERAL) {
        parse_address(p, operand, index, number);
        return 0;
    }
    unsigned count = operand->form == FORM_MATRIX   ? 16
                     : operand->form == FORM_VECTOR ? 4
                     : operand->form == FORM_PAIR   ? 2
                                                    : 1;
    bool is_double = operand->form == FORM_PRECISION && d->mode & FPSCR_PR;
    if (is_double || (operand->form == FORM_TRANSFER && d->mode & FPSCR_SZ)) {
        index = (index & ~1U) + (index & 1 && !is_double ? TS_SH4_XF0 - TS_SH4_FR0 : 0);
        count = 2;
        p->op.size = 8;
        p->is_double = is_double;
    }
    *first = (uint8_t)index;
    p->op.imm += number;
    return register_mask(index, count);
}

static parsed parse(const decoder *d, const sh4_instruction *row, uint16_t opcode) {
    parsed p = {.row = row,
                .op = blank(row->kind, SH4_ZERO, SH4_ZERO, 0),
                .source = ts_sh4_operands[row->source].form,
                .destination = ts_sh4_operands[row->destination].form};
    if (p.source != FORM_CONSTANT) {
        p.op.size = (uint8_t)row->value;
    }
    uint64_t source = parse_operand(d, &p, row->source, opcode, &p.op.src);
    uint64_t destination = parse_operand(d, &p, row->destination, opcode, &p.op.dst);
    p.op.step = (int8_t)(p.op.step * p.op.size);
    if (p.op.step < 0) {
        p.op.imm = -(uint32_t)p.op.size;
    }

    const struct effect *effect = &effects[row->kind];
    p.usage.reads |= source | effect->reads | (effect->destination == SET ? 0 : destination);
    p.usage.writes |= effect->writes | (effect->destination == TEST ? 0 : destination);
    p.usage.writes |= row->kind == OP_FIPR ? BIT(p.op.dst + 3) : 0;
    p.usage.writes |= row->flags & IS_CALL ? BIT(TS_SH4_PR) : 0;
    return p;
}

/* The exception that the instruction raises in this place and mode, or 0. */
static uint32_t refusal(const decoder *d, const sh4_instruction *row, uint16_t opcode) {
    bool in_slot = d->flags & OP_IN_SLOT;
    if (!row || (row->flags & IS_PRIVILEGED && !(d->mode & SR_MD))) {
        return in_slot ? EXPEVT_SLOT_ILLEGAL : EXPEVT_ILLEGAL;
    }
    if (in_slot && (row->flags & IS_NOT_FOR_SLOTS || sh4_is_exit(row->kind))) {
        return EXPEVT_SLOT_ILLEGAL;
    }
    if (d->mode & SR_FD && (opcode >> 12 == 0xf || row->flags & IS_FPU)) {
        return in_slot ? EXPEVT_SLOT_FPU_DISABLED : EXPEVT_FPU_DISABLED;
    }
    return 0;
}

/* Takes the instruction at the PC into the pipeline. Returns false if all it does is raise. */
static bool issue(decoder *d, uint16_t opcode, parsed *p) {
    if (d->pc == d->start || d->pc % SH4_LINE_BYTES == 0) {
        emit(d, blank(OP_FETCH, SH4_ZERO, SH4_ZERO, ts_sh4_code_tag(d->pc)));
    }
    d->out->bytes += 2;
    d->count++;
    const sh4_instruction *row = ts_sh4_find_instruction(opcode);
    uint32_t exception = refusal(d, row, opcode);
    if (exception) {
        emit(d, blank(OP_RAISE, SH4_ZERO, SH4_ZERO, exception));
        d->ends = true;
        return false;
    }
    *p = parse(d, row, opcode);
    d->usage[d->count - 1] = p->usage;
    ts_sh4_pipeline_issue(&d->pipeline, (sh4_timing)(row->timing + p->is_double), &p->usage);
    return true;
}

/* SR and FPSCR are more than a word in the register file, so they pass through SH4_TEMP. */
static void emit_move(decoder *d, const parsed *p) {
    sh4_op op = p->op;
    if (op.src == TS_SH4_SR || op.src == TS_SH4_FPSCR) {
        emit(d, blank(op.src == TS_SH4_SR ? OP_READ_SR : OP_READ_FPSCR, SH4_TEMP, SH4_ZERO, 0));
        op.src = SH4_TEMP;
    }
    bool sets_mode = op.dst == TS_SH4_SR || op.dst == TS_SH4_FPSCR;
    op.dst = sets_mode ? SH4_TEMP : op.dst;
    op.kind = p->source >= FORM_LITERAL        ? OP_LOAD
              : p->destination >= FORM_LITERAL ? OP_STORE
                                               : OP_MOVE;
    emit(d, op);
    if (sets_mode) {
        emit(d,
             blank(p->op.dst == TS_SH4_SR ? OP_WRITE_SR : OP_WRITE_FPSCR, SH4_ZERO, SH4_TEMP, 0));
        d->flags |= OP_NEW_MODE;
        d->ends = true;
    }
}

/* TST.B, AND.B, OR.B and XOR.B. */
static void emit_byte_logic(decoder *d, const parsed *p) {
    sh4_op access = p->op;
    access.imm = 0;
    access.dst = access.src = SH4_TEMP;
    access.kind = OP_LOAD;
    emit(d, access);
    emit(d, blank(p->op.kind, SH4_TEMP, SH4_ZERO, p->op.imm));
    if (p->op.kind != OP_TST) {
        access.kind = OP_STORE;
        emit(d, access);
    }
}

static void emit_plain(decoder *d, const parsed *p) {
    sh4_kind kind = p->op.kind;
    d->has_effects |= p->op.dst >= TS_SH4_R0_BANK;
    if (kind == OP_MOVE) {
        emit_move(d, p);
    } else if (kind < OP_FETCH && p->destination >= FORM_LITERAL) {
        emit_byte_logic(d, p);
    } else if (kind != OP_NOP) {
        sh4_op *op = emit(d, p->op);
        if (op->dst == TS_SH4_FPSCR) { /* FSCHG */
            d->mode ^= op->imm;
        }
        if (kind == OP_SLEEP || kind == OP_TRAPA) {
            op->cycles = (uint16_t)d->pipeline.next; /* they leave the block themselves */
            d->ends = true;
        }
    }
}

/* Whether every register that the loop writes is worked out afresh from what it does not write,
 * such as memory. A counter is not, and makes a loop that cannot be idle. */
static bool loop_settles(const decoder *d) {
    enum { PASSES = 3 };
    uint64_t unsettled = 0;
    for (unsigned i = 0; i < d->count; i++) {
        unsettled |= d->usage[i].writes | d->usage[i].steps;
    }
    for (unsigned i = 0; i < PASSES * d->count; i++) {
        const sh4_usage *usage = &d->usage[i % d->count];
        unsettled =
            usage->reads & unsettled ? unsettled | usage->writes : unsettled & ~usage->writes;
    }
    return !unsettled;
}

static void emit_exit(decoder *d, sh4_op op, unsigned cycles) {
    bool is_constant = op.kind != OP_EXIT || op.src == SH4_ZERO;
    bool spins = is_constant && op.imm == d->start && !d->has_effects && loop_settles(d);
    sh4_op *exit = emit(d, op);
    exit->cycles = (uint16_t)TS_MAX(cycles, d->pipeline.next);
    exit->flags |= spins ? OP_SPINS : 0;
    d->ends |= op.kind == OP_EXIT || op.imm <= d->pc;
}

/* Saves what the exit needs from before the slot, and does the rest of the branch's work. */
static void prepare_branch(decoder *d, const parsed *branch, sh4_op *exit) {
    uint8_t flags = branch->row->flags;
    exit->imm += flags & IS_RELATIVE ? d->pc + 4 : 0;
    if (exit->kind == OP_EXIT && exit->src != SH4_ZERO) {
        emit(d, blank(OP_MOVE, SH4_TARGET, exit->src, 0));
        exit->src = SH4_TARGET;
    }
    if (flags & IS_CALL) {
        emit(d, blank(OP_MOVE, TS_SH4_PR, SH4_ZERO, d->pc + 4));
    }
    if (flags & IS_RTE) {
        emit(d, blank(OP_RTE, SH4_ZERO, TS_SH4_SSR, 0));
        d->flags |= OP_NEW_MODE;
    }
}

static void emit_branch(decoder *d, const parsed *branch) {
    sh4_op exit = branch->op;
    unsigned arrival = d->pipeline.result;
    exit.src = exit.kind == OP_EXIT ? exit.src : SH4_T;
    if (branch->row->flags & IS_DELAYED) {
        prepare_branch(d, branch, &exit);
        d->pc += 2;
        d->flags |= OP_IN_SLOT;
        uint16_t opcode = 0; /* undefined, as a slot without memory should be */
        ts_sh4_fetch(d->cpu, d->start, d->pc, &opcode);
        parsed slot;
        if (issue(d, opcode, &slot)) {
            if (exit.src == SH4_T && slot.usage.writes & T_FLAG) {
                emit(d, blank(OP_MOVE, SH4_LATCH, SH4_T, 0));
                exit.src = SH4_LATCH;
            }
            emit_plain(d, &slot);
        }
        d->flags &= (uint8_t)~OP_IN_SLOT;
    }
    emit_exit(d, exit, arrival);
}

bool ts_sh4_decode(ts_sh4 *cpu, uint32_t pc, uint32_t mode, unsigned limit, sh4_decoded *decoded) {
    decoder d = {.cpu = cpu, .out = decoded, .start = pc, .pc = pc, .mode = mode & ~MODE_PAST_TRAP};
    decoded->op_count = decoded->bytes = 0;
    uint16_t opcode;
    while (!d.ends && d.count < limit && ts_sh4_fetch(cpu, pc, d.pc, &opcode) &&
           (d.count == 0 || !ts_sh4_find_trap(cpu, d.pc))) {
        parsed p;
        if (issue(&d, opcode, &p)) {
            (sh4_is_exit(p.op.kind) ? emit_branch : emit_plain)(&d, &p);
        }
        d.pc += 2;
    }
    if (d.count == 0) {
        return false;
    }
    if (decoded->ops[decoded->op_count - 1].kind != OP_EXIT) {
        emit_exit(&d, blank(OP_EXIT, SH4_ZERO, SH4_ZERO, d.pc), 0);
    }
    return true;
}
