/* Joins the PowerVR2, its sync pulse generator and its YUV converter to the bus and to Holly's
 * interrupts. */
#include "machine/dreamcast/dreamcast.h"

static const uint32_t *registers_of(const ts_dreamcast *dc) {
    return ts_pvr2_registers(dc->host.pvr2);
}

static uint32_t offset_of(uint32_t address) {
    return address % TS_PVR2_REGS_SIZE & ~3U;
}

static uint32_t read_word(ts_dreamcast *dc, uint32_t offset) {
    uint64_t changes = 0;
    switch (offset) {
    case TS_PVR2_SPG_STATUS:
        return ts_spg_status(&dc->spg, &changes);
    case TS_PVR2_FB_C_SOF:
        return dc->spg.second_field ? TS_PVR2_REG(registers_of(dc), FB_R_SOF2)
                                    : TS_PVR2_REG(registers_of(dc), FB_R_SOF1);
    case TS_PVR2_TA_YUV_TEX_CNT:
        return dc->yuv.macroblocks;
    default:
        return ts_pvr2_read_register(dc->host.pvr2, offset);
    }
}

static uint32_t read_register(void *user, uint32_t address, unsigned size) {
    return ts_bits(read_word(user, offset_of(address)), 8 * (address % 4), 8 * size);
}

static void write_register(void *user, uint32_t address, uint32_t value, unsigned size) {
    ts_dreamcast *dc = user;
    uint32_t offset = offset_of(address);
    if (size != 4) {
        ts_warn(dc->host.context, "the PowerVR2's registers take only 32-bit writes");
        return;
    }
    if (offset == TS_PVR2_FB_R_CTRL && value & TS_FB_R_STRIP_BUFFER) {
        ts_unemulated(dc->host.context, "the strip buffer");
    }
    if (offset == TS_PVR2_TA_YUV_TEX_BASE) {
        dc->yuv = (ts_yuv){0};
    }
    ts_dc_before_register_write(dc, offset, value);
    ts_pvr2_write_register(dc->host.pvr2, offset, value, ts_dc_tag(dc));
    ts_spg_register_written(&dc->spg, offset);
}

static uint64_t steady_until(void *user, uint32_t address) {
    ts_dreamcast *dc = user;
    uint64_t changes = TS_NEVER;
    if (offset_of(address) == TS_PVR2_SPG_STATUS) {
        ts_spg_status(&dc->spg, &changes);
    }
    return changes;
}

static void on_signal(void *user, ts_spg_signal signal) {
    ts_dreamcast *dc = user;
    switch (signal) {
    case TS_SPG_BLANK_BEGINS:
        ts_machine_vblank(&dc->machine);
        break;
    case TS_SPG_VBLANK_IN:
        ts_dc_raise(dc, TS_DC_VBLANK_IN);
        break;
    case TS_SPG_VBLANK_OUT:
        ts_dc_raise(dc, TS_DC_VBLANK_OUT);
        ts_dc_maple_vblank_out(dc);
        break;
    default:
        ts_dc_raise(dc, TS_DC_HBLANK);
        break;
    }
}

static void on_interrupt(void *user, ts_pvr2_irq irq) {
    if (irq >= TS_PVR2_IRQ_ERRORS) {
        ts_dc_raise_error(user, irq - TS_PVR2_IRQ_ERRORS);
    } else {
        ts_dc_raise(user, (ts_dc_interrupt)irq);
    }
}

void ts_dc_video_init(ts_dreamcast *dc) {
    ts_bus_range range = {
        .name = "PowerVR2",
        .base = TS_DC_PVR2_REGISTERS,
        .size = TS_PVR2_REGS_SIZE,
        .read = read_register,
        .write = write_register,
        .steady_until = steady_until,
    };
    ts_dc_map(dc, range, TS_DC_PVR2_READ_CYCLES, TS_DC_PVR2_WRITE_CYCLES);
    ts_pvr2_connect(dc->host.pvr2, on_interrupt, dc);
    ts_spg_init(&dc->spg, dc->sched, registers_of(dc), on_signal, dc);
}
