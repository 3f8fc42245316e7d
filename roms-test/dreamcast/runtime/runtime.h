/* A small runtime for Dreamcast test programs, with no SDK and no C library.
 *
 * A program is one C file with `int main(void)`, whose result is its exit status. It starts in
 * privileged mode with both caches on and interrupts masked. The helpers poll, so nothing needs an
 * interrupt handler. This header has text, checks, time, interrupts, transfers, video and pads;
 * scene.h has the tile accelerator and textures, and hardware.h the registers.
 */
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

/* Text and exit. Text goes to the dcload console if there is one, else to the serial port. */

/* Knows %d, %u, %x, %c, %s and %%, with a width, and the flags 0 and -. */
void print(const char *format, ...);
__attribute__((noreturn)) void exit(int status);

/* Checks. One that fails prints its place and values; end main with `return check_summary();`. */

#define CHECK(condition) CHECK_EQUAL(!!(condition), 1)
#define CHECK_EQUAL(got, expected) CHECK_RANGE(got, expected, expected)
#define CHECK_RANGE(got, low, high) \
    check_range(__FILE__, __LINE__, #got, (uint32_t)(got), (uint32_t)(low), (uint32_t)(high))
/* Within `percent` of a positive expected value. */
#define CHECK_NEAR(got, expected, percent)                        \
    CHECK_RANGE(got, (expected) - (expected) / 100.0 * (percent), \
                (expected) + (expected) / 100.0 * (percent))

bool check_range(const char *file, int line, const char *what, uint32_t got, uint32_t low,
                 uint32_t high);
/* Prints the counts. Returns 0 if there were checks and all of them passed, else 1. */
int check_summary(void);

/* The boot ROM's font call, the one that C cannot make: it takes its function in R1. */
uint32_t rom_font_call(uint32_t function);

/* Time, from channel 2 of the TMU. */

enum { TIMER_HZ = 12500000, CYCLES_PER_TICK = 16 };

/* Ticks since the first call. */
uint32_t timer_ticks(void);
void timer_wait_us(uint32_t microseconds);

/* Interrupts */

/* Sends every interrupt to `handler` with its INTEVT code, and unmasks them all in SR. The handler
 * clears the cause. From then on a fault prints its code and PC, and exits. */
void interrupts_enable(void (*handler)(uint32_t event));
/* Sets SR.IMASK: only higher levels get through. */
void interrupts_mask(unsigned level);
/* Polls SB_ISTNRM until all of `bits` are set, and clears them. */
void holly_wait(uint32_t bits);
/* The same, but gives up with false after that much time. */
bool holly_wait_us(uint32_t bits, uint32_t microseconds);

/* Transfers. Addresses and sizes are multiples of 32. */

/* Points both store queues at the 64 MiB around a physical address, and returns its alias. */
volatile uint32_t *sq_map(uint32_t address);
/* Sends the store queue that `queue` lies in. */
__attribute__((always_inline, artificial)) static inline void sq_send(volatile uint32_t *queue) {
    __asm__ volatile("pref @%0" : : "r"(queue) : "memory");
}
void sq_copy(uint32_t address, const void *from, size_t size);
/* Writes a range back from the data cache and drops it: needed before DMA reads or writes it. */
void cache_purge(const void *start, size_t size);
/* Starts channel-2 DMA to a TA address. IST_CH2_DMA marks its end. */
void dma_start(uint32_t address, const void *from, size_t size);

/* Video */

typedef enum {
    VIDEO_VGA,      /* 640x480 */
    VIDEO_VGA_LOW,  /* 320x240, pixels and lines doubled */
    VIDEO_NTSC,     /* 640x480, interlaced */
    VIDEO_NTSC_LOW, /* 320x240 */
    VIDEO_PAL,      /* 640x480, interlaced */
    VIDEO_PAL_LOW,  /* 320x240 */
} VideoMode;

typedef enum { PIXEL_0555, PIXEL_565, PIXEL_888, PIXEL_0888 } PixelFormat;

typedef struct {
    unsigned width, height;
    unsigned stride; /* bytes from one row to the next */
    PixelFormat format;
} Video;

/* The mode in force. */
extern Video video;

/* Sets a mode and shows the framebuffer at offset 0 of VRAM32. */
void video_init(VideoMode mode, PixelFormat format);
/* Shows the framebuffer at that offset of VRAM32. */
void video_show(uint32_t offset);
/* Waits for the start of the next vertical blank. */
void video_wait(void);
/* Writes or reads a pixel of the framebuffer on show, as raw bits in its format. */
void video_put(unsigned x, unsigned y, uint32_t pixel);
uint32_t video_get(unsigned x, unsigned y);

/* Controllers */

enum {
    PAD_B = 1 << 1,
    PAD_A = 1 << 2,
    PAD_START = 1 << 3,
    PAD_UP = 1 << 4,
    PAD_DOWN = 1 << 5,
    PAD_LEFT = 1 << 6,
    PAD_RIGHT = 1 << 7,
    PAD_Y = 1 << 9,
    PAD_X = 1 << 10,
};

typedef struct {
    bool connected;
    uint16_t buttons; /* a set bit is a pressed button */
    uint8_t left_trigger, right_trigger;
    int x, y; /* the stick: -128 is left or up, 127 right or down */
} Pad;

/* The addresses of the device in a port (0 to 3), and of those in its slots (0 or 1). */
#define MAPLE_PAD(port) ((port) << 6 | 0x20)
#define MAPLE_SLOT(port, slot) ((port) << 6 | 1 << (slot))

/* Sends one frame to a device and waits. Returns the reply, whose first word
 * is its header, or all ones if nothing answered. It is good until the next call. */
const volatile uint32_t *maple_send(unsigned address, unsigned command, const uint32_t *words,
                                    unsigned count);
Pad pad_read(unsigned port);

/* Arithmetic */

typedef struct {
    float sin, cos;
} SinCos;

/* By FSCA: a whole turn is 65536. */
void sin_cos_into(int angle, SinCos *result);

static inline SinCos sin_cos(int angle) {
    SinCos result;
    sin_cos_into(angle, &result);
    return result;
}

__attribute__((always_inline, artificial)) static inline uint32_t float_bits(float value) {
    uint32_t bits;
    __builtin_memcpy(&bits, &value, sizeof bits);
    return bits;
}

#endif
