/* Any code on the R3000 and its GTE. The recompiler with idle skipping must also end in the state
 * of the plain interpreter. An input is a seed for the registers and handlers, and then code. */
#include <stdlib.h>

#include "tests/fuzz/fuzz.h"
#include "tests/r3000/generate.c" // NOLINT(bugprone-suspicious-include)
#include "tests/r3000/rig.c"      // NOLINT(bugprone-suspicious-include)

enum { CODE_WORDS = 512, SLICES = 4, SLICE_CYCLES = 2500, STALL_CYCLES = 70000 };

void fuzz_one(ts_bytes input) {
    ts_reader reader = ts_reader_of(input);
    uint8_t seed = ts_read_u8(&reader);
    uint32_t code[CODE_WORDS];
    size_t count = TS_MIN(ts_reader_left(&reader) / 4, TS_COUNT(code));
    ts_read_into(&reader, code, count * 4);

    rig *rigs[] = {rig_create((ts_options){.interpret = true, .no_idle_skip = true}),
                   rig_create((ts_options){0})};
    for (size_t i = 0; i < TS_COUNT(rigs); i++) {
        (seed % 2 ? generate_wait_loops : generate_program)(rigs[i], seed);
        rig_load(rigs[i], RIG_CODE, code, count);
        for (int slice = 0; slice < SLICES; slice++) {
            /* Idle loops are looked for only after so long. */
            rigs[i]->context->sched.now += STALL_CYCLES;
            rig_run(rigs[i], SLICE_CYCLES);
        }
    }
    if (rig_difference(rigs[0], rigs[1], false)) {
        abort();
    }
    for (size_t i = 0; i < count; i++) {
        char text[32];
        ts_r3000_cpu(rigs[0]->cpu)->class->disassemble(RIG_CODE, code[i], text, sizeof text);
    }
    rig_destroy(rigs[0]);
    rig_destroy(rigs[1]);
}

void fuzz_make_seeds(void) {
    for (uint8_t seed = 0; seed < 16; seed++) {
        uint8_t input[1 + CODE_WORDS * 4] = {seed};
        rig *r = rig_create((ts_options){.interpret = true});
        (seed % 2 ? generate_wait_loops : generate_program)(r, seed);
        memcpy(input + 1, r->ram + RIG_CODE % TS_R3000_RAM_SIZE, sizeof input - 1);
        fuzz_add_seed((ts_bytes){input, sizeof input});
        rig_destroy(r);
    }
}
