/* The one table of the instruction set, and the decoder and disassembler that read it. */
#include "cpu/r3000/isa.h"

#include <stdio.h>

#include "cpu/gte/gte.h"

/* An instruction's place in the table: its primary opcode, or one of these plus a second field. */
enum {
    SPECIAL = 64,
    REGIMM = SPECIAL + 64,
    COP0 = REGIMM + 4,
    COP2 = COP0 + 17,
    PLACES = COP2 + 17,
    COP_COMMAND = 16,
    RFE_FUNCTION = 0x10,
};

/* Each letter of `operands` is one operand:
 *   s t  rs or rt, read           D T  rd or rt, written      L  RA, written and not shown
 *   i u  signed, unsigned imm     U    upper half             h  shift count
 *   m    offset(rs)               b j  branch, jump target    n  SYSCALL or BREAK code
 *   c k  COP data, control reg    e    COP data reg in rt     g  GTE command
 * Latencies are those of psx-spx. */
typedef struct instruction {
    char name[8];
    char operands[4];
    uint8_t action, size, latency;
} instruction;

#define OP(name, operands, action) \
    { name, operands, MIPS_##action, 0, 0 }
#define ACCESS(name, operands, action, size) \
    { name, operands, MIPS_##action, size, 0 }
#define SLOW(name, action, latency) \
    { name, "st", MIPS_##action, 0, latency }

static const instruction instructions[PLACES] = {
    [0x02] = OP("j", "j", J),
    [0x03] = OP("jal", "jL", J),
    [0x04] = OP("beq", "stb", BEQ),
    [0x05] = OP("bne", "stb", BNE),
    [0x06] = OP("blez", "sb", BLEZ),
    [0x07] = OP("bgtz", "sb", BGTZ),
    [0x08] = OP("addi", "Tsi", ADD),
    [0x09] = OP("addiu", "Tsi", ADDU),
    [0x0a] = OP("slti", "Tsi", SLT),
    [0x0b] = OP("sltiu", "Tsi", SLTU),
    [0x0c] = OP("andi", "Tsu", AND),
    [0x0d] = OP("ori", "Tsu", OR),
    [0x0e] = OP("xori", "Tsu", XOR),
    [0x0f] = OP("lui", "TU", OR),
    [0x11] = OP("cop1", "", ABSENT_COP),
    [0x13] = OP("cop3", "", ABSENT_COP),
    [0x20] = ACCESS("lb", "Tm", LB, 1),
    [0x21] = ACCESS("lh", "Tm", LH, 2),
    [0x22] = ACCESS("lwl", "Tm", LWL, 1),
    [0x23] = ACCESS("lw", "Tm", LW, 4),
    [0x24] = ACCESS("lbu", "Tm", LBU, 1),
    [0x25] = ACCESS("lhu", "Tm", LHU, 2),
    [0x26] = ACCESS("lwr", "Tm", LWR, 1),
    [0x28] = ACCESS("sb", "tm", SB, 1),
    [0x29] = ACCESS("sh", "tm", SH, 2),
    [0x2a] = ACCESS("swl", "tm", SWL, 1),
    [0x2b] = ACCESS("sw", "tm", SW, 4),
    [0x2e] = ACCESS("swr", "tm", SWR, 1),
    [0x30] = OP("lwc0", "em", ABSENT_COP),
    [0x31] = OP("lwc1", "em", ABSENT_COP),
    [0x32] = ACCESS("lwc2", "em", LWC2, 4),
    [0x33] = OP("lwc3", "em", ABSENT_COP),
    [0x38] = OP("swc0", "em", ABSENT_COP),
    [0x39] = OP("swc1", "em", ABSENT_COP),
    [0x3a] = ACCESS("swc2", "em", SWC2, 4),
    [0x3b] = OP("swc3", "em", ABSENT_COP),

    [SPECIAL + 0x00] = OP("sll", "Dth", SLL),
    [SPECIAL + 0x02] = OP("srl", "Dth", SRL),
    [SPECIAL + 0x03] = OP("sra", "Dth", SRA),
    [SPECIAL + 0x04] = OP("sllv", "Dts", SLL),
    [SPECIAL + 0x06] = OP("srlv", "Dts", SRL),
    [SPECIAL + 0x07] = OP("srav", "Dts", SRA),
    [SPECIAL + 0x08] = OP("jr", "s", JR),
    [SPECIAL + 0x09] = OP("jalr", "Ds", JR),
    [SPECIAL + 0x0c] = OP("syscall", "n", SYSCALL),
    [SPECIAL + 0x0d] = OP("break", "n", BREAK),
    [SPECIAL + 0x10] = OP("mfhi", "D", MFHI),
    [SPECIAL + 0x11] = OP("mthi", "s", MTHI),
    [SPECIAL + 0x12] = OP("mflo", "D", MFLO),
    [SPECIAL + 0x13] = OP("mtlo", "s", MTLO),
    [SPECIAL + 0x18] = SLOW("mult", MULT, 13),
    [SPECIAL + 0x19] = SLOW("multu", MULTU, 13),
    [SPECIAL + 0x1a] = SLOW("div", DIV, 36),
    [SPECIAL + 0x1b] = SLOW("divu", DIVU, 36),
    [SPECIAL + 0x20] = OP("add", "Dst", ADD),
    [SPECIAL + 0x21] = OP("addu", "Dst", ADDU),
    [SPECIAL + 0x22] = OP("sub", "Dst", SUB),
    [SPECIAL + 0x23] = OP("subu", "Dst", SUBU),
    [SPECIAL + 0x24] = OP("and", "Dst", AND),
    [SPECIAL + 0x25] = OP("or", "Dst", OR),
    [SPECIAL + 0x26] = OP("xor", "Dst", XOR),
    [SPECIAL + 0x27] = OP("nor", "Dst", NOR),
    [SPECIAL + 0x2a] = OP("slt", "Dst", SLT),
    [SPECIAL + 0x2b] = OP("sltu", "Dst", SLTU),

    [REGIMM + 0] = OP("bltz", "sb", BLTZ),
    [REGIMM + 1] = OP("bgez", "sb", BGEZ),
    [REGIMM + 2] = OP("bltzal", "sbL", BLTZ),
    [REGIMM + 3] = OP("bgezal", "sbL", BGEZ),

    [COP0 + 0] = OP("mfc0", "Tc", MFC0),
    [COP0 + 4] = OP("mtc0", "tc", MTC0),
    [COP0 + 8] = OP("bc0", "b", BC),
    [COP0 + COP_COMMAND] = OP("rfe", "", RFE),

    [COP2 + 0] = OP("mfc2", "Tc", MFC2),
    [COP2 + 2] = OP("cfc2", "Tk", MFC2),
    [COP2 + 4] = OP("mtc2", "tc", MTC2),
    [COP2 + 6] = OP("ctc2", "tk", MTC2),
    [COP2 + 8] = OP("bc2", "b", BC),
    [COP2 + COP_COMMAND] = OP("cop2", "g", GTE),
};

static const instruction reserved = OP(".word", "", RESERVED);

const char *const ts_mips_register_names[MIPS_GDB_REGISTERS] = {
    "zero", "at", "v0", "v1", "a0", "a1", "a2", "a3", "t0", "t1",       "t2",    "t3", "t4",
    "t5",   "t6", "t7", "s0", "s1", "s2", "s3", "s4", "s5", "s6",       "s7",    "t8", "t9",
    "k0",   "k1", "gp", "sp", "fp", "ra", "sr", "lo", "hi", "badvaddr", "cause", "pc",
};

enum { RS = 21, RT = 16, RD = 11, SA = 6, RA = 31 };

static uint8_t field(uint32_t word, unsigned position) {
    return (uint8_t)ts_bits(word, position, 5);
}

static const instruction *look_up(uint32_t word) {
    unsigned place = word >> 26, function = ts_bits(word, 0, 6);
    unsigned format = TS_MIN(field(word, RS), (unsigned)COP_COMMAND);
    if (place == 0x00) {
        place = SPECIAL + function;
    } else if (place == 0x01) {
        /* Every value of rt is a branch. Only 16 and 17 link. */
        place = REGIMM + (field(word, RT) & 1) + (field(word, RT) >> 1 == 8 ? 2 : 0);
    } else if (place == 0x10 && (format != COP_COMMAND || function == RFE_FUNCTION)) {
        place = COP0 + format;
    } else if (place == 0x12) {
        place = COP2 + format;
    }
    return instructions[place].name[0] ? &instructions[place] : &reserved;
}

/* Returns the bits of the word that the operand takes. */
static uint32_t decode_operand(ts_mips_op *op, char operand) {
    uint32_t word = op->word;
    switch (operand) {
    case 's':
        op->rs = field(word, RS);
        return 31U << RS;
    case 't':
        op->rt = field(word, RT);
        return 31U << RT;
    case 'D':
        op->dest = field(word, RD);
        return 31U << RD;
    case 'T':
        op->dest = field(word, RT);
        return 31U << RT;
    case 'L':
        op->dest = RA;
        return 0;
    case 'm':
        op->rs = field(word, RS);
        op->imm = (uint32_t)(int16_t)word;
        return 31U << RS | UINT16_MAX;
    case 'i':
    case 'b':
        op->imm = (uint32_t)(int16_t)word << (operand == 'b' ? 2 : 0);
        return UINT16_MAX;
    case 'u':
    case 'U':
        op->imm = (word & UINT16_MAX) << (operand == 'U' ? 16 : 0);
        return UINT16_MAX;
    case 'h':
        op->imm = field(word, SA);
        return 31U << SA;
    case 'j':
        op->imm = ts_bits(word, 0, 26) << 2;
        return UINT32_MAX;
    case 'c':
    case 'k':
        op->cop = (uint8_t)(field(word, RD) + (operand == 'k' ? TS_GTE_CONTROL : 0));
        return UINT32_MAX;
    case 'e':
        op->cop = field(word, RT);
        return UINT32_MAX;
    case 'g':
        op->imm = ts_bits(word, 0, 25);
        op->latency = (uint8_t)ts_gte_decode(word)->cycles;
        return UINT32_MAX;
    default:
        op->imm = ts_bits(word, SA, 20);
        return UINT32_MAX;
    }
}

static uint32_t decode_operands(ts_mips_op *op, const instruction *entry) {
    uint32_t used = 0;
    for (const char *operand = entry->operands; *operand; operand++) {
        used |= decode_operand(op, *operand);
    }
    return used;
}

ts_mips_op ts_mips_decode(uint32_t word) {
    const instruction *entry = look_up(word);
    ts_mips_op op = {
        .action = entry->action, .size = entry->size, .latency = entry->latency, .word = word};
    decode_operands(&op, entry);
    return op;
}

uint32_t ts_mips_canonical(uint32_t word) {
    ts_mips_op op = {.word = word};
    uint32_t keep = decode_operands(&op, look_up(word)) | 63U << 26;
    if (word >> 26 == 0x00) {
        keep |= 63;
    } else if (word >> 26 == 0x01) {
        keep |= (op.dest ? 17U : 1U) << RT;
    }
    return word & keep;
}

static void format_operand(const ts_mips_op *op, char operand, uint32_t pc, char text[24]) {
    const char *const *names = ts_mips_register_names;
    const size_t size = 24;
    if (strchr("stDT", operand)) {
        unsigned reg = operand == 's' ? op->rs : operand == 't' ? op->rt : op->dest;
        snprintf(text, size, "%s", names[reg]);
    } else if (strchr("ih", operand)) {
        snprintf(text, size, "%d", (int)op->imm);
    } else if (strchr("bj", operand)) {
        snprintf(text, size, "0x%08x", mips_target(op, pc + 4));
    } else if (strchr("cke", operand)) {
        snprintf(text, size, "$%d", op->cop % TS_GTE_CONTROL);
    } else if (operand == 'm') {
        snprintf(text, size, "%d(%s)", (int)op->imm, names[op->rs]);
    } else {
        snprintf(text, size, "0x%x", operand == 'U' ? op->imm >> 16 : op->imm);
    }
}

void ts_mips_disassemble(uint32_t pc, uint32_t word, char *text, size_t size) {
    const instruction *entry = look_up(word);
    ts_mips_op op = ts_mips_decode(word);
    if (word == 0) {
        snprintf(text, size, "nop");
        return;
    }
    if (entry == &reserved) {
        snprintf(text, size, "%s 0x%08x", entry->name, word);
        return;
    }
    const char *name = entry->name, *condition = "";
    if (op.action == MIPS_GTE && op.latency) {
        name = ts_gte_decode(word)->name;
    } else if (op.action == MIPS_BC) {
        condition = field(word, RT) & 1 ? "t" : "f";
    }
    size_t length = (size_t)snprintf(text, size, "%s%s", name, condition);
    for (size_t i = 0; entry->operands[i] && entry->operands[i] != 'L' && length < size; i++) {
        char operand[24];
        format_operand(&op, entry->operands[i], pc, operand);
        length += (size_t)snprintf(text + length, size - length, "%s %s", i ? "," : "", operand);
    }
}
