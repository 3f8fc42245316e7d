/* Seeded guest programs for lockstep tests. Each runs for ever, through faults and interrupts. */
#ifndef TS_TESTS_R3000_GENERATE_H
#define TS_TESTS_R3000_GENERATE_H

#include "tests/r3000/rig.h"

/* Every kind of instruction, in loops and calls, on every kind of memory. */
void generate_program(rig *r, uint64_t seed);
/* Loops that poll and count, many of them idle and some only nearly so. */
void generate_wait_loops(rig *r, uint64_t seed);

#endif
