/* The kernel's pad driver: a handler that fills the program's two buffers in each vertical blank.
 * It takes the buttons straight from the host, as those of digital pads, and charges the time of
 * the serial transfer. Memory cards share the handler, so starting them starts it too. */
#include "hle/bios/ps1/internal.h"

enum {
    PAD_PRIORITY = 2,
    PAD_BUFFER_SIZE = 0x22,
    PAD_STATUS_OK = 0,
    PAD_ID_DIGITAL = 0x41,
    PAD_INIT_TYPE = 0x20000000, /* bit 0 is ignored */
    ACKNOWLEDGE_CODE = 0x62c,   /* its distance from ChangeClearPAD in the real kernel */
};

static void init_pads(ts_ps1_kernel *kernel, uint32_t first, uint32_t second) {
    kernel->pad_buffers[0] = first;
    kernel->pad_buffers[1] = second;
    kernel->pad_buttons = 0;
    kernel->pads_enabled = true;
}

static void start_handler(ts_ps1_host *host) {
    ts_ps1_enqueue(host, PAD_PRIORITY, HANDLER_PAD, SLOT_PAD_CHECK, SLOT_PAD_SERVE);
    host->kernel->pad_acknowledges = true;
    host->kernel->counter_acknowledges[VBLANK_COUNTER] = false;
    ts_ps1_out(host, TS_PS1_I_STAT, ~(1U << TS_PS1_IRQ_VBLANK));
    ts_ps1_enable_vblank(host);
}

void ts_ps1_start_pads(ts_ps1_host *host, uint32_t first, uint32_t second) {
    init_pads(host->kernel, first, second);
    start_handler(host);
}

/* Both pads' buttons, 0 for pressed, each with its first byte on top. */
static uint32_t read_buttons(ts_ps1_call *call) {
    ts_ps1_host *host = call->host;
    uint32_t buttons = 0;
    for (unsigned port = 0; port < PADS; port++) {
        uint8_t reply[4];
        ts_ps1_read(host, OWN_PAD_BUFFERS + port * PAD_BUFFER_SIZE, reply, sizeof reply);
        bool valid = reply[0] == PAD_STATUS_OK && reply[1] == PAD_ID_DIGITAL;
        buttons |= (valid ? (uint32_t)reply[2] << 8 | reply[3] : UINT16_MAX) << 16 * port;
    }
    if (host->kernel->pad_buttons) {
        ts_ps1_write32(host, host->kernel->pad_buttons, buttons);
    }
    return buttons;
}

static uint32_t check_pads(ts_ps1_call *call) {
    return ts_ps1_pending_interrupts(call->host) >> TS_PS1_IRQ_VBLANK & 1;
}

static uint32_t serve_pads(ts_ps1_call *call) {
    ts_ps1_host *host = call->host;
    const ts_ps1_kernel *kernel = host->kernel;
    for (unsigned port = 0; kernel->pads_enabled && port < PADS; port++) {
        uint16_t released = ~(host->context->pads[port].buttons & ~(TS_BUTTON_L3 | TS_BUTTON_R3));
        const uint8_t reply[] = {PAD_STATUS_OK, PAD_ID_DIGITAL, released & 0xff, released >> 8};
        if (kernel->pad_buffers[port]) {
            ts_ps1_write(host, kernel->pad_buffers[port], reply, sizeof reply);
        }
        ts_ps1_charge(host, PAD_POLL_CYCLES);
    }
    if (kernel->pads_enabled && kernel->pad_buttons) {
        read_buttons(call);
    }
    if (kernel->pad_acknowledges && !kernel->pad_acknowledge_removed) {
        ts_ps1_out(host, TS_PS1_I_STAT, ~(1U << TS_PS1_IRQ_VBLANK));
    }
    return 0;
}

/* Psy-Q's InitPAD writes NOPs over the code that acknowledges the vertical blank, so that its own
 * handler sees the interrupt whatever the program gives to ChangeClearPAD. */
void ts_ps1_kernel_patch(ts_ps1_host *host, uint32_t offset, uint32_t value) {
    if (offset == 4 * SLOT_CHANGE_CLEAR_PAD + ACKNOWLEDGE_CODE && value == 0) {
        host->kernel->pad_acknowledge_removed = true;
    }
}

static uint32_t init_pad(ts_ps1_call *call) {
    for (unsigned port = 0; port < PADS; port++) {
        uint32_t buffer = argument(call, 2 * port);
        uint32_t size = argument(call, 2 * port + 1);
        if (buffer) {
            ts_ps1_fill_bytes(call->host, buffer, 0, TS_MIN(size, (uint32_t)PAD_BUFFER_SIZE));
        }
    }
    init_pads(call->host->kernel, argument(call, 0), argument(call, 2));
    return 1;
}

static uint32_t start(ts_ps1_call *call) {
    start_handler(call->host);
    return 1;
}

static uint32_t stop(ts_ps1_call *call) {
    call->host->kernel->counter_acknowledges[VBLANK_COUNTER] = true;
    ts_ps1_dequeue(call->host, PAD_PRIORITY, HANDLER_PAD);
    ts_ps1_enable_interrupts(call->host);
    return 1;
}

static uint32_t init_and_start(ts_ps1_call *call) {
    if ((argument(call, 0) & ~1U) != PAD_INIT_TYPE) {
        return 0;
    }
    ts_ps1_fill_bytes(call->host, OWN_PAD_BUFFERS, 0, PADS * PAD_BUFFER_SIZE);
    ts_ps1_start_pads(call->host, OWN_PAD_BUFFERS, OWN_PAD_BUFFERS + PAD_BUFFER_SIZE);
    call->host->kernel->pad_buttons = argument(call, 1);
    return 2;
}

static uint32_t change_clear_pad(ts_ps1_call *call) {
    bool before = call->host->kernel->pad_acknowledges;
    call->host->kernel->pad_acknowledges = argument(call, 0);
    return before;
}

static uint32_t init_card(ts_ps1_call *call) {
    call->host->kernel->pads_enabled = argument(call, 0);
    return 0;
}

static uint32_t enable_pads(ts_ps1_call *call) {
    call->host->kernel->pads_enabled = true;
    return 0;
}

static uint32_t disable_pads(ts_ps1_call *call) {
    call->host->kernel->pads_enabled = false;
    return 0;
}

const ts_ps1_service ts_ps1_pad_services[] = {
    SERVICE("InitPAD", init_pad, 0xb12),
    SERVICE("StartPAD", start, 0xb13),
    SERVICE("StopPAD", stop, 0xb14),
    SERVICE("PAD_init", init_and_start, 0xb15),
    SERVICE("PAD_dr", read_buttons, 0xb16),
    SERVICE("InitCARD", init_card, 0xb4a),
    SERVICE("StartCARD", start, 0xb4b),
    SERVICE("StopCARD", stop, 0xb4c),
    SERVICE("ChangeClearPAD", change_clear_pad, SLOT_CHANGE_CLEAR_PAD),
    SERVICE("EnablePAD", enable_pads, SLOT_ENABLE_PADS),
    SERVICE("DisablePAD", disable_pads, SLOT_DISABLE_PADS),
    /* A digital pad ignores what is sent to it. */
    SERVICE("SetPadOutput", ts_ps1_return_zero, SLOT_SET_PAD_OUTPUT),
    SERVICE("the pad handler", check_pads, SLOT_PAD_CHECK),
    SERVICE("the pad handler", serve_pads, SLOT_PAD_SERVE),
    END_OF_SERVICES,
};
