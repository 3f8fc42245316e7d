/* The DMA controller: seven channels between RAM and the devices.
 *
 * A transfer moves in pieces: a whole burst, a window of a chopped burst, a slice, or a node of a
 * linked list. The CPU loses the cycles in which a piece holds the bus, and runs in the gaps. So
 * that a list of thousands of nodes needs few events, a channel moves pieces a little ahead of the
 * CPU; its busy bit and its interrupt keep their proper time. Every piece takes guest time, so a
 * looped list runs for ever beside the CPU, as on the console, and never holds up the host.
 *
 * Priorities between channels are not modelled. */
#include "machine/ps1/ps1.h"

/* In cycles. */
enum {
    ROW_WORDS = 16,        /* psx-spx: a word a cycle, and one more cycle for every 16 */
    SPU_WORD_CYCLES = 4,   /* psx-spx */
    SPU_FIFO_CYCLES = 32,  /* estimate: for the chip to store a word, with the bus free */
    SLOW_WORD_CYCLES = 24, /* psx-spx: the disc drive; an estimate for the expansion port */
    SLICE_GAP_CYCLES = 10, /* ps1-tests dma/chopping; an estimate for the nodes of a list */
    CHOP_GAP_CYCLES = 6,   /* ps1-tests dma/chopping, beyond the CPU's window */
    BUS_GRANT_CYCLES = 3,  /* ps1-tests dma/chain-looping: the part of a gap that the CPU loses */
    LEAD_CYCLES = 16384,   /* how far a channel may be ahead of the CPU */
};

enum {
    ADDRESS_MASK = 0xffffff,
    WORD_MASK = ADDRESS_MASK & ~3,
    RAM_END = 4 * TS_PS1_RAM_SIZE,
    RAM_WORDS = TS_PS1_RAM_SIZE / 4,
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

typedef enum sync_mode { SYNC_BURST, SYNC_SLICE, SYNC_LIST, SYNC_RESERVED } sync_mode;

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

static sync_mode sync_of(const ts_ps1_dma_channel *channel) {
    return (sync_mode)ts_bits(channel->chcr, 9, 2);
}

static uint32_t count_of(uint32_t field) {
    return ((field - 1) & UINT16_MAX) + 1;
}

static uint64_t bus_cycles(ts_ps1_channel index, uint32_t words) {
    uint32_t each = 1;
    if (index == TS_PS1_DMA_SPU) {
        each = SPU_WORD_CYCLES;
    } else if (index == TS_PS1_DMA_CDROM || index == TS_PS1_DMA_PIO) {
        each = SLOW_WORD_CYCLES;
    }
    return (uint64_t)words * each + words / ROW_WORDS;
}

/* These two move words that lie together in RAM, and return when the device was done with them. */
static uint64_t send(const ts_ps1_dma_channel *channel, uint32_t offset, uint32_t words,
                     uint64_t time) {
    ts_ps1 *ps1 = channel->ps1;
    uint8_t *bytes = ps1->host.ram + offset;
    if (channel->index == TS_PS1_DMA_GPU) {
        ts_ps1_gpu_block block = {bytes, words, ps1->host.tags ? ps1->host.tags + offset / 4 : NULL,
                                  0, ps1->ordering.slot};
        return ts_ps1_gpu_write_block(ps1->gpu, &block, time);
    }
    if (channel->index == TS_PS1_DMA_SPU) {
        ts_ps1_spu_transfer(ps1, bytes, 4 * words, true);
        return time + (uint64_t)words * SPU_FIFO_CYCLES;
    }
    if (channel->index == TS_PS1_DMA_MDEC_IN) {
        for (size_t i = 0; i < words; i++) {
            ts_ps1_mdec_write(ps1, ts_load32(bytes + 4 * i));
        }
    } else {
        ts_unemulated(ps1->context, "DMA from RAM on channel %d", channel->index);
    }
    return time;
}

static uint64_t receive(const ts_ps1_dma_channel *channel, uint32_t offset, uint32_t words,
                        uint64_t time) {
    ts_ps1 *ps1 = channel->ps1;
    ts_tag tag = ps1->host.tag;
    ps1->host.tag = 0;
    uint8_t *bytes = ts_ps1_modify(&ps1->host, offset, 4 * words);
    ps1->host.tag = tag;
    if (channel->index == TS_PS1_DMA_GPU) {
        return ts_ps1_gpu_read_block(ps1->gpu, bytes, words, time);
    }
    if (channel->index == TS_PS1_DMA_SPU) {
        ts_ps1_spu_transfer(ps1, bytes, 4 * words, false);
        return time + (uint64_t)words * SPU_FIFO_CYCLES;
    }
    memset(bytes, 0, 4 * (size_t)words);
    ts_unemulated(ps1->context, "DMA to RAM on channel %d", channel->index);
    return time;
}

/* An address past RAM's mirrors ends the transfer with a bus error. */
static bool check_address(ts_ps1_dma_channel *channel, uint32_t address) {
    if (address >= RAM_END) {
        channel->phase = TS_PS1_DMA_ENDING;
        channel->bus_error = true;
    }
    return address < RAM_END;
}

/* Returns the address after the words. */
static uint32_t move(ts_ps1_dma_channel *channel, uint32_t address, uint32_t words) {
    bool backward = channel->chcr & TS_PS1_CHCR_BACKWARD;
    uint64_t cycles = bus_cycles(channel->index, words);
    uint64_t time = channel->time;
    while (words > 0 && check_address(channel, address)) {
        uint32_t offset = address % TS_PS1_RAM_SIZE;
        uint32_t together = backward ? 1 : TS_MIN(words, RAM_WORDS - offset / 4);
        time = channel->chcr & TS_PS1_CHCR_FROM_RAM ? send(channel, offset, together, time)
                                                    : receive(channel, offset, together, time);
        address = (backward ? address - 4 : address + 4 * together) & WORD_MASK;
        words -= together;
    }
    /* A burst does not wait for its device. */
    channel->time += cycles;
    if (sync_of(channel) != SYNC_BURST) {
        channel->time = TS_MAX(time, channel->time);
    }
    channel->stolen += cycles;
    return address;
}

/* Channel 6 has no device: it writes a list of empty nodes, each linked to the word below. */
static void clear_ordering_table(ts_ps1_dma_channel *channel) {
    ts_ps1_host *host = &channel->ps1->host;
    uint32_t words = count_of(channel->bcr);
    uint32_t address = channel->madr & WORD_MASK;
    channel->time += bus_cycles(channel->index, words);
    while (words > 0 && check_address(channel, address)) {
        uint32_t together = TS_MIN(words, address % TS_PS1_RAM_SIZE / 4 + 1);
        uint32_t lowest = address - 4 * (together - 1);
        uint8_t *bytes = ts_ps1_modify(host, lowest, 4 * together);
        for (uint32_t at = 0; at < 4 * together; at += 4) {
            ts_store32(bytes + at, (lowest + at - 4) & ADDRESS_MASK);
        }
        words -= together;
        if (words == 0) {
            ts_store32(bytes, TS_PS1_LIST_END);
        }
        address = (lowest - 4) & WORD_MASK;
    }
}

static void end_piece(ts_ps1_dma_channel *channel, uint32_t gap, bool was_last) {
    channel->time += gap;
    channel->stolen += BUS_GRANT_CYCLES;
    if (was_last) {
        channel->phase = TS_PS1_DMA_ENDING;
    }
}

/* It keeps the bus to the end, and leaves the address and the count as they were. */
static void move_burst(ts_ps1_dma_channel *channel) {
    uint64_t start = channel->time;
    if (channel->index == TS_PS1_DMA_OTC) {
        clear_ordering_table(channel);
    } else {
        move(channel, channel->madr & WORD_MASK, count_of(channel->bcr));
    }
    channel->stolen = channel->time - start;
    channel->phase = TS_PS1_DMA_ENDING;
}

static void move_window(ts_ps1_dma_channel *channel) {
    uint32_t left = count_of(channel->bcr);
    uint32_t words = TS_MIN(left, 1U << ts_bits(channel->chcr, 16, 3));
    channel->madr = move(channel, channel->madr & WORD_MASK, words);
    channel->bcr = (channel->bcr & ~UINT16_MAX) | (left - words);
    end_piece(channel, CHOP_GAP_CYCLES + (1U << ts_bits(channel->chcr, 20, 3)), left == words);
}

static void move_slice(ts_ps1_dma_channel *channel) {
    channel->madr = move(channel, channel->madr & WORD_MASK, count_of(channel->bcr));
    channel->bcr -= 1 << 16;
    end_piece(channel, SLICE_GAP_CYCLES, channel->bcr >> 16 == 0);
}

static void move_node(ts_ps1_dma_channel *channel) {
    ts_ps1 *ps1 = channel->ps1;
    uint32_t address = channel->madr & WORD_MASK;
    if (!check_address(channel, address)) {
        return;
    }
    /* A table that was never cleared leads here. The console then loops for ever, but programs
     * that were only tried on emulators do it in their first frame. */
    if (address == 0) {
        ts_warn(ps1->context, "a DMA list leads to address 0, which would hang the console's GPU "
                              "channel; it ends there instead");
        channel->phase = TS_PS1_DMA_ENDING;
        return;
    }
    uint32_t header = ts_load32(ps1->host.ram + address % TS_PS1_RAM_SIZE);
    uint32_t words = header >> 24;
    channel->time++;
    channel->stolen++;
    if (words > 0) {
        move(channel, address + 4, words);
    }
    if (TS_UNLIKELY(ps1->ordering.watched) && channel->index == TS_PS1_DMA_GPU) {
        ts_ps1_ordering_passed(ps1, address % TS_PS1_RAM_SIZE, words);
    }
    channel->madr = header & ADDRESS_MASK;
    end_piece(channel, SLICE_GAP_CYCLES, channel->madr == TS_PS1_LIST_END);
    if (TS_UNLIKELY(++channel->list_nodes == RAM_WORDS)) {
        ts_warn(ps1->context, "a DMA list is looped and will never end");
    }
}

/* Moves the channel's time on to its device's request. False if there is none in sight. */
static bool await_request(ts_ps1_dma_channel *channel) {
    if (channel->chcr & TS_PS1_CHCR_FORCE) {
        channel->chcr &= ~TS_PS1_CHCR_FORCE;
        return true;
    }
    if (channel->index != TS_PS1_DMA_GPU) {
        return channel->index != TS_PS1_DMA_OTC;
    }
    if (!channel->needs_request) {
        return true;
    }
    uint64_t time = ts_ps1_gpu_request_time(channel->ps1->gpu, channel->time);
    if (time != TS_NEVER) {
        channel->time = time;
    }
    return time != TS_NEVER;
}

static void move_piece(ts_ps1_dma_channel *channel) {
    uint64_t stolen = channel->stolen;
    switch (sync_of(channel)) {
    case SYNC_LIST:
        move_node(channel);
        /* An empty node cannot have changed the request. */
        channel->needs_request = channel->stolen - stolen > BUS_GRANT_CYCLES + 1;
        break;
    case SYNC_SLICE:
        move_slice(channel);
        break;
    default:
        channel->needs_request = false;
        if (channel->chcr & TS_PS1_CHCR_CHOPPING) {
            move_window(channel);
        } else {
            move_burst(channel);
        }
        break;
    }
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
    uint64_t limit = lead_limit(channel);
    bool requested = true;
    while (channel->phase == TS_PS1_DMA_MOVING && (requested = await_request(channel)) &&
           channel->time <= limit) {
        move_piece(channel);
    }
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

static void begin(ts_ps1_dma_channel *channel) {
    channel->phase = TS_PS1_DMA_MOVING;
    channel->needs_request = true;
    channel->bus_error = false;
    channel->list_nodes = 0;
    channel->time = 0;
    if (sync_of(channel) == SYNC_RESERVED) {
        ts_unemulated(channel->ps1->context, "DMA in the reserved mode 3");
    }
    if (channel->index == TS_PS1_DMA_GPU) {
        channel->ps1->ordering.slot = -1;
        if (sync_of(channel) == SYNC_LIST) {
            ts_ps1_ordering_begin(channel->ps1, channel->madr);
        }
    }
}

void ts_ps1_dma_poll(ts_ps1 *ps1, ts_ps1_channel index) {
    ts_ps1_dma_channel *channel = &ps1->channels[index];
    if (!(channel->chcr & TS_PS1_CHCR_BUSY) || channel->event.pending ||
        !(ps1->dpcr & TS_PS1_DPCR_ENABLE(index))) {
        return;
    }
    if (channel->phase == TS_PS1_DMA_IDLE) {
        begin(channel);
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
        ps1->channels[index].madr = value & ADDRESS_MASK;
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
