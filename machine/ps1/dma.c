/* The DMA controller's registers and interrupts: seven channels between RAM and the devices.
 *
 * So that a list of thousands of nodes needs few events, a channel moves its words a little ahead
 * of the CPU; its busy bit and its interrupt keep their proper time. Priorities between channels
 * are not modelled. */
#include "machine/ps1/ps1.h"

/* How many cycles a channel may be ahead of the CPU. */
enum { LEAD_CYCLES = 16384 };

enum {
    CHANNEL_PORTS = 16,
    CHCR_WRITABLE = 0x71770703,
    OTC_WRITABLE = TS_PS1_CHCR_BUSY | TS_PS1_CHCR_FORCE | TS_PS1_CHCR_SNOOP,
    DPCR_AT_RESET = 0x07654321,
};

enum {
    DICR_EACH_PIECE = 1 << 0, /* these three are channel 0's */
    DICR_ENABLE = 1 << 16,
    DICR_FLAG = 1 << 24,
    DICR_BUS_ERROR = 1 << 15,
    DICR_MASTER_ENABLE = 1 << 23,
    DICR_FLAGS = 0x7f000000,
    DICR_WRITABLE = 0x00ff807f,
};
#define DICR_MASTER_FLAG 0x80000000U

static void set_dicr(ts_ps1 *ps1, uint32_t dicr) {
    bool was_raised = ps1->dicr & DICR_MASTER_FLAG;
    bool raised = dicr & DICR_BUS_ERROR || (dicr & DICR_MASTER_ENABLE && dicr & DICR_FLAGS);
    ps1->dicr = (dicr & ~DICR_MASTER_FLAG) | (raised ? DICR_MASTER_FLAG : 0);
    if (raised && !was_raised) {
        ts_ps1_interrupt(ps1, TS_PS1_IRQ_DMA);
    }
}

static void raise_flag(const ts_ps1_dma_channel *channel, uint32_t more) {
    uint32_t dicr = channel->ps1->dicr;
    if (dicr & DICR_MASTER_ENABLE && dicr & DICR_ENABLE << channel->index) {
        more |= DICR_FLAG << channel->index;
    }
    set_dicr(channel->ps1, dicr | more);
}

/* Draws belong to the frame in which the console would receive them, so a channel does not run
 * ahead into the next one. */
static uint64_t lead_limit(const ts_ps1_dma_channel *channel) {
    const ts_ps1 *ps1 = channel->ps1;
    if (ps1->dicr & DICR_EACH_PIECE << channel->index) {
        return channel->time;
    }
    uint64_t vblank = ts_ps1_gpu_next_vblank(ps1->gpu);
    return TS_CLAMP(vblank, channel->time, channel->time + LEAD_CYCLES);
}

static void run(void *user) {
    ts_ps1_dma_channel *channel = user;
    ts_ps1 *ps1 = channel->ps1;
    if (!(ps1->dpcr & TS_PS1_DPCR_ENABLE(channel->index))) {
        return;
    }
    bool requested = ts_ps1_dma_move(channel, lead_limit(channel));
    if (channel->stolen && channel->phase == TS_PS1_DMA_MOVING &&
        ps1->dicr & DICR_EACH_PIECE << channel->index) {
        raise_flag(channel, 0);
    }
    ps1->sched->now += channel->stolen;
    channel->stolen = 0;
    if (channel->phase == TS_PS1_DMA_ENDING && channel->time <= ps1->sched->now) {
        channel->phase = TS_PS1_DMA_IDLE;
        channel->chcr &= ~TS_PS1_CHCR_BUSY;
        raise_flag(channel, channel->bus_error ? DICR_BUS_ERROR : 0);
    } else if (requested) {
        ts_sched_at(ps1->sched, &channel->event, TS_MAX(channel->time, ps1->sched->now + 1));
    }
}

void ts_ps1_dma_poll(ts_ps1 *ps1, ts_ps1_channel index) {
    ts_ps1_dma_channel *channel = &ps1->channels[index];
    if (!(channel->chcr & TS_PS1_CHCR_BUSY) || channel->event.pending ||
        !(ps1->dpcr & TS_PS1_DPCR_ENABLE(index))) {
        return;
    }
    if (channel->phase == TS_PS1_DMA_IDLE) {
        ts_ps1_dma_begin(channel);
    }
    channel->time = TS_MAX(channel->time, ps1->sched->now);
    run(channel);
}

static void write_chcr(ts_ps1_dma_channel *channel, uint32_t value) {
    channel->chcr = channel->index == TS_PS1_DMA_OTC ? (value & OTC_WRITABLE) | TS_PS1_CHCR_BACKWARD
                                                     : value & CHCR_WRITABLE;
    /* A program that starts a new list without waiting gets away with it when only the gap after
     * the old one's last piece was left. */
    if (!(value & TS_PS1_CHCR_BUSY) || channel->phase == TS_PS1_DMA_ENDING) {
        channel->phase = TS_PS1_DMA_IDLE;
        ts_sched_cancel(channel->ps1->sched, &channel->event);
    }
    ts_ps1_dma_poll(channel->ps1, channel->index);
}

static uint32_t read_register(void *user, uint32_t address, unsigned size) {
    const ts_ps1 *ps1 = user;
    uint32_t word = address % CHANNEL_PORTS / 4;
    if (address >= TS_PS1_DPCR) {
        const uint32_t words[] = {ps1->dpcr, ps1->dicr, 0, 0};
        return ts_ps1_lane_out(words[word], address, size);
    }
    const ts_ps1_dma_channel *channel = &ps1->channels[(address - TS_PS1_DMA) / CHANNEL_PORTS];
    const uint32_t words[] = {channel->madr, channel->bcr, channel->chcr, channel->chcr};
    return ts_ps1_lane_out(words[word], address, size);
}

static void write_register(void *user, uint32_t address, uint32_t value, unsigned size) {
    (void)size;
    ts_ps1 *ps1 = user;
    uint32_t index = (address - TS_PS1_DMA) / CHANNEL_PORTS;
    value = ts_ps1_lane_in(value, address);
    address &= ~3U;
    if (address == TS_PS1_DPCR) {
        ps1->dpcr = value;
        for (index = 0; index < TS_PS1_DMA_CHANNELS; index++) {
            ts_ps1_dma_poll(ps1, (ts_ps1_channel)index);
        }
    } else if (address == TS_PS1_DICR) {
        set_dicr(ps1, (ps1->dicr & DICR_FLAGS & ~value) | (value & DICR_WRITABLE));
    } else if (index == TS_PS1_DMA_CHANNELS) {
        return;
    } else if (address == TS_PS1_MADR(index)) {
        ps1->channels[index].madr = value & TS_PS1_DMA_ADDRESS_MASK;
    } else if (address == TS_PS1_BCR(index)) {
        ps1->channels[index].bcr = value;
    } else {
        write_chcr(&ps1->channels[index], value);
    }
}

void ts_ps1_dma_init(ts_ps1 *ps1) {
    ps1->dpcr = DPCR_AT_RESET;
    for (unsigned i = 0; i < TS_PS1_DMA_CHANNELS; i++) {
        ps1->channels[i] = (ts_ps1_dma_channel){.ps1 = ps1, .index = (ts_ps1_channel)i};
        ts_event_init(&ps1->channels[i].event, run, &ps1->channels[i]);
    }
    ps1->channels[TS_PS1_DMA_OTC].chcr = TS_PS1_CHCR_BACKWARD;
    ts_ps1_map(ps1, (ts_bus_range){"DMA", TS_PS1_DMA, (TS_PS1_DMA_CHANNELS + 1) * CHANNEL_PORTS,
                                   .read = read_register, .write = write_register,
                                   .steady_until = ts_ps1_always_steady});
}
