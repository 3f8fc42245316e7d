/* Wires the GPU to the bus, the interrupts, the timers and the run loop. */
#include "machine/ps1/ps1.h"

enum { GP1_RESET = 0x00, GP1_DISPLAY_ENABLE = 0x03, GP1_DISPLAY_MODE = 0x08, DISPLAY_OFF = 1 };

static void on_irq(void *user) {
    ts_ps1_interrupt(user, TS_PS1_IRQ_GPU);
}

static void on_vblank(void *user, bool begun) {
    ts_ps1 *ps1 = user;
    ts_ps1_timers_set_vblank(ps1, begun);
    if (begun) {
        ps1->host.vblanks++;
        ts_ps1_interrupt(ps1, TS_PS1_IRQ_VBLANK);
        ts_machine_vblank(&ps1->machine);
    }
}

static void on_clock_change(void *user) {
    ts_ps1_timers_update(user);
}

static void write_gp1(ts_ps1 *ps1, uint32_t word) {
    uint32_t command = ts_bits(word, 24, 6);
    if (ts_ps1_gpu_would_blank(ps1->gpu, word)) {
        ps1->blanked = ts_gpu_picture(ps1->machine.gpu, TS_VIEW_DISPLAY, &ps1->last_picture);
    } else if (command == GP1_DISPLAY_ENABLE && !(word & DISPLAY_OFF)) {
        ps1->blanked = false;
    }
    /* The timers must have counted the old video clock before it changes. */
    if (command == GP1_RESET || command == GP1_DISPLAY_MODE) {
        ts_ps1_timers_update(ps1);
    }
    ts_ps1_gpu_write_gp1(ps1->gpu, word);
}

static uint32_t read_register(void *user, uint32_t address, unsigned size) {
    ts_ps1 *ps1 = user;
    uint32_t word = address < TS_PS1_GP1 ? ts_ps1_gpu_read(ps1->gpu) : ts_ps1_gpu_status(ps1->gpu);
    return ts_ps1_lane_out(word, address, size);
}

static ts_tag writer_tag(const ts_ps1 *ps1) {
    if (!ps1->host.tags) {
        return 0;
    }
    return ps1->host.in_routine ? ps1->host.tag : ts_r3000_regs(ps1->cpu)->pc;
}

static void write_register(void *user, uint32_t address, uint32_t value, unsigned size) {
    (void)size;
    ts_ps1 *ps1 = user;
    value = ts_ps1_lane_in(value, address);
    if (address < TS_PS1_GP1) {
        ts_ps1_gpu_write_gp0(ps1->gpu, value, writer_tag(ps1));
    } else {
        write_gp1(ps1, value);
    }
    if (ps1->channels[TS_PS1_DMA_GPU].phase != TS_PS1_DMA_IDLE) {
        ts_ps1_dma_poll(ps1, TS_PS1_DMA_GPU);
    }
}

static uint64_t steady_until(void *user, uint32_t address) {
    return address < TS_PS1_GP1 ? 0 : ts_ps1_gpu_status_stable_until(((ts_ps1 *)user)->gpu);
}

bool ts_ps1_video_init(ts_ps1 *ps1) {
    ts_ps1_gpu_wiring wiring = {on_irq, on_vblank, on_clock_change, ps1};
    ps1->gpu = ts_ps1_gpu_create(ps1->context, &wiring);
    if (!ps1->gpu) {
        return false;
    }
    ps1->machine.gpu = ts_ps1_gpu_base(ps1->gpu);
    ts_ps1_map(ps1, (ts_bus_range){"GPU", TS_PS1_GP0, 8, .read = read_register,
                                   .write = write_register, .steady_until = steady_until});
    return true;
}

void ts_ps1_video_stopped(ts_ps1 *ps1) {
    if (ps1->blanked && ps1->context->status == TS_EXITED) {
        ts_gpu_hold_picture(ps1->machine.gpu, &ps1->last_picture);
    }
}
