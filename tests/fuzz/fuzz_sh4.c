/* Runs the input as SH4 code on the interpreter and on the recompiler, which must agree. Its first
 * eight bytes seed the registers. */
#include <stdio.h>

#include "tests/fuzz/fuzz.h"
#include "tests/sh4/random.h"

enum { SEED_BYTES = 8, MAX_CODE_BYTES = 4096, ROUNDS = 6, SEEDS = 16 };

void fuzz_one(ts_bytes input) {
    if (input.size < SEED_BYTES + 2) {
        return;
    }
    const uint8_t *code = input.data + SEED_BYTES;
    char text[64];
    ts_sh4_disassemble(RIG_CODE, ts_load16(code), text, sizeof text);

    rig *const rigs[2] = {rig_create((ts_options){.interpret = true, .no_idle_skip = true}),
                          rig_create((ts_options){0})};
    const char *difference = random_lockstep(
        rigs, code, TS_MIN(input.size - SEED_BYTES, MAX_CODE_BYTES), ts_load64(input.data), ROUNDS);
    if (difference) {
        fprintf(stderr, "the interpreter's and the recompiler's %s differ\n", difference);
        abort();
    }
    rig_destroy(rigs[0]);
    rig_destroy(rigs[1]);
}

void fuzz_make_seeds(void) {
    for (uint64_t i = 0; i < SEEDS; i++) {
        struct {
            uint64_t seed;
            uint16_t program[RANDOM_PROGRAM_WORDS];
        } input = {.seed = i};
        random_program(&input.seed, input.program);
        fuzz_add_seed((ts_bytes){(const uint8_t *)&input, sizeof input});
    }
}
