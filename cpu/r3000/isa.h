/* MIPS I as the PlayStation has it: instruction words, decoded to a form that is quick to run. */
#ifndef TS_CPU_R3000_ISA_H
#define TS_CPU_R3000_ISA_H

#include "core/base.h"

/* What an instruction does. One action serves the register and the immediate form: the second
 * operand is rt | imm, a shift's count is rs | imm, and whichever is absent is 0. The order
 * matters to the tests below. */
// clang-format off
typedef enum ts_mips_action {
    MIPS_ADD, MIPS_ADDU, MIPS_SUB, MIPS_SUBU, MIPS_AND, MIPS_OR, MIPS_XOR, MIPS_NOR,
    MIPS_SLT, MIPS_SLTU, MIPS_SLL, MIPS_SRL, MIPS_SRA,
    MIPS_MFHI, MIPS_MFLO, MIPS_MTHI, MIPS_MTLO, MIPS_MULT, MIPS_MULTU, MIPS_DIV, MIPS_DIVU,
    MIPS_BEQ, MIPS_BNE, MIPS_BLEZ, MIPS_BGTZ, MIPS_BLTZ, MIPS_BGEZ, MIPS_J, MIPS_JR, MIPS_BC,
    MIPS_LB, MIPS_LBU, MIPS_LH, MIPS_LHU, MIPS_LW, MIPS_LWL, MIPS_LWR, MIPS_LWC2,
    MIPS_SB, MIPS_SH, MIPS_SW, MIPS_SWL, MIPS_SWR, MIPS_SWC2,
    MIPS_MFC2, MIPS_MTC2, MIPS_GTE, MIPS_MFC0,
    MIPS_MTC0, MIPS_RFE, MIPS_SYSCALL, MIPS_BREAK, MIPS_ABSENT_COP, MIPS_RESERVED,
} ts_mips_action;
// clang-format on

typedef struct ts_mips_op {
    uint8_t action;
    uint8_t rs, rt;  /* the registers that are read, else 0 */
    uint8_t dest;    /* the register that is written, else 0 */
    uint8_t cop;     /* a coprocessor's register; control registers count from 32 */
    uint8_t size;    /* of a memory access, and so its alignment; 1 for LWL, LWR, SWL and SWR */
    uint8_t latency; /* of the multiplier (at its slowest) or the GTE */
    uint8_t stall;   /* of a memory access, from the instructions after it; see timing.h */
    uint32_t imm;    /* extended; in bytes for branches and jumps */
    uint32_t word;
} ts_mips_op;

ts_mips_op ts_mips_decode(uint32_t word);
/* The word with its unused fields cleared. Later MIPS processors give those a meaning. */
uint32_t ts_mips_canonical(uint32_t word);
void ts_mips_disassemble(uint32_t pc, uint32_t word, char *text, size_t size);

/* The 32 general registers, then the rest in GDB's order. */
enum { MIPS_GDB_SR = 32, MIPS_GDB_LO, MIPS_GDB_HI, MIPS_GDB_BAD, MIPS_GDB_CAUSE, MIPS_GDB_PC };
enum { MIPS_GDB_REGISTERS = 72 };
extern const char *const ts_mips_register_names[MIPS_GDB_REGISTERS];

static inline bool mips_is_branch(const ts_mips_op *op) {
    return op->action >= MIPS_BEQ && op->action <= MIPS_BC;
}

static inline bool mips_is_load(const ts_mips_op *op) {
    return op->action >= MIPS_LB && op->action <= MIPS_LWC2;
}

static inline bool mips_is_store(const ts_mips_op *op) {
    return op->action >= MIPS_SB && op->action <= MIPS_SWC2;
}

static inline bool mips_uses_gte(const ts_mips_op *op) {
    return op->action == MIPS_LWC2 || (op->action >= MIPS_SWC2 && op->action <= MIPS_GTE);
}

/* Whether it raises an exception or may change the CPU's mode. */
static inline bool mips_ends_block(const ts_mips_op *op) {
    return op->action >= MIPS_MTC0;
}

/* The register that receives its value one instruction late, or 0. */
static inline unsigned mips_delayed_dest(const ts_mips_op *op) {
    return mips_is_load(op) || op->action == MIPS_MFC2 || op->action == MIPS_MFC0 ? op->dest : 0;
}

/* Whether it takes `reg` as an operand. LWL and LWR do not count: they see a load in flight. */
static inline bool mips_reads(const ts_mips_op *op, unsigned reg) {
    return reg && (op->rs == reg || op->rt == reg);
}

/* Where a branch or J goes, given the address of its delay slot. */
static inline uint32_t mips_target(const ts_mips_op *op, uint32_t slot) {
    return op->action == MIPS_J ? (slot & 0xf0000000) | op->imm : slot + op->imm;
}

#endif
