/* The interrupt controller. A device's edge sets its bit in I_STAT, writing a 0 clears it, and the
 * CPU sees one line, which is high while any bit is set in both I_STAT and I_MASK. */
#include "machine/ps1/ps1.h"

enum { ALL_INTERRUPTS = (1 << TS_PS1_IRQ_COUNT) - 1 };

static void update_line(ts_ps1 *ps1) {
    ts_r3000_set_interrupt(ps1->cpu, ps1->i_stat & ps1->i_mask);
}

void ts_ps1_interrupt(ts_ps1 *ps1, ts_ps1_irq irq) {
    ps1->i_stat |= 1U << irq;
    update_line(ps1);
}

static uint32_t read_register(void *user, uint32_t address, unsigned size) {
    const ts_ps1 *ps1 = user;
    return ts_ps1_lane_out(address < TS_PS1_I_MASK ? ps1->i_stat : ps1->i_mask, address, size);
}

static void write_register(void *user, uint32_t address, uint32_t value, unsigned size) {
    (void)size;
    ts_ps1 *ps1 = user;
    if (address % 4 >= 2) {
        return;
    }
    value = ts_ps1_lane_in(value, address) & ALL_INTERRUPTS;
    if (address < TS_PS1_I_MASK) {
        ps1->i_stat &= value;
    } else {
        ps1->i_mask = value;
    }
    update_line(ps1);
}

void ts_ps1_interrupts_init(ts_ps1 *ps1) {
    ts_ps1_map(ps1, (ts_bus_range){"interrupts", TS_PS1_I_STAT, 8, .read = read_register,
                                   .write = write_register, .steady_until = ts_ps1_always_steady});
}
