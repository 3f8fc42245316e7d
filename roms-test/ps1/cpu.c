/* The CPU as a program meets it: delay slots, division, exceptions, mirrors and changing code. */
#include "runtime/gte.h"

#define ASM(code, ...) \
    __asm__ volatile(".set push; .set noreorder; .set nomacro\n" code "\n.set pop" __VA_ARGS__)

enum { ADDRESS_LOAD = 4, ADDRESS_STORE = 5, DATA_BUS = 7, BREAK = 9, RESERVED = 10, OVERFLOW = 12 };
enum { THREAD_EPC = 0x88 / 4, THREAD_CAUSE = 0x98 / 4, PROCESS_POINTER = 0x80000108 };

static volatile uint32_t last_cause, last_epc, resume_at;

static int catch_fault(void) {
    uint32_t *thread = **(uint32_t * *volatile *)PROCESS_POINTER;
    last_cause = thread[THREAD_CAUSE];
    last_epc = thread[THREAD_EPC];
    thread[THREAD_EPC] = resume_at;
    ReturnFromException();
}

/* Runs code whose first instruction, or its delay slot, must raise that exception. */
#define CHECK_FAULT(code, operand, exception)                  \
    do {                                                       \
        uint32_t start;                                        \
        last_cause = 0;                                        \
        __asm__ volatile(".set push; .set noreorder\n"         \
                         "la %0, 2f; sw %0, (%2); la %0, 1f\n" \
                         "1: " code "\n2: nop; .set pop"       \
                         : "=&r"(start)                        \
                         : "r"(operand), "r"(&resume_at)       \
                         : "t0", "memory");                    \
        CHECK_EQUAL(last_cause >> 2 & 31, exception);          \
        CHECK_EQUAL(last_epc, start);                          \
    } while (0)

static void check_exceptions(void) {
    static Handler handler = {.check = catch_fault};
    SysEnqIntRP(0, &handler);
    CHECK_FAULT("lw $t0, 2(%1)", 0x80010000, ADDRESS_LOAD);
    CHECK_FAULT("sh $t0, 1(%1)", 0x80100000, ADDRESS_STORE);
    CHECK_EQUAL(last_cause >> 28, 1); /* the low bits of SH's opcode */
    CHECK_FAULT("lw $t0, (%1)", 0x80800000, DATA_BUS);
    CHECK_EQUAL(last_cause >> 28, 0);
    CHECK_FAULT("add $t0, %1, %1", 0x40000000, OVERFLOW);
    CHECK_FAULT(".word 0xfc000000", 0, RESERVED);
    CHECK_FAULT("break 7", 0, BREAK);
    CHECK_EQUAL(last_cause >> 31, 0);
    CHECK_FAULT("b 2f; break 7", 0, BREAK);
    CHECK_EQUAL(last_cause >> 31, 1);
    SysDeqIntRP(0, &handler);
}

static void check_delay_slots(void) {
    static const uint32_t words[] = {0x03020100, 0x07060504};
    uint32_t value = 1, early;
    ASM("lw %0, (%2); move %1, %0; nop", : "+&r"(value), "=&r"(early) : "r"(words));
    CHECK_EQUAL(early, 1);
    CHECK_EQUAL(value, words[0]);
    ASM("lwl %0, 4(%1); lwr %0, 1(%1); nop", : "=&r"(value) : "r"(words));
    CHECK_EQUAL(value, 0x04030201);
    ASM("b 1f; addiu %0, $0, 5; addiu %0, 1; 1:", : "=r"(value));
    CHECK_EQUAL(value, 5);
}

static void check_division(uint32_t dividend, uint32_t divisor, uint32_t quotient, uint32_t rest) {
    uint32_t lo, hi;
    ASM("div $0, %2, %3; mflo %0; mfhi %1; nop; nop",
        : "=&r"(lo), "=&r"(hi)
        : "r"(dividend), "r"(divisor)
        : "hi", "lo");
    CHECK_EQUAL(lo, quotient);
    CHECK_EQUAL(hi, rest);
}

static void check_memory(void) {
    static volatile uint32_t word;
    uint32_t physical = (uint32_t)&word & 0x1fffff;
    word = 0x12345678;
    CHECK_EQUAL(PORT32(physical), word);
    CHECK_EQUAL(PORT32(0xa0000000 + physical), word);
    CHECK_EQUAL(PORT32(0x80600000 + physical), word);
    PORT32(0x1f8003fc) = 0xcafef00d;
    CHECK_EQUAL(PORT16(0x9f8003fe), 0xcafe);
}

/* As ps1-tests' io-access-bitwidth logs on a console: the register takes the whole word. */
static void check_narrow_stores(void) {
    uint32_t before = DPCR;
    ASM("sb %0, (%1)", : : "r"(0x12345678), "r"(&DPCR) : "memory");
    CHECK_EQUAL(DPCR, 0x12345678);
    DPCR = before;
    ASM("sh %0, (%1)", : : "r"(0x12345678), "r"(&DMA_MADR(0)) : "memory");
    CHECK_EQUAL(DMA_MADR(0), 0x345678);
}

static void check_changing_code(void) {
    enum { JR_RA = 0x03e00008, LI_V0 = 0x24020000 };
    static volatile uint32_t code[2];
    for (uint32_t value = 1; value <= 3; value++) {
        code[0] = JR_RA;
        code[1] = LI_V0 | value;
        FlushCache();
        CHECK_EQUAL(((uint32_t(*)(void))code)(), value);
    }
}

static void check_projection(void) {
    const Matrix identity = matrix_rotation(0, 0);
    const Vector point = {100, -50, 12};
    gte_init(160, 120, 256);
    gte_set_transform(&identity, 0, 0, 500);
    GTE_SET_VECTOR(0, point);
    GTE_RUN(GTE_RTPS);
    CHECK_EQUAL(GTE_GET(GTE_SZ3), 512);
    CHECK_EQUAL(GTE_GET(GTE_SXY2), (160 + 50) | (120 - 25) << 16);
}

int main(void) {
    check_exceptions();
    check_delay_slots();
    check_division(-7, 2, -3, -1);
    check_division(7, 0, -1, 7);
    check_division(-7, 0, 1, -7);
    check_division(0x80000000, -1, 0x80000000, 0);
    check_memory();
    check_narrow_stores();
    check_changing_code();
    check_projection();
    return check_summary();
}
