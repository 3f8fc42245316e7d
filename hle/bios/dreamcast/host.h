/* The Dreamcast as host code sees it when it stands in for the boot ROM or a library.
 *
 * - A routine is bound to a guest address with ts_sh4_add_trap, and reads and writes registers with
 *   ts_sh4_get and ts_sh4_set. Pads are `context->pads`.
 * - It charges the time that the real routine would take with ts_dc_charge.
 * - It blocks by returning TS_SH4_TRAP_WAIT, and is entered again after each event. To wait for the
 *   next vertical blank, render or list, it notes that interrupt's count in `raised` on the first
 *   entry, and waits until the count has moved on.
 * - It writes hardware registers with ts_dc_io_write, so that all devices follow. */
#ifndef TS_HLE_BIOS_DREAMCAST_HOST_H
#define TS_HLE_BIOS_DREAMCAST_HOST_H

#include "cpu/sh4/sh4.h"
#include "formats/symbols.h"

/* The bits of SB_ISTNRM. */
typedef enum ts_dc_interrupt {
    TS_DC_RENDER_VIDEO,
    TS_DC_RENDER_ISP,
    TS_DC_RENDER_TSP,
    TS_DC_VBLANK_IN,
    TS_DC_VBLANK_OUT,
    TS_DC_HBLANK,
    TS_DC_YUV_END,
    TS_DC_OPAQUE_END,
    TS_DC_OPAQUE_MODIFIER_END,
    TS_DC_TRANSLUCENT_END,
    TS_DC_TRANSLUCENT_MODIFIER_END,
    TS_DC_PVR_DMA_END,
    TS_DC_MAPLE_DMA_END,
    TS_DC_MAPLE_VBLANK_OVER,
    TS_DC_GDROM_DMA_END,
    TS_DC_G2_DMA_END, /* the first of four channels, the AICA's */
    TS_DC_CH2_DMA_END = 19,
    TS_DC_SORT_DMA_END,
    TS_DC_PUNCH_THROUGH_END,
    TS_DC_INTERRUPT_COUNT,
} ts_dc_interrupt;

enum {
    TS_DC_CLOCK_HZ = 200000000, /* of the CPU and the scheduler */

    /* Physical addresses. */
    TS_DC_PVR2_REGISTERS = 0x005f8000,
    TS_DC_VRAM64 = 0x04000000,
    TS_DC_VRAM32 = 0x05000000,
    TS_DC_TA_FIFO = 0x10000000,
};

typedef struct ts_dc_host {
    ts_context *context;
    ts_sh4 *sh4;
    ts_bus *bus;
    struct ts_pvr2 *pvr2;
    ts_symbols *symbols;

    /* How often each interrupt has risen, whatever the guest has masked or cleared. */
    uint64_t raised[TS_DC_INTERRUPT_COUNT];
} ts_dc_host;

/* Guest RAM by virtual address, at any alignment and in no guest time. They give NULL or false
 * unless the whole range is RAM. */
const uint8_t *ts_dc_view(ts_dc_host *host, uint32_t address, uint32_t size);
bool ts_dc_read(ts_dc_host *host, uint32_t address, void *data, uint32_t size);
bool ts_dc_write(ts_dc_host *host, uint32_t address, const void *data, uint32_t size);
bool ts_dc_read32(ts_dc_host *host, uint32_t address, uint32_t *value);
bool ts_dc_write32(ts_dc_host *host, uint32_t address, uint32_t value);

/* An aligned word of a device or of VRAM, as the CPU would reach it, the bus's time included. Where
 * there is nothing, a read gives 0 and a write is dropped. */
uint32_t ts_dc_io_read(ts_dc_host *host, uint32_t address);
void ts_dc_io_write(ts_dc_host *host, uint32_t address, uint32_t value);

/* Integer argument `index` of a call, from 0: R4 to R7, and then the stack. */
uint32_t ts_dc_argument(ts_dc_host *host, unsigned index);

/* For `return ts_dc_return(host, value)`: puts the result in R0. */
static inline ts_sh4_trap_result ts_dc_return(ts_dc_host *host, uint32_t value) {
    ts_sh4_set(host->sh4, TS_SH4_R0, value);
    return TS_SH4_TRAP_RETURN;
}

static inline void ts_dc_charge(ts_dc_host *host, uint64_t cycles) {
    host->context->sched.now += cycles;
}

#endif
