/* Holly's system bus registers and its interrupt controller.
 *
 * Events set bits in three status registers: normal, external and error. Each has a mask for each
 * of the levels 2, 4 and 6, and the highest level with a bit through goes to the SH4's IRL pins. */
#include "machine/dreamcast/dreamcast.h"

#define ISTNRM_ANY_EXTERNAL (1U << 30)
#define ISTNRM_ANY_ERROR (1U << 31)

enum {
    STATUS_REGISTERS = 3,
    MASK_STRIDE = 0x10,
    SOFT_RESET_KEY = 0x7611,
    SYSTEM_BUS_REVISION = 0x0b,
    G2_REVISION = 0x12,
    DRIVE_UNLOCKED = 3,
};

/* The first and last offset of each run of registers. */
static const uint16_t known_registers[][2] = {
    {TS_SB_C2DSTAT, TS_SB_SDST},  {TS_SB_DBREQM, TS_SB_C2DMAXL}, {TS_SB_SDDIV, TS_SB_SDDIV},
    {TS_SB_TFREM, TS_SB_RBSPLT},  {TS_SB_ISTNRM, TS_SB_G2DTEXT}, {TS_SB_MDSTAR, TS_SB_MDST},
    {TS_SB_MSYS, TS_SB_MDAPRO},   {TS_SB_MMSEL, TS_SB_MRXDBD},   {TS_SB_GDSTAR, TS_SB_GDST},
    {TS_SB_G1RRC, TS_SB_GDLEND},  {TS_SB_ADSTAG, TS_SB_DDLEND},  {TS_SB_PDSTAP, TS_SB_PDST},
    {TS_SB_PDAPRO, TS_SB_PDAPRO}, {TS_SB_PDSTAPD, TS_SB_PDLEND},
};

static void update_irl(ts_dreamcast *dc) {
    const uint32_t *status = &TS_SB(dc, ISTNRM);
    unsigned irl = 0;
    for (unsigned step = 0; step < 3; step++) {
        const uint32_t *mask = &dc->system_bus[(TS_SB_IML2NRM + step * MASK_STRIDE) / 4];
        for (size_t i = 0; i < STATUS_REGISTERS; i++) {
            irl = status[i] & mask[i] ? 2 * (step + 1) : irl;
        }
    }
    ts_sh4_set_irl(dc->host.sh4, irl);
}

void ts_dc_raise(ts_dreamcast *dc, ts_dc_interrupt interrupt) {
    dc->host.raised[interrupt]++;
    TS_SB(dc, ISTNRM) |= 1U << interrupt;
    update_irl(dc);
    ts_dc_dma_trigger(dc, interrupt);
}

void ts_dc_raise_error(ts_dreamcast *dc, unsigned bit) {
    TS_SB(dc, ISTERR) |= 1U << bit;
    update_irl(dc);
}

void ts_dc_set_external(ts_dreamcast *dc, unsigned bit, bool level) {
    TS_SB(dc, ISTEXT) = (TS_SB(dc, ISTEXT) & ~(1U << bit)) | (uint32_t)level << bit;
    update_irl(dc);
}

static uint32_t offset_of(uint32_t address) {
    return (address % TS_DC_AREA0_MIRROR - TS_SB_BASE) & ~3U;
}

static bool check_known(ts_dreamcast *dc, uint32_t offset) {
    for (size_t i = 0; i < TS_COUNT(known_registers); i++) {
        if (offset >= known_registers[i][0] && offset <= known_registers[i][1]) {
            return true;
        }
    }
    ts_unemulated(dc->host.context, "the system bus register at 0x%08x", TS_SB_BASE + offset);
    return false;
}

static uint32_t read_word(ts_dreamcast *dc, uint32_t offset) {
    uint64_t changes = 0;
    switch (offset) {
    case TS_SB_ISTNRM:
        return TS_SB(dc, ISTNRM) | (TS_SB(dc, ISTEXT) ? ISTNRM_ANY_EXTERNAL : 0) |
               (TS_SB(dc, ISTERR) ? ISTNRM_ANY_ERROR : 0);
    case TS_SB_TFREM:
        return ts_pvr2_fifo_free(dc->host.pvr2, dc->sched->now, &changes);
    case TS_SB_FFST:   /* writes are never left in a buffer */
    case TS_SB_G1SYSM: /* a retail console */
        return 0;
    case TS_SB_SBREV:
        return SYSTEM_BUS_REVISION;
    case TS_SB_G2ID:
        return G2_REVISION;
    case TS_SB_GDLOCK_STATUS:
        return DRIVE_UNLOCKED;
    default:
        return check_known(dc, offset) ? dc->system_bus[offset / 4] : 0;
    }
}

static uint32_t read_register(void *user, uint32_t address, unsigned size) {
    return ts_bits(read_word(user, offset_of(address)), 8 * (address % 4), 8 * size);
}

static void write_register(void *user, uint32_t address, uint32_t value, unsigned size) {
    ts_dreamcast *dc = user;
    uint32_t offset = offset_of(address);
    value = ts_bits(value, 0, 8 * size) << 8 * (address % 4);
    if (offset == TS_SB_ISTNRM || offset == TS_SB_ISTERR) {
        dc->system_bus[offset / 4] &= ~value;
    } else if (offset == TS_SB_SFRES && value == SOFT_RESET_KEY) {
        ts_dc_bios_leave(&dc->bios);
    } else if (offset == TS_SB_GDST) {
        if (value & 1) {
            ts_unemulated(dc->host.context, "the disc drive");
        }
    } else if (offset != TS_SB_ISTEXT && check_known(dc, offset) &&
               !ts_dc_dma_write(dc, offset, value) && !ts_dc_maple_write(dc, offset, value)) {
        dc->system_bus[offset / 4] = value;
    }
    if (offset >= TS_SB_ISTNRM && offset <= TS_SB_IML6ERR) {
        update_irl(dc);
    }
}

static uint64_t steady_until(void *user, uint32_t address) {
    ts_dreamcast *dc = user;
    uint64_t changes = TS_NEVER;
    if (offset_of(address) == TS_SB_TFREM) {
        ts_pvr2_fifo_free(dc->host.pvr2, dc->sched->now, &changes);
    }
    return changes;
}

static void map_registers(ts_dreamcast *dc, uint32_t first, uint32_t end) {
    ts_bus_range range = {
        .name = "system bus",
        .base = TS_SB_BASE + first,
        .size = end - first,
        .read = read_register,
        .write = write_register,
        .steady_until = steady_until,
    };
    ts_dc_map(dc, range, TS_DC_SYSTEM_READ_CYCLES, TS_DC_SYSTEM_WRITE_CYCLES);
}

void ts_dc_holly_init(ts_dreamcast *dc) {
    map_registers(dc, 0, TS_SB_GDROM);
    map_registers(dc, TS_SB_GDROM + TS_SB_GDROM_SIZE, TS_SB_SIZE);
}
