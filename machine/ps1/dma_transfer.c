/* How a DMA channel moves words.
 *
 * A transfer moves in pieces: a whole burst, a window of a chopped burst, a slice, or a node of a
 * linked list. The CPU loses the cycles in which a piece holds the bus, and runs in the gaps. Every
 * piece takes guest time, so a looped list runs for ever beside the CPU, as on the console, and
 * never holds up the host. */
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
};

enum { WORD_MASK = TS_PS1_DMA_ADDRESS_MASK & ~3 };

typedef enum sync_mode { SYNC_BURST, SYNC_SLICE, SYNC_LIST, SYNC_RESERVED } sync_mode;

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
    if (channel->index == TS_PS1_DMA_MDEC_OUT) {
        return time + ts_ps1_mdec_read(ps1, bytes, words);
    }
    memset(bytes, 0, 4 * (size_t)words);
    ts_unemulated(ps1->context, "DMA to RAM on channel %d", channel->index);
    return time;
}

/* An address past RAM's mirrors ends the transfer with a bus error. */
static bool check_address(ts_ps1_dma_channel *channel, uint32_t address) {
    if (address >= TS_PS1_MIRRORS_END) {
        channel->phase = TS_PS1_DMA_ENDING;
        channel->bus_error = true;
    }
    return address < TS_PS1_MIRRORS_END;
}

/* Returns the address after the words. */
static uint32_t move(ts_ps1_dma_channel *channel, uint32_t address, uint32_t words) {
    bool backward = channel->chcr & TS_PS1_CHCR_BACKWARD;
    uint64_t cycles = bus_cycles(channel->index, words);
    uint64_t time = channel->time;
    while (words > 0 && check_address(channel, address)) {
        uint32_t offset = address % TS_PS1_RAM_SIZE;
        uint32_t together = backward ? 1 : TS_MIN(words, TS_PS1_RAM_WORDS - offset / 4);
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
            ts_store32(bytes + at, (lowest + at - 4) & TS_PS1_DMA_ADDRESS_MASK);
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

/* Most of an ordering table is nodes that only link to the word below. Passing those needs no
 * pointer chase. This takes the same time as move_node would, and leaves it the last one. */
static void pass_empty_nodes(ts_ps1_dma_channel *channel, uint64_t limit) {
    enum { NODE_CYCLES = 1 + SLICE_GAP_CYCLES };
    uint32_t link = channel->madr;
    uint32_t offset = link % TS_PS1_RAM_SIZE;
    if (link % 4 || link >= TS_PS1_MIRRORS_END) {
        return;
    }
    const uint8_t *ram = channel->ps1->host.ram;
    uint32_t most = (uint32_t)TS_MIN((limit - channel->time) / NODE_CYCLES, offset / 4);
    uint32_t bytes = 0;
    while (bytes < 4 * most && ts_load32(ram + offset - bytes) == link - bytes - 4) {
        bytes += 4;
    }
    channel->madr -= bytes;
    channel->time += (uint64_t)bytes / 4 * NODE_CYCLES;
    channel->stolen += (uint64_t)bytes / 4 * (1 + BUS_GRANT_CYCLES);
    channel->list_nodes += bytes / 4;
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
    channel->needs_request = words > 0;
    if (words > 0) {
        move(channel, address + 4, words);
    }
    if (TS_UNLIKELY(ps1->ordering.watched) && channel->index == TS_PS1_DMA_GPU) {
        ts_ps1_ordering_passed(ps1, address % TS_PS1_RAM_SIZE, words);
    }
    channel->madr = header & TS_PS1_DMA_ADDRESS_MASK;
    end_piece(channel, SLICE_GAP_CYCLES, channel->madr == TS_PS1_LIST_END);
    if (TS_UNLIKELY(++channel->list_nodes > TS_PS1_RAM_WORDS)) {
        channel->list_nodes = 0;
        ts_warn(ps1->context, "a DMA list is looped and will never end");
    }
}

/* Moves the channel's time on to its device's request. False if there is none in sight. */
static bool await_request(ts_ps1_dma_channel *channel) {
    if (channel->chcr & TS_PS1_CHCR_FORCE) {
        channel->chcr &= ~TS_PS1_CHCR_FORCE;
        return true;
    }
    if (channel->index == TS_PS1_DMA_MDEC_OUT) {
        return ts_ps1_mdec_requests_read(channel->ps1);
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

static void move_piece(ts_ps1_dma_channel *channel, uint64_t limit) {
    switch (sync_of(channel)) {
    case SYNC_LIST:
        if (!channel->ps1->ordering.watched) {
            pass_empty_nodes(channel, limit);
        }
        move_node(channel);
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

bool ts_ps1_dma_move(ts_ps1_dma_channel *channel, uint64_t limit) {
    while (channel->phase == TS_PS1_DMA_MOVING) {
        if (!await_request(channel)) {
            return false;
        }
        if (channel->time > limit) {
            break;
        }
        move_piece(channel, limit);
    }
    return true;
}

void ts_ps1_dma_begin(ts_ps1_dma_channel *channel) {
    channel->phase = TS_PS1_DMA_MOVING;
    channel->needs_request = true;
    channel->bus_error = false;
    channel->list_nodes = 0;
    channel->time = 0;
    if (sync_of(channel) == SYNC_RESERVED) {
        ts_unemulated(channel->ps1->context, "DMA in the reserved mode 3");
    }
    if (channel->chcr & TS_PS1_CHCR_PAUSE) {
        ts_unemulated(channel->ps1->context, "pausing a DMA channel");
    }
    if (channel->index == TS_PS1_DMA_GPU) {
        channel->ps1->ordering.slot = -1;
        if (sync_of(channel) == SYNC_LIST) {
            ts_ps1_ordering_begin(channel->ps1, channel->madr);
        }
    }
}
