/* A rig for each test, once with the interpreter and once with the recompiler, and an assembler. */
#ifndef TS_TESTS_SH4_FIXTURE_H
#define TS_TESTS_SH4_FIXTURE_H

#include "tests/sh4/rig.h"
#include "tests/support/test.h"

int set_up_interpreter(void **state);
int set_up_recompiler(void **state);
int tear_down(void **state);

#define ON_BOTH(test)                                                      \
    {#test " (interpreted)", test, set_up_interpreter, tear_down, NULL}, { \
#test " (recompiled)", test, set_up_recompiler, tear_down, NULL    \
    }

/* Instructions as the disassembler writes them, separated by "; ". A PC-relative operand is written
 * as ".+N" or ".-N". Returns the address after them. */
uint32_t assemble(rig *r, uint32_t address, const char *text);

/* Runs the instructions from RIG_CODE up to a SLEEP that is put after them, or an exception or
 * interrupt, whose handlers are a SLEEP too. Returns the cycles before that SLEEP. */
uint64_t execute(rig *r, const char *text);

#define GET(index) ts_sh4_get(r->cpu, index)
#define SET(index, value) ts_sh4_set(r->cpu, index, value)
#define READ(address) ts_sh4_read_onchip(r->cpu, address)
#define WRITE(address, value) ts_sh4_write_onchip(r->cpu, address, value)

#define TEA 0xff00000cU
#define EXPEVT 0xff000024U
#define INTEVT 0xff000028U

/* Checks that the CPU stands in the handler at VBR + `vector`, and where it came from. */
#define assert_exception(vector, code, offset)                  \
    do {                                                        \
        assert_int_equal(GET(TS_SH4_PC), RIG_VBR + (vector));   \
        assert_int_equal(READ(EXPEVT), code);                   \
        assert_int_equal(GET(TS_SH4_SPC), RIG_CODE + (offset)); \
        SET(TS_SH4_SR, GET(TS_SH4_SSR));                        \
    } while (0)

#endif
