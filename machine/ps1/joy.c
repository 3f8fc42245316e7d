/* SIO0, the serial port of the controllers and memory cards.
 *
 * The console selects a slot and shifts a byte out while it shifts one in. The first byte names
 * the device; one that has more to say pulses /ACK a little later, which may interrupt. Both slots
 * hold a controller and neither a memory card. */
#include "machine/ps1/ps1.h"

enum { DATA = 0, STAT = 4, MODE = 8, CTRL = 10, BAUD = 14 };

enum {
    STAT_TX_READY = 1 << 0,
    STAT_RX_READY = 1 << 1,
    STAT_TX_IDLE = 1 << 2,
    STAT_ACK = 1 << 7,
    STAT_IRQ = 1 << 9,
};

enum {
    CTRL_TX_ENABLE = 1 << 0,
    CTRL_SELECT = 1 << 1,
    CTRL_ACKNOWLEDGE = 1 << 4,
    CTRL_RESET = 1 << 6,
    CTRL_TX_IRQ = 1 << 10,
    CTRL_RX_IRQ = 1 << 11,
    CTRL_ACK_IRQ = 1 << 12,
    CTRL_SECOND_SLOT = 1 << 13,
    CTRL_WRITABLE = 0x3f2f,
    MODE_WRITABLE = 0x013f,
};

enum { ADDRESS_CONTROLLER = 0x01, ADDRESS_CARD = 0x81, IDLE_LINE = 0xff };

/* In cycles. */
enum {
    ACK_DELAY_CYCLES = 340,  /* estimate: 10 us */
    ACK_LENGTH_CYCLES = 100, /* estimate: 3 us */
};

static void raise_interrupt(ts_ps1 *ps1, uint16_t enables) {
    if (ps1->joy.registers.control & enables && !ps1->joy.interrupt) {
        ps1->joy.interrupt = true;
        ts_ps1_interrupt(ps1, TS_PS1_IRQ_PAD);
    }
}

static void try_to_send(ts_ps1 *ps1) {
    static const uint8_t factors[] = {1, 1, 16, 64};
    ts_ps1_joy *joy = &ps1->joy;
    if (!joy->waiting || joy->sent.pending || !(joy->registers.control & CTRL_TX_ENABLE)) {
        return;
    }
    joy->waiting = false;
    joy->shifting = joy->outgoing;
    uint64_t bit_cycles = (uint64_t)joy->registers.baud * factors[joy->registers.mode % 4] & ~1U;
    ts_sched_after(ps1->sched, &joy->sent, 8 * TS_MAX(bit_cycles, 1));
}

static uint8_t exchange(ts_ps1 *ps1) {
    ts_ps1_joy *joy = &ps1->joy;
    uint8_t reply = IDLE_LINE;
    if (!(joy->registers.control & CTRL_SELECT) || joy->ignored) {
        return reply;
    }
    if (joy->position == 0 && joy->shifting != ADDRESS_CONTROLLER) {
        if (joy->shifting == ADDRESS_CARD) {
            ts_unemulated(ps1->context, "the memory card");
        }
        joy->ignored = true;
        return reply;
    }
    unsigned slot = !!(joy->registers.control & CTRL_SECOND_SLOT);
    joy->ignored = !ts_ps1_controller_exchange(&joy->controllers[slot], &ps1->context->pads[slot],
                                               joy->position++, joy->shifting, &reply);
    if (!joy->ignored) {
        ts_sched_at(ps1->sched, &joy->acknowledged, joy->sent.when + ACK_DELAY_CYCLES);
    }
    return reply;
}

static void on_sent(void *user) {
    ts_ps1 *ps1 = user;
    ts_ps1_joy *joy = &ps1->joy;
    joy->received_count = TS_MIN(joy->received_count + 1, (unsigned)sizeof joy->received);
    joy->received[joy->received_count - 1] = exchange(ps1);
    bool enough = joy->received_count >= 1U << ts_bits(joy->registers.control, 8, 2);
    raise_interrupt(ps1, CTRL_TX_IRQ | (enough ? CTRL_RX_IRQ : 0));
    try_to_send(ps1);
}

static void on_acknowledged(void *user) {
    ts_ps1 *ps1 = user;
    ps1->joy.acknowledge_end = ps1->sched->now + ACK_LENGTH_CYCLES;
    raise_interrupt(ps1, CTRL_ACK_IRQ);
}

static void write_control(ts_ps1 *ps1, uint16_t value) {
    ts_ps1_joy *joy = &ps1->joy;
    if (value & CTRL_RESET) {
        ts_sched_cancel(ps1->sched, &joy->sent);
        joy->registers.mode = 0;
        joy->received_count = 0;
        joy->waiting = false;
        value = CTRL_ACKNOWLEDGE;
    }
    if (value & CTRL_ACKNOWLEDGE) {
        joy->interrupt = false;
    }
    if (!(value & CTRL_SELECT) || (value ^ joy->registers.control) & CTRL_SECOND_SLOT) {
        ts_sched_cancel(ps1->sched, &joy->acknowledged);
        joy->position = 0;
        joy->ignored = false;
    }
    joy->registers.control = value & CTRL_WRITABLE;
    try_to_send(ps1);
}

static uint8_t take_received(ts_ps1_joy *joy) {
    if (joy->received_count == 0) {
        return IDLE_LINE;
    }
    uint8_t byte = joy->received[0];
    memmove(joy->received, joy->received + 1, --joy->received_count);
    return byte;
}

static uint32_t status(const ts_ps1 *ps1) {
    const ts_ps1_joy *joy = &ps1->joy;
    return (joy->waiting ? 0 : STAT_TX_READY) | (joy->received_count ? STAT_RX_READY : 0) |
           (joy->waiting || joy->sent.pending ? 0 : STAT_TX_IDLE) |
           (ps1->sched->now < joy->acknowledge_end ? STAT_ACK : 0) |
           (joy->interrupt ? STAT_IRQ : 0);
}

static uint32_t read_register(void *user, uint32_t address, unsigned size) {
    ts_ps1 *ps1 = user;
    const ts_ps1_serial *registers = &ps1->joy.registers;
    uint32_t offset = address - TS_PS1_JOY_DATA;
    if (offset == DATA) {
        return take_received(&ps1->joy);
    }
    const uint32_t words[] = {0, status(ps1), registers->mode | (uint32_t)registers->control << 16,
                              (uint32_t)registers->baud << 16};
    return ts_ps1_lane_out(words[offset / 4], address, size);
}

static void write_register(void *user, uint32_t address, uint32_t value, unsigned size) {
    (void)size;
    ts_ps1 *ps1 = user;
    switch (address - TS_PS1_JOY_DATA) {
    case DATA:
        ps1->joy.outgoing = (uint8_t)value;
        ps1->joy.waiting = true;
        try_to_send(ps1);
        break;
    case MODE:
        ps1->joy.registers.mode = value & MODE_WRITABLE;
        break;
    case CTRL:
        write_control(ps1, (uint16_t)value);
        break;
    case BAUD:
        ps1->joy.registers.baud = (uint16_t)value;
        break;
    default:
        break;
    }
}

static uint64_t steady_until(void *user, uint32_t address) {
    const ts_ps1 *ps1 = user;
    if (address - TS_PS1_JOY_DATA < STAT) {
        return 0;
    }
    return ps1->sched->now < ps1->joy.acknowledge_end ? ps1->joy.acknowledge_end : TS_NEVER;
}

/* The port is left as the kernel's pad driver would set it up: 8 bits at 250 kbit/s. */
void ts_ps1_joy_init(ts_ps1 *ps1) {
    ps1->joy.registers = (ts_ps1_serial){.mode = 0x0d, .baud = 0x88};
    ts_event_init(&ps1->joy.sent, on_sent, ps1);
    ts_event_init(&ps1->joy.acknowledged, on_acknowledged, ps1);
    ts_ps1_map(ps1, (ts_bus_range){"SIO0", TS_PS1_JOY_DATA, 16, .read = read_register,
                                   .write = write_register, .steady_until = steady_until});
}
