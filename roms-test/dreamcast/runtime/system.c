/* Time, interrupts, store queues and channel-2 DMA. */
#include "runtime.h"

enum {
    CLOCK_CHANNEL = 2,
    CHCR_BURSTS_TO_DEVICE = 0x12c1, /* 32-byte units, rising source, external request, enabled */
    DMAOR_ON_DEMAND = 0x8201,
};

/* The other half of these is in vectors.S. */
extern char vectors[];
void interrupt_dispatch(void);
void exception_report(uint32_t pc);

static void (*interrupt_handler)(uint32_t event);

uint32_t timer_ticks(void) {
    static bool started;
    if (!started) {
        started = true;
        TCR(CLOCK_CHANNEL) = 0;
        TCOR(CLOCK_CHANNEL) = TCNT(CLOCK_CHANNEL) = UINT32_MAX;
        TSTR |= 1 << CLOCK_CHANNEL;
    }
    return ~TCNT(CLOCK_CHANNEL);
}

static uint32_t ticks_from_us(uint32_t microseconds) {
    return microseconds * (TIMER_HZ / 500000) / 2;
}

void timer_wait_us(uint32_t microseconds) {
    uint32_t start = timer_ticks();
    while (timer_ticks() - start < ticks_from_us(microseconds)) {
    }
}

void interrupt_dispatch(void) {
    interrupt_handler(INTEVT);
}

void exception_report(uint32_t pc) {
    print("exception 0x%x at 0x%08x\n", EXPEVT, pc);
    exit(1);
}

void interrupts_enable(void (*handler)(uint32_t event)) {
    interrupt_handler = handler;
    __asm__ volatile("ldc %0, vbr" : : "r"(vectors) : "memory");
    interrupts_mask(0);
}

void holly_wait(uint32_t bits) {
    while ((SB_ISTNRM & bits) != bits) {
    }
    SB_ISTNRM = bits;
}

bool holly_wait_us(uint32_t bits, uint32_t microseconds) {
    uint32_t start = timer_ticks();
    while ((SB_ISTNRM & bits) != bits) {
        if (timer_ticks() - start > ticks_from_us(microseconds)) {
            return false;
        }
    }
    SB_ISTNRM = bits;
    return true;
}

volatile uint32_t *sq_map(uint32_t address) {
    QACR0 = QACR1 = address >> 24 & 0x1c;
    return (volatile uint32_t *)(STORE_QUEUES | (address & 0x03ffffe0));
}

void sq_copy(uint32_t address, const void *from, size_t size) {
    volatile uint32_t *queue = sq_map(address);
    const uint32_t *words = from;
    for (size_t blocks = size / 32; blocks; blocks--, queue += 8, words += 8) {
#pragma GCC unroll 8
        for (int i = 0; i < 8; i++) {
            queue[i] = words[i];
        }
        sq_send(queue);
    }
}

void cache_purge(const void *start, size_t size) {
    for (size_t offset = 0; offset < size; offset += 32) {
        __asm__ volatile("ocbp @%0" : : "r"((const char *)start + offset) : "memory");
    }
}

void dma_start(uint32_t address, const void *from, size_t size) {
    DMAOR = DMAOR_ON_DEMAND;
    CHCR(2) = 0;
    SAR(2) = PHYSICAL(from);
    DMATCR(2) = size / 32;
    CHCR(2) = CHCR_BURSTS_TO_DEVICE;
    SB_C2DSTAT = address;
    SB_C2DLEN = size;
    SB_C2DST = 1;
}
