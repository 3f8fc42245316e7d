/* A small runtime for PlayStation test programs, with no SDK and no C library.
 *
 * A program is one C file with `int main(void)`, whose result is its exit status. It starts with
 * interrupts off, and the helpers poll, so nothing needs a handler. This header has text, checks,
 * time, pads and the kernel; graphics.h has the GPU, gte.h the geometry engine, and hardware.h the
 * registers. */
#ifndef RUNTIME_RUNTIME_H
#define RUNTIME_RUNTIME_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "hardware.h"

#define COUNT(array) (sizeof(array) / sizeof((array)[0]))

void *memcpy(void *to, const void *from, size_t size);
void *memset(void *to, int byte, size_t size);
int memcmp(const void *a, const void *b, size_t size);

/* Text and exit, through the kernel. */

int print(const char *format, ...);
__attribute__((noreturn)) void exit(int status);

/* Checks. One that fails prints its place and values; end main with `return check_summary();`. */

#define CHECK(condition) CHECK_EQUAL(!!(condition), 1)
#define CHECK_EQUAL(got, expected) CHECK_RANGE(got, expected, expected)
#define CHECK_RANGE(got, low, high) \
    check_range(__FILE__, __LINE__, #got, (uint32_t)(got), (uint32_t)(low), (uint32_t)(high))
/* Within `percent` of a positive expected value. */
#define CHECK_NEAR(got, expected, percent)                      \
    CHECK_RANGE(got, (expected) - (expected) * (percent) / 100, \
                (expected) + (expected) * (percent) / 100)

bool check_range(const char *file, int line, const char *what, uint32_t got, uint32_t low,
                 uint32_t high);
/* Prints the counts. Returns 0 if there were checks and all of them passed, else 1. */
int check_summary(void);

/* Time. The stopwatch is timer 2, and wraps after 65,536 cycles. */

static inline void stopwatch_start(void) {
    TIMER_MODE(2) = 0;
}

static inline uint32_t stopwatch_cycles(void) {
    return TIMER_VALUE(2);
}

/* Spends at least that many cycles, and touches no timer. */
void delay(uint32_t cycles);
/* Waits until the next vertical blank begins. Its interrupt must be masked. */
void wait_vblank(void);

/* Pads, straight through their serial port. */

enum {
    PAD_SELECT = 1 << 0,
    PAD_START = 1 << 3,
    PAD_UP = 1 << 4,
    PAD_RIGHT = 1 << 5,
    PAD_DOWN = 1 << 6,
    PAD_LEFT = 1 << 7,
    PAD_L2 = 1 << 8,
    PAD_R2 = 1 << 9,
    PAD_L1 = 1 << 10,
    PAD_R1 = 1 << 11,
    PAD_TRIANGLE = 1 << 12,
    PAD_CIRCLE = 1 << 13,
    PAD_CROSS = 1 << 14,
    PAD_SQUARE = 1 << 15,
};

/* The buttons that are down on the pad in slot 0 or 1. */
uint32_t pad_buttons(int slot);
/* Sends up to `size` bytes and puts the replies in their place. It stops after a byte that the
 * device does not acknowledge, and returns how many were exchanged. */
int pad_exchange(int slot, uint8_t *bytes, int size);

/* The kernel */

#define EVENT_COUNTER(counter) (0xf2000000U + (counter)) /* 3 is the vertical blank */
enum { EVENT_INTERRUPTED = 2, EVENT_MODE_CALL = 0x1000, EVENT_MODE_MARK = 0x2000 };

typedef struct Handler {
    struct Handler *next;
    void (*serve)(int check_result); /* runs if `check` returned nonzero */
    int (*check)(void);
    uint32_t unused;
} Handler;

void FlushCache(void);
void DeliverEvent(uint32_t class, uint32_t spec);
uint32_t OpenEvent(uint32_t class, uint32_t spec, uint32_t mode, void (*function)(void));
int CloseEvent(uint32_t event);
int WaitEvent(uint32_t event);
int TestEvent(uint32_t event);
int EnableEvent(uint32_t event);
int DisableEvent(uint32_t event);
void InitPAD(volatile void *first, int first_size, volatile void *second, int second_size);
void StartPAD(void);
void StopPAD(void);
__attribute__((noreturn)) void ReturnFromException(void);
uint32_t *GetB0Table(void);
void SysEnqIntRP(int priority, Handler *handler);
void SysDeqIntRP(int priority, Handler *handler);
int ChangeClearRCnt(int counter, int acknowledge);

/* Turns interrupts off, and returns whether they were on. */
bool enter_critical_section(void);
void exit_critical_section(void);

#endif
