/* The PlayStation's registers, under the names of the psx-spx documentation. */
#ifndef RUNTIME_HARDWARE_H
#define RUNTIME_HARDWARE_H

#include <stdint.h>

#define PORT8(address) (*(volatile uint8_t *)(address))
#define PORT16(address) (*(volatile uint16_t *)(address))
#define PORT32(address) (*(volatile uint32_t *)(address))

enum { CPU_HZ = 33868800 };

#define JOY_DATA PORT8(0x1f801040)
#define JOY_STAT PORT16(0x1f801044)
#define JOY_MODE PORT16(0x1f801048)
#define JOY_CTRL PORT16(0x1f80104a)
#define JOY_BAUD PORT16(0x1f80104e)
enum { JOY_STAT_RX_READY = 1 << 1, JOY_STAT_IRQ = 1 << 9 };
enum {
    JOY_CTRL_TX_ENABLE = 1 << 0,
    JOY_CTRL_SELECT = 1 << 1,
    JOY_CTRL_ACKNOWLEDGE = 1 << 4,
    JOY_CTRL_ACK_IRQ = 1 << 12,
    JOY_CTRL_SECOND_SLOT = 1 << 13,
};

#define I_STAT PORT32(0x1f801070)
#define I_MASK PORT32(0x1f801074)
enum {
    IRQ_VBLANK = 1 << 0,
    IRQ_GPU = 1 << 1,
    IRQ_CDROM = 1 << 2,
    IRQ_DMA = 1 << 3,
    IRQ_TIMER0 = 1 << 4,
    IRQ_TIMER1 = 1 << 5,
    IRQ_TIMER2 = 1 << 6,
    IRQ_PAD = 1 << 7,
};

#define DMA_MADR(channel) PORT32(0x1f801080 + 16 * (channel))
#define DMA_BCR(channel) PORT32(0x1f801084 + 16 * (channel))
#define DMA_CHCR(channel) PORT32(0x1f801088 + 16 * (channel))
#define DPCR PORT32(0x1f8010f0)
#define DICR PORT32(0x1f8010f4)
#define DPCR_ENABLE(channel) (8U << 4 * (channel))
enum { DMA_GPU = 2, DMA_SPU = 4, DMA_OTC = 6 };
enum {
    CHCR_FROM_RAM = 1 << 0,
    CHCR_BACKWARD = 1 << 1,
    CHCR_CHOPPING = 1 << 8,
    CHCR_SLICE = 1 << 9,
    CHCR_LIST = 1 << 10,
    CHCR_BUSY = 1 << 24,
    CHCR_FORCE = 1 << 28,
    LIST_END = 0xffffff,
};

#define TIMER_VALUE(timer) PORT16(0x1f801100 + 16 * (timer))
#define TIMER_MODE(timer) PORT16(0x1f801104 + 16 * (timer))
#define TIMER_TARGET(timer) PORT16(0x1f801108 + 16 * (timer))
#define TIMER_GATE(mode) (1 | (mode) << 1)
enum {
    TIMER_RESET_AT_TARGET = 1 << 3,
    TIMER_IRQ_AT_TARGET = 1 << 4,
    TIMER_IRQ_AT_MAX = 1 << 5,
    TIMER_IRQ_REPEAT = 1 << 6,
    TIMER_IRQ_TOGGLE = 1 << 7,
    TIMER_VIDEO_CLOCK = 1 << 8, /* timer 0 counts dots, timer 1 lines */
    TIMER_EIGHTH = 1 << 9,      /* timer 2 */
    TIMER_NO_IRQ = 1 << 10,
    TIMER_REACHED_TARGET = 1 << 11,
    TIMER_REACHED_MAX = 1 << 12,
};

#define GP0 PORT32(0x1f801810)
#define GPUREAD PORT32(0x1f801810)
#define GP1 PORT32(0x1f801814)
#define GPUSTAT PORT32(0x1f801814)
enum {
    GPUSTAT_READY_FOR_COMMAND = 1 << 26,
    GPUSTAT_READY_TO_SEND = 1 << 27,
    GPUSTAT_READY_FOR_DMA = 1 << 28,
};

/* The first word of a drawing command is one of these, its flags, and a colour. */
#define GP0_FILL 0x02000000U
#define GP0_TRIANGLE 0x20000000U
#define GP0_QUAD 0x28000000U
#define GP0_LINE 0x40000000U
#define GP0_RECTANGLE 0x60000000U
#define GP0_COPY 0x80000000U
#define GP0_UPLOAD 0xa0000000U
#define GP0_DOWNLOAD 0xc0000000U
#define GP0_RAW 0x01000000U
#define GP0_BLENDED 0x02000000U
#define GP0_TEXTURED 0x04000000U
#define GP0_SHADED 0x10000000U

#define GP0_CLEAR_CACHE 0x01000000U
#define GP0_DRAW_MODE 0xe1000000U
#define GP0_AREA_START 0xe3000000U
#define GP0_AREA_END 0xe4000000U
#define GP0_OFFSET 0xe5000000U
#define GP0_MASK 0xe6000000U
enum { DRAW_MODE_DITHER = 1 << 9, DRAW_MODE_TO_DISPLAY = 1 << 10 };

enum {
    GP1_RESET = 0x00000000,
    GP1_DISPLAY_ON = 0x03000000,
    GP1_DISPLAY_OFF = 0x03000001,
    GP1_DMA_OFF = 0x04000000,
    GP1_DMA_TO_GPU = 0x04000002,
    GP1_DMA_FROM_GPU = 0x04000003,
    GP1_DISPLAY_START = 0x05000000,
    GP1_HORIZONTAL_RANGE = 0x06000000,
    GP1_VERTICAL_RANGE = 0x07000000,
    GP1_DISPLAY_MODE = 0x08000000,
    DISPLAY_MODE_320 = 1,
};

#endif
