/* An R3000 with RAM, a periodic timer and a device or two, on any back end. */
#ifndef TS_TESTS_R3000_RIG_H
#define TS_TESTS_R3000_RIG_H

#include "cpu/r3000/r3000.h"
#include "tests/r3000/mips.h"

#define RIG_CODE 0x80010000U
#define RIG_DATA 0x80100000U
#define RIG_TICKS 0x80180000U        /* a word of RAM that the timer counts in */
#define RIG_KSEG2_DEVICE 0xfffe0130U /* the latch again */
#define RIG_ROM 0xbfc00000U

enum {
    RIG_DEVICE = 0x1f801000,
    RIG_LATCH = 0, /* reads as a hash of all that was written to it, when and from where */
    RIG_CLOCK = 4, /* guest time in steps of RIG_CLOCK_PERIOD */
    RIG_ACKNOWLEDGE = 8,
    RIG_CLOCK_PERIOD = 1000,
    RIG_ROM_WORD_CYCLES = 24,
};

typedef struct rig {
    ts_context *context;
    ts_bus bus;
    ts_r3000 *cpu;
    ts_r3000_registers *regs;
    uint8_t *ram;
    ts_tag *origins; /* if the options say to trace */
    uint8_t scratchpad[TS_R3000_SCRATCHPAD_SIZE], rom[256];
    ts_event timer, stop;
    uint32_t timer_period;
    uint64_t latch, device_reads;
} rig;

/* Starts at RIG_CODE with the GTE enabled. Aborts on failure. */
rig *rig_create(ts_options options);
void rig_destroy(rig *r);

void rig_load(rig *r, uint32_t address, const uint32_t *words, size_t count);
#define RIG_LOAD(r, address, ...)                         \
    rig_load(r, address, (const uint32_t[]){__VA_ARGS__}, \
             sizeof((const uint32_t[]){__VA_ARGS__}) / 4)
uint32_t rig_word(const rig *r, uint32_t address);

/* Each period it raises the interrupt line, counts in RIG_TICKS and empties the cache. */
void rig_start_timer(rig *r, uint32_t period);
/* Runs for at least so many cycles, unless the guest ends first. */
void rig_run(rig *r, uint64_t cycles);

/* The name of the first thing in which two rigs differ, or NULL. RAM is compared on request. */
const char *rig_difference(const rig *a, const rig *b, bool with_ram);

#endif
