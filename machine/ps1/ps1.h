/* The PlayStation: its devices' state, and how they reach one another.
 *
 * Each device has a file, an `init` that maps its ports on the bus, and a part of the struct. All
 * are lazy: they work out their state when it is read, and schedule events only for interrupts. */
#ifndef TS_MACHINE_PS1_PS1_H
#define TS_MACHINE_PS1_PS1_H

#include "cpu/r3000/r3000.h"
#include "gpu/ps1/ps1_gpu.h"
#include "hle/bios/ps1/kernel.h"
#include "hle/bios/ps1/ports.h"
#include "hle/libgs/libgs.h"
#include "machine/machine.h"
#include "machine/ps1/macroblock.h"
#include "machine/ps1/voice.h"

typedef struct ts_ps1 ts_ps1;

enum {
    TS_PS1_RAM_WORDS = TS_PS1_RAM_SIZE / 4,
    TS_PS1_DMA_ADDRESS_MASK = 0xffffff,
    TS_PS1_TIMER_COUNT = 3,
    TS_PS1_PAD_SLOTS = 2,
    TS_PS1_MEMORY_CONTROL_WORDS = 9,
    TS_PS1_SPU_REGISTERS = 0x200,
    TS_PS1_SPU_VOICES = 24,
    TS_PS1_MDEC_QUEUE_WORDS = 1 << 16,
    TS_PS1_CD_FIFO_SIZE = 16,
};

typedef struct ts_ps1_timer {
    ts_ps1 *ps1;
    unsigned index;
    ts_event event;
    uint64_t time; /* up to which the rest is true */
    int32_t value; /* -1 in the extra cycle for which a restarted counter stays at 0 */
    uint16_t mode, target;
    bool has_interrupted; /* since the mode was written */
    bool gate_passed;     /* a blank has ended since then */
} ts_ps1_timer;

typedef struct ts_ps1_dma_channel {
    ts_ps1 *ps1;
    ts_ps1_channel index;
    ts_event event;
    uint32_t madr, bcr, chcr;
    enum { TS_PS1_DMA_IDLE, TS_PS1_DMA_MOVING, TS_PS1_DMA_ENDING } phase;
    uint64_t time;       /* at which the next words may move */
    uint64_t stolen;     /* cycles that the CPU has yet to lose */
    uint32_t list_nodes; /* so far in this transfer */
    bool needs_request, bus_error;
} ts_ps1_dma_channel;

/* What is known of the list that the GPU's channel is following, for captures and lint. */
typedef struct ts_ps1_ordering {
    bool watched;
    bool length_reported;
    uint32_t first, last; /* RAM offsets of the lowest and highest entries of the table */
    int32_t slot;
    uint8_t *visited; /* a bit for each word of RAM */
} ts_ps1_ordering;

typedef struct ts_ps1_controller {
    bool analog, configuring;
    uint8_t command;
    uint8_t reply[9];
    unsigned reply_size;
} ts_ps1_controller;

typedef struct ts_ps1_serial {
    uint16_t mode, control, baud;
} ts_ps1_serial;

typedef struct ts_ps1_joy {
    ts_ps1_serial registers;
    ts_event sent, acknowledged;
    uint64_t acknowledge_end;
    unsigned position; /* bytes since the slot was selected */
    bool ignored;      /* no device takes part in the rest of this exchange */
    bool waiting;      /* `outgoing` has yet to be sent */
    bool interrupt;
    uint8_t outgoing, shifting;
    uint8_t received[8];
    unsigned received_count;
    ts_ps1_controller controllers[TS_PS1_PAD_SLOTS];
} ts_ps1_joy;

typedef struct ts_ps1_spu {
    uint16_t registers[TS_PS1_SPU_REGISTERS];
    uint32_t address;
    uint8_t *ram;
    uint64_t ticks; /* up to which the voices have run */
    ts_voice voices[TS_PS1_SPU_VOICES];
    ts_event watch;
} ts_ps1_spu;

typedef struct ts_ps1_cd_response {
    uint8_t interrupt; /* 0 for no response */
    uint8_t size;
    uint8_t bytes[8];
} ts_ps1_cd_response;

typedef struct ts_ps1_cdrom {
    ts_event event;
    uint8_t bank, interrupt_mask, interrupt, mode;
    uint8_t parameters[TS_PS1_CD_FIFO_SIZE];
    unsigned parameter_count, bytes_read;
    ts_ps1_cd_response current, queued[2];
} ts_ps1_cdrom;

/* The part of the motion decoder that a reset clears. */
typedef struct ts_ps1_mdec_state {
    uint32_t command, control;
    uint32_t words_left;
    uint32_t queued, taken; /* counts of words, which wrap */
    ts_macroblock macroblock;
    uint8_t output[TS_MDEC_MOST_BYTES];
    uint32_t output_size, bytes_read;
} ts_ps1_mdec_state;

typedef struct ts_ps1_mdec {
    ts_ps1_mdec_state state;
    ts_mdec_tables tables;
    ts_event offer;
    uint32_t queue[TS_PS1_MDEC_QUEUE_WORDS];
} ts_ps1_mdec;

struct ts_ps1 {
    ts_machine machine;
    ts_context *context;
    ts_sched *sched;
    ts_bus bus;
    ts_r3000 *cpu;
    ts_ps1_gpu *gpu;
    ts_libgs *libgs;
    ts_ps1_host host; /* also where RAM, the ROM and the origin tags are */
    void *ram_allocation;
    uint8_t scratchpad[TS_PS1_SCRATCHPAD_SIZE];

    uint32_t memory_control[TS_PS1_MEMORY_CONTROL_WORDS], ram_control, cache_control;
    uint32_t i_stat, i_mask;
    ts_ps1_timer timers[TS_PS1_TIMER_COUNT];
    bool timers_in_vblank;
    uint32_t dpcr, dicr;
    ts_ps1_dma_channel channels[TS_PS1_DMA_CHANNELS];
    ts_ps1_ordering ordering;
    ts_ps1_joy joy;
    ts_ps1_serial serial;
    ts_ps1_spu spu;
    ts_ps1_cdrom cdrom;
    ts_ps1_mdec mdec;

    ts_image last_picture; /* from just before the display was last turned off */
    bool blanked;
};

/* The on-die registers are words. A narrower store brings the rest of its source register. */
static inline uint32_t ts_ps1_lane_out(uint32_t word, uint32_t address, unsigned size) {
    return ts_bits(word, 8 * (address % 4), 8 * size);
}

static inline uint32_t ts_ps1_lane_in(uint32_t value, uint32_t address) {
    return value << 8 * (address % 4);
}

/* memory.c */
void ts_ps1_memory_init(ts_ps1 *ps1);
/* Maps a device's ports with the console as `user` and with the access times of that address. */
void ts_ps1_map(ts_ps1 *ps1, ts_bus_range range);
/* The `steady_until` of registers that change only through events and writes. */
uint64_t ts_ps1_always_steady(void *user, uint32_t address);

/* interrupts.c */
void ts_ps1_interrupts_init(ts_ps1 *ps1);
void ts_ps1_interrupt(ts_ps1 *ps1, ts_ps1_irq irq);

/* timers.c */
void ts_ps1_timers_init(ts_ps1 *ps1);
void ts_ps1_timers_update(ts_ps1 *ps1);
void ts_ps1_timers_set_vblank(ts_ps1 *ps1, bool in_vblank);

/* dma.c */
void ts_ps1_dma_init(ts_ps1 *ps1);
/* Lets a channel go on if it was waiting for its device, which may now be ready. */
void ts_ps1_dma_poll(ts_ps1 *ps1, ts_ps1_channel index);

/* dma_transfer.c */
void ts_ps1_dma_begin(ts_ps1_dma_channel *channel);
/* Moves the pieces that start by the time `limit`. False if the device's request is not in sight.
 */
bool ts_ps1_dma_move(ts_ps1_dma_channel *channel, uint64_t limit);

/* ordering.c: a list starts at a DMA address; a node that has been sent is an offset in RAM. */
void ts_ps1_ordering_begin(ts_ps1 *ps1, uint32_t first_node);
void ts_ps1_ordering_passed(ts_ps1 *ps1, uint32_t node, uint32_t words);

/* video.c */
bool ts_ps1_video_init(ts_ps1 *ps1);
void ts_ps1_video_stopped(ts_ps1 *ps1);

/* joy.c and controller.c */
void ts_ps1_joy_init(ts_ps1 *ps1);
/* Exchanges byte `position` of a transfer. Returns whether the controller asks for another. */
bool ts_ps1_controller_exchange(ts_ps1_controller *controller, const ts_pad *pad, unsigned position,
                                uint8_t sent, uint8_t *reply);

/* debug_ports.c */
void ts_ps1_debug_ports_init(ts_ps1 *ps1);

/* spu.c, cdrom.c and mdec.c */
void ts_ps1_spu_init(ts_ps1 *ps1);
void ts_ps1_spu_transfer(ts_ps1 *ps1, uint8_t *bytes, uint32_t size, bool to_spu);
void ts_ps1_cdrom_init(ts_ps1 *ps1);
void ts_ps1_mdec_init(ts_ps1 *ps1);
void ts_ps1_mdec_write(ts_ps1 *ps1, uint32_t word);
bool ts_ps1_mdec_requests_read(const ts_ps1 *ps1);
/* For DMA. Returns the cycles that decoding those words took. */
uint64_t ts_ps1_mdec_read(ts_ps1 *ps1, uint8_t *bytes, uint32_t words);

#endif
