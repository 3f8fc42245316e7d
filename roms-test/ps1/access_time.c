/* Measures what a read of each region costs, as cpu/access-time of ps1-tests does: the time of a
 * loop with a load, less that of the same loop without. It prints cycles in hundredths. */
#include "runtime/runtime.h"

enum { ROUNDS = 100 };

#define TIME_LOOP(load, address)                       \
    ({                                                 \
        uint32_t rounds_ = ROUNDS;                     \
        stopwatch_start();                             \
        __asm__ volatile(".set push; .set noreorder\n" \
                         "1: nop\n"                    \
                         "addiu %0, -1\n" load "\n"    \
                         "bnez %0, 1b\n"               \
                         "nop\n"                       \
                         ".set pop"                    \
                         : "+r"(rounds_)               \
                         : "r"(address)                \
                         : "t0");                      \
        stopwatch_cycles();                            \
    })

static const struct {
    const char *name;
    uint32_t address;
} regions[] = {
    {"RAM", 0x80000000},        {"BIOS", 0xbfc00000},       {"SCRATCHPAD", 0x1f800000},
    {"EXPANSION1", 0x1f000000}, {"EXPANSION2", 0x1f802000}, {"EXPANSION3", 0x1fa00000},
    {"DMAC_CTRL", 0x1f8010f0},  {"JOY_STAT", 0x1f801044},   {"SIO_STAT", 0x1f801054},
    {"RAM_SIZE", 0x1f801060},   {"I_STAT", 0x1f801070},     {"TIMER0_VAL", 0x1f801100},
    {"CDROM_STAT", 0x1f801800}, {"GPUSTAT", 0x1f801814},    {"MDECSTAT", 0x1f801824},
    {"SPUCNT", 0x1f801daa},     {"CACHECTRL", 0xfffe0130},
};

__attribute__((noinline)) static void measure(uint32_t address, uint32_t cycles[3]) {
    uint32_t empty = TIME_LOOP("", address);
    cycles[0] = TIME_LOOP("lbu $t0, (%1)", address) - empty;
    cycles[1] = TIME_LOOP("lhu $t0, (%1)", address) - empty;
    /* A word that is not aligned takes two instructions. */
    cycles[2] = (address % 4 ? TIME_LOOP("lwl $t0, 3(%1); lwr $t0, (%1)", address)
                             : TIME_LOOP("lw $t0, (%1)", address)) -
                empty;
}

int main(void) {
    for (size_t i = 0; i < COUNT(regions); i++) {
        uint32_t cycles[3];
        measure(regions[i].address, cycles);
        print("%-10s %5u %5u %5u\n", regions[i].name, cycles[0], cycles[1], cycles[2]);
    }
    return 0;
}
