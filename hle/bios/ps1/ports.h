/* The PlayStation's I/O ports and their bits, by physical address: the devices implement them, and
 * the kernel and the shims drive them. */
#ifndef TS_HLE_BIOS_PS1_PORTS_H
#define TS_HLE_BIOS_PS1_PORTS_H

enum {
    TS_PS1_MEMORY_CONTROL = 0x1f801000,
    TS_PS1_JOY_DATA = 0x1f801040,
    TS_PS1_SIO_DATA = 0x1f801050,
    TS_PS1_RAM_CONTROL = 0x1f801060,
    TS_PS1_I_STAT = 0x1f801070,
    TS_PS1_I_MASK = 0x1f801074,
    TS_PS1_DMA = 0x1f801080,
    TS_PS1_DPCR = 0x1f8010f0,
    TS_PS1_DICR = 0x1f8010f4,
    TS_PS1_TIMERS = 0x1f801100,
    TS_PS1_CDROM = 0x1f801800,
    TS_PS1_GP0 = 0x1f801810, /* reads as GPUREAD */
    TS_PS1_GP1 = 0x1f801814, /* reads as GPUSTAT */
    TS_PS1_MDEC = 0x1f801820,
    TS_PS1_SPU = 0x1f801c00,
    TS_PS1_ROM = 0x1fc00000,
};

#define TS_PS1_MADR(channel) (TS_PS1_DMA + 16 * (channel))
#define TS_PS1_BCR(channel) (TS_PS1_MADR(channel) + 4)
#define TS_PS1_CHCR(channel) (TS_PS1_MADR(channel) + 8)
#define TS_PS1_DPCR_ENABLE(channel) (8U << 4 * (channel))

#define TS_PS1_TIMER_VALUE(timer) (TS_PS1_TIMERS + 16 * (timer))
#define TS_PS1_TIMER_MODE(timer) (TS_PS1_TIMER_VALUE(timer) + 4)
#define TS_PS1_TIMER_TARGET(timer) (TS_PS1_TIMER_VALUE(timer) + 8)

/* Bit numbers in I_STAT and I_MASK. */
typedef enum ts_ps1_irq {
    TS_PS1_IRQ_VBLANK,
    TS_PS1_IRQ_GPU,
    TS_PS1_IRQ_CDROM,
    TS_PS1_IRQ_DMA,
    TS_PS1_IRQ_TIMER0,
    TS_PS1_IRQ_TIMER1,
    TS_PS1_IRQ_TIMER2,
    TS_PS1_IRQ_PAD,
    TS_PS1_IRQ_SIO,
    TS_PS1_IRQ_SPU,
    TS_PS1_IRQ_LIGHTPEN,
    TS_PS1_IRQ_COUNT,
} ts_ps1_irq;

typedef enum ts_ps1_channel {
    TS_PS1_DMA_MDEC_IN,
    TS_PS1_DMA_MDEC_OUT,
    TS_PS1_DMA_GPU,
    TS_PS1_DMA_CDROM,
    TS_PS1_DMA_SPU,
    TS_PS1_DMA_PIO,
    TS_PS1_DMA_OTC,
    TS_PS1_DMA_CHANNELS,
} ts_ps1_channel;

enum {
    TS_PS1_CHCR_FROM_RAM = 1 << 0,
    TS_PS1_CHCR_BACKWARD = 1 << 1,
    TS_PS1_CHCR_CHOPPING = 1 << 8,
    TS_PS1_CHCR_SLICE = 1 << 9,
    TS_PS1_CHCR_LIST = 1 << 10,
    TS_PS1_CHCR_BUSY = 1 << 24,
    TS_PS1_CHCR_FORCE = 1 << 28,
    TS_PS1_CHCR_PAUSE = 1 << 29,
    TS_PS1_CHCR_SNOOP = 1 << 30,
    TS_PS1_LIST_END = 0xffffff,
};

enum {
    TS_PS1_TIMER_SYNC = 1 << 0,
    TS_PS1_TIMER_RESET_AT_TARGET = 1 << 3,
    TS_PS1_TIMER_IRQ_AT_TARGET = 1 << 4,
    TS_PS1_TIMER_IRQ_AT_MAX = 1 << 5,
    TS_PS1_TIMER_IRQ_REPEAT = 1 << 6,
    TS_PS1_TIMER_IRQ_TOGGLE = 1 << 7,
    TS_PS1_TIMER_VIDEO_CLOCK = 1 << 8, /* timer 0 counts dots, timer 1 lines */
    TS_PS1_TIMER_EIGHTH = 1 << 9,      /* timer 2 */
    TS_PS1_TIMER_NO_IRQ = 1 << 10,
    TS_PS1_TIMER_REACHED_TARGET = 1 << 11,
    TS_PS1_TIMER_REACHED_MAX = 1 << 12,
};

#endif
