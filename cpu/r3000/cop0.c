/* The system control coprocessor: exceptions, the status register and the hardware breakpoints.
 * The PlayStation's has no TLB. */
#include "cpu/r3000/core.h"

enum {
    COP0_BPC = 3,
    COP0_BDA = 5,
    COP0_TAR = 6,
    COP0_DCIC = 7,
    COP0_BAD_VADDR = 8,
    COP0_BDAM = 9,
    COP0_BPCM = 11,
    COP0_SR = 12,
    COP0_CAUSE = 13,
    COP0_EPC = 14,
    COP0_PRID = 15,
    PRID = 2,
};

enum {
    SR_MODE_STACK = 0x3f,
    CAUSE_SOFTWARE = 0x300,
    CAUSE_PENDING = 0xff00,
    CAUSE_CE_SHIFT = 28,

    DCIC_DB = 1 << 0,
    DCIC_PC = 1 << 1,
    DCIC_DA = 1 << 2,
    DCIC_R = 1 << 3,
    DCIC_W = 1 << 4,
    DCIC_REDIRECT = 3 << 12,
    DCIC_DE = 1 << 23,
    DCIC_PCE = 1 << 24,
    DCIC_DAE = 1 << 25,
    DCIC_DR = 1 << 26,
    DCIC_DW = 1 << 27,
    DCIC_TE = 1 << 28,
    DCIC_KD = 1 << 29,
    DCIC_UD = 1 << 30,
};
#define DCIC_TR 0x80000000U
#define DCIC_WRITABLE 0xff80f03fU
#define SR_WRITABLE 0xf27fff3fU
#define BOOT_VECTOR_OFFSET (0xbfc00100U - R3000_KSEG0)

static unsigned coprocessor_of(const ts_mips_op *op) {
    return ts_bits(op->word, 26, 2);
}

static void enter_exception(ts_r3000 *cpu, ts_r3000_exception code, const ts_mips_op *op,
                            uint32_t vector) {
    ts_r3000_registers *regs = &cpu->regs;
    ts_r3000_land_load(cpu);
    /* CE latches those two bits of the opcode whatever the instruction is, but a bus error or a
     * hardware breakpoint comes too late for that. */
    bool latched = op && code != TS_R3000_EXC_DBE && vector == TS_R3000_GENERAL_VECTOR;
    regs->cause = (regs->cause & CAUSE_PENDING) | (uint32_t)code << 2 |
                  (latched ? coprocessor_of(op) << CAUSE_CE_SHIFT : 0);
    regs->epc = regs->pc;
    if (cpu->pipeline.in_slot) {
        regs->epc -= 4;
        regs->cause |= TS_R3000_CAUSE_BD;
        if (cpu->pipeline.taken) {
            regs->cause |= TS_R3000_CAUSE_BT;
            regs->tar = cpu->pipeline.target;
        }
    }
    cpu->pipeline.in_slot = cpu->pipeline.taken = false;
    regs->sr = (regs->sr & ~(uint32_t)SR_MODE_STACK) | (regs->sr << 2 & SR_MODE_STACK);
    regs->pc = regs->sr & TS_R3000_SR_BEV ? vector + BOOT_VECTOR_OFFSET : vector;
}

bool ts_r3000_raise(ts_r3000 *cpu, ts_r3000_exception code, const ts_mips_op *op) {
    enter_exception(cpu, code, op, TS_R3000_GENERAL_VECTOR);
    return false;
}

bool ts_r3000_raise_address(ts_r3000 *cpu, ts_r3000_exception code, const ts_mips_op *op,
                            uint32_t address) {
    cpu->regs.bad_vaddr = address;
    return ts_r3000_raise(cpu, code, op);
}

void ts_r3000_return_from_exception(ts_r3000 *cpu) {
    const uint32_t popped = SR_MODE_STACK >> 2;
    cpu->regs.sr = (cpu->regs.sr & ~popped) | (cpu->regs.sr >> 2 & popped);
    cpu->limit = 0;
}

void ts_r3000_set_interrupt(ts_r3000 *cpu, bool level) {
    cpu->regs.cause &= ~(uint32_t)TS_R3000_CAUSE_IP2;
    if (level) {
        cpu->regs.cause |= TS_R3000_CAUSE_IP2;
        cpu->limit = 0;
    }
}

void ts_r3000_crash_on_exception(ts_r3000 *cpu) {
    static const char *const causes[] = {
        [TS_R3000_EXC_INT] = "interrupt with no handler",
        [TS_R3000_EXC_ADEL] = "address error on a load or fetch from",
        [TS_R3000_EXC_ADES] = "address error on a store to",
        [TS_R3000_EXC_IBE] = "bus error on an instruction fetch",
        [TS_R3000_EXC_DBE] = "bus error on a load or store",
        [TS_R3000_EXC_SYS] = "system call with no handler",
        [TS_R3000_EXC_BP] = "breakpoint",
        [TS_R3000_EXC_RI] = "reserved instruction",
        [TS_R3000_EXC_CPU] = "coprocessor unusable",
        [TS_R3000_EXC_OV] = "arithmetic overflow",
    };
    ts_r3000_registers *regs = &cpu->regs;
    unsigned code = ts_r3000_exception_code(regs->cause);
    const char *cause = code < TS_COUNT(causes) && causes[code] ? causes[code] : "exception";
    regs->pc = regs->epc + (regs->cause & TS_R3000_CAUSE_BD ? 4 : 0);
    if (code == TS_R3000_EXC_ADEL || code == TS_R3000_EXC_ADES) {
        ts_guest_crash(cpu->context, regs->pc, "%s 0x%08x", cause, regs->bad_vaddr);
    } else {
        ts_guest_crash(cpu->context, regs->pc, "%s", cause);
    }
}

bool ts_r3000_check_usable(ts_r3000 *cpu, const ts_mips_op *op) {
    unsigned number = coprocessor_of(op);
    bool usable = cpu->regs.sr & (uint32_t)TS_R3000_SR_CU0 << number;
    if (number == 0 && op->action != MIPS_ABSENT_COP) {
        usable |= !(cpu->regs.sr & TS_R3000_SR_KUC);
    }
    return usable || ts_r3000_raise(cpu, TS_R3000_EXC_CPU, op);
}

static uint32_t *register_at(ts_r3000_registers *regs, unsigned reg) {
    uint32_t *const registers[COP0_PRID] = {
        [COP0_BPC] = &regs->bpc,   [COP0_BDA] = &regs->bda,   [COP0_TAR] = &regs->tar,
        [COP0_DCIC] = &regs->dcic, [COP0_BDAM] = &regs->bdam, [COP0_BAD_VADDR] = &regs->bad_vaddr,
        [COP0_BPCM] = &regs->bpcm, [COP0_SR] = &regs->sr,     [COP0_CAUSE] = &regs->cause,
        [COP0_EPC] = &regs->epc,
    };
    return reg < COP0_PRID ? registers[reg] : NULL;
}

bool ts_r3000_cop0_read(ts_r3000 *cpu, const ts_mips_op *op, uint32_t *value) {
    if (op->cop > COP0_PRID) {
        ts_unemulated(cpu->context, "the noise in COP0 registers 16 to 31");
        *value = 0;
        return true;
    }
    if (!ts_r3000_check_usable(cpu, op)) {
        return false;
    }
    const uint32_t *source = register_at(&cpu->regs, op->cop);
    *value = source ? *source : PRID;
    return source || op->cop == COP0_PRID || ts_r3000_raise(cpu, TS_R3000_EXC_RI, op);
}

void ts_r3000_cop0_write(ts_r3000 *cpu, unsigned reg, uint32_t value) {
    static const uint32_t writable[COP0_PRID] = {
        [COP0_BPC] = UINT32_MAX,       [COP0_BDA] = UINT32_MAX,     [COP0_BDAM] = UINT32_MAX,
        [COP0_BPCM] = UINT32_MAX,      [COP0_DCIC] = DCIC_WRITABLE, [COP0_SR] = SR_WRITABLE,
        [COP0_CAUSE] = CAUSE_SOFTWARE,
    };
    uint32_t *target = register_at(&cpu->regs, reg);
    if (target) {
        *target = (*target & ~writable[reg]) | (value & writable[reg]);
    }
    if (reg == COP0_DCIC && value & DCIC_DE && value & (DCIC_TE | DCIC_REDIRECT)) {
        ts_unemulated(cpu->context, "DCIC's trace and jump redirection");
    }
    if (reg == COP0_SR && value & TS_R3000_SR_RE) {
        ts_unemulated(cpu->context, "reverse endianness");
    }
    cpu->limit = 0;
}

/* By their names KD and UD each serve one mode, but PCSX-Redux's cop0 suite expects UD alone to
 * break in kernel mode. */
bool ts_r3000_debug_armed(const ts_r3000 *cpu) {
    uint32_t dcic = cpu->regs.dcic;
    return dcic & DCIC_DE && dcic & (DCIC_UD | (cpu->regs.sr & TS_R3000_SR_KUC ? 0 : DCIC_KD));
}

static bool hit_break(ts_r3000 *cpu, const ts_mips_op *op, uint32_t status) {
    cpu->regs.dcic |= DCIC_DB | status;
    if (!(cpu->regs.dcic & DCIC_TR)) {
        return true;
    }
    enter_exception(cpu, TS_R3000_EXC_BP, op, TS_R3000_DEBUG_VECTOR);
    return false;
}

bool ts_r3000_check_pc_break(ts_r3000 *cpu) {
    const ts_r3000_registers *regs = &cpu->regs;
    bool hit = ts_r3000_debug_armed(cpu) && regs->dcic & DCIC_PCE &&
               ((regs->pc ^ regs->bpc) & regs->bpcm) == 0;
    return !hit || hit_break(cpu, NULL, DCIC_PC);
}

bool ts_r3000_check_data_break(ts_r3000 *cpu, const ts_mips_op *op, uint32_t address) {
    const ts_r3000_registers *regs = &cpu->regs;
    bool write = mips_is_store(op);
    bool hit = ts_r3000_debug_armed(cpu) && regs->dcic & DCIC_DAE &&
               regs->dcic & (write ? DCIC_DW : DCIC_DR) &&
               ((address ^ regs->bda) & regs->bdam) == 0;
    return !hit || hit_break(cpu, op, DCIC_DA | (write ? DCIC_W : DCIC_R));
}
