/* Loads and stores in full: alignment, privilege, cache isolation, breakpoints, and the way to RAM,
 * the scratchpad or the bus. The interpreter and the recompiler have short cuts to RAM. */
#include "cpu/r3000/core.h"

/* The bytes of one word that an op touches. */
typedef struct span {
    uint32_t address;
    unsigned size;
} span;

static span span_of(const ts_mips_op *op, uint32_t address) {
    switch (op->action) {
    case MIPS_LWL:
    case MIPS_SWL:
        return (span){address & ~3U, address % 4 + 1};
    case MIPS_LWR:
    case MIPS_SWR:
        return (span){address, 4 - address % 4};
    default:
        return (span){address, op->size};
    }
}

static bool admit(ts_r3000 *cpu, const ts_mips_op *op, uint32_t address, span bytes) {
    bool write = mips_is_store(op);
    bool privileged = address >= R3000_KSEG0 && cpu->regs.sr & TS_R3000_SR_KUC;
    if (address & (op->size - 1U) || privileged) {
        return ts_r3000_raise_address(cpu, write ? TS_R3000_EXC_ADES : TS_R3000_EXC_ADEL, op,
                                      address);
    }
    if (cpu->watched) {
        cpu->base.on_access(cpu->base.access_user, bytes.address, bytes.size, write);
    }
    return true;
}

static bool isolated(const ts_r3000 *cpu, uint32_t address) {
    return cpu->regs.sr & TS_R3000_SR_ISC && address < R3000_KSEG1;
}

static bool read_bus(ts_r3000 *cpu, const ts_mips_op *op, span bytes, uint32_t *value) {
    uint64_t start = cpu->sched->now;
    ts_r3000_note_poll(cpu);
    span whole = bytes.size == 3 ? (span){bytes.address & ~3U, 4} : bytes;
    if (!ts_bus_read(cpu->bus, r3000_physical(whole.address), whole.size, value)) {
        return ts_r3000_raise(cpu, TS_R3000_EXC_DBE, op);
    }
    *value >>= (bytes.address - whole.address) * 8;
    /* A register inside the core answers at once, and so casts no shadow. */
    if (cpu->sched->now > start) {
        cpu->sched->now += op->stall;
    }
    return true;
}

bool ts_r3000_read(ts_r3000 *cpu, const ts_mips_op *op, uint32_t address, uint32_t *value) {
    span bytes = span_of(op, address);
    if (!admit(cpu, op, address, bytes)) {
        return false;
    }
    *value = 0;
    if (isolated(cpu, address)) {
        ts_unemulated(cpu->context, "reading the isolated cache");
    } else if (r3000_is_ram(address)) {
        memcpy(value, cpu->ram + (bytes.address & R3000_RAM_MASK), bytes.size);
        cpu->sched->now += R3000_RAM_READ_CYCLES + op->stall;
    } else if (r3000_is_scratchpad(address)) {
        memcpy(value, cpu->scratchpad + bytes.address % TS_R3000_SCRATCHPAD_SIZE, bytes.size);
    } else if (!read_bus(cpu, op, bytes, value)) {
        return false;
    }
    return !cpu->guarded || ts_r3000_check_data_break(cpu, op, address);
}

/* The bus takes aligned accesses only, so three bytes go as two. A narrow store still drives the
 * whole register, which some devices latch. */
static bool write_bus(ts_r3000 *cpu, span bytes, uint32_t value) {
    uint32_t address = r3000_physical(bytes.address);
    if (bytes.size != 3) {
        return ts_bus_write(cpu->bus, address, value, bytes.size);
    }
    unsigned first = address % 2 ? 1 : 2;
    return ts_bus_write(cpu->bus, address, value, first) &&
           ts_bus_write(cpu->bus, address + first, value >> first * 8, 3 - first);
}

bool ts_r3000_write(ts_r3000 *cpu, const ts_mips_op *op, uint32_t address, uint32_t value) {
    span bytes = span_of(op, address);
    if (!admit(cpu, op, address, bytes)) {
        return false;
    }
    if (op->action == MIPS_SWL) {
        value >>= 32 - bytes.size * 8;
    }
    if (isolated(cpu, address)) {
        *r3000_icache_slot(cpu, address) = 0;
    } else if (r3000_is_ram(address)) {
        memcpy(cpu->ram + (bytes.address & R3000_RAM_MASK), &value, bytes.size);
        r3000_ram_written(cpu, address & R3000_RAM_MASK);
        cpu->sched->now += op->stall;
    } else if (r3000_is_scratchpad(address)) {
        memcpy(cpu->scratchpad + bytes.address % TS_R3000_SCRATCHPAD_SIZE, &value, bytes.size);
    } else if (!write_bus(cpu, bytes, value)) {
        return ts_r3000_raise(cpu, TS_R3000_EXC_DBE, op);
    }
    return !cpu->guarded || ts_r3000_check_data_break(cpu, op, address);
}
