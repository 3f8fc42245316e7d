/* The timers' clocks, targets, interrupts and gates, on an NTSC picture 320 dots wide. */
#include "runtime/graphics.h"

enum { FRAME_LINES = 263, PICTURE_LINES = 240, LINE_CYCLES = 2153, LINE_DOTS = 426 };
enum { PAUSE_IN_BLANK, RESET_AT_BLANK, ONLY_IN_BLANK, WAIT_FOR_BLANK };
enum { SPAN = 40000 };

static uint32_t count_over_span(int timer, uint16_t mode) {
    TIMER_MODE(timer) = mode;
    delay(SPAN);
    return TIMER_VALUE(timer);
}

static uint32_t count_over_frame(uint16_t mode) {
    wait_vblank();
    TIMER_MODE(1) = TIMER_VIDEO_CLOCK | mode;
    wait_vblank();
    return TIMER_VALUE(1);
}

static void check_clocks(void) {
    for (int timer = 0; timer < 3; timer++) {
        CHECK_NEAR(count_over_span(timer, 0), SPAN, 1);
    }
    CHECK_NEAR(count_over_span(2, TIMER_EIGHTH), SPAN / 8, 1);
    CHECK_NEAR(count_over_span(0, TIMER_VIDEO_CLOCK), SPAN * LINE_DOTS / LINE_CYCLES, 1);
    CHECK_RANGE(count_over_frame(0), FRAME_LINES - 1, FRAME_LINES + 1);
}

static void check_target(void) {
    TIMER_TARGET(2) = 10;
    TIMER_MODE(2) = TIMER_RESET_AT_TARGET;
    (void)TIMER_MODE(2);
    uint32_t seen = 0;
    for (int i = 0; i < 300; i++) {
        seen |= 1 << (TIMER_VALUE(2) & 31);
        for (volatile int pause = i % 7; pause > 0; pause--) {
        }
    }
    CHECK_EQUAL(seen, 0x7ff);
    CHECK_EQUAL(TIMER_MODE(2), TIMER_RESET_AT_TARGET | TIMER_NO_IRQ | TIMER_REACHED_TARGET);

    /* A count above the target runs on to the top first. */
    TIMER_TARGET(2) = 5000;
    TIMER_VALUE(2) = 0xf000;
    delay(1000);
    CHECK_RANGE(TIMER_VALUE(2), 0xf000 + 1000, 0xf000 + 1200);
    delay(4000);
    CHECK(TIMER_MODE(2) & TIMER_REACHED_MAX);
    CHECK(!(TIMER_MODE(2) & TIMER_REACHED_MAX));
}

/* Over ten and a half periods. */
static int count_interrupts(uint16_t mode) {
    TIMER_TARGET(0) = 4000;
    TIMER_MODE(0) = TIMER_RESET_AT_TARGET | mode;
    I_STAT = 0;
    stopwatch_start();
    int count = 0;
    while (stopwatch_cycles() < 42000) {
        if (I_STAT & IRQ_TIMER0) {
            I_STAT = ~IRQ_TIMER0;
            count++;
        }
    }
    return count;
}

static void check_interrupts(void) {
    CHECK_EQUAL(count_interrupts(0), 0);
    CHECK_EQUAL(count_interrupts(TIMER_IRQ_AT_TARGET), 1);
    CHECK_EQUAL(count_interrupts(TIMER_IRQ_AT_TARGET | TIMER_IRQ_REPEAT), 10);
    CHECK_EQUAL(count_interrupts(TIMER_IRQ_AT_TARGET | TIMER_IRQ_REPEAT | TIMER_IRQ_TOGGLE), 5);
    CHECK_EQUAL(count_interrupts(TIMER_IRQ_AT_MAX | TIMER_IRQ_REPEAT), 0);

    TIMER_MODE(1) = TIMER_IRQ_AT_MAX;
    TIMER_VALUE(1) = 0xffff - 3000;
    stopwatch_start();
    while (!(I_STAT & IRQ_TIMER1)) {
    }
    CHECK_NEAR(stopwatch_cycles(), 3000, 2);
}

static uint32_t highest_count(uint16_t mode) {
    uint32_t highest = 0;
    TIMER_MODE(0) = mode;
    for (int i = 0; i < 5000; i++) {
        uint32_t value = TIMER_VALUE(0);
        highest = value > highest ? value : highest;
    }
    return highest;
}

/* The picture takes 2,560 of a line's 3,413 video clocks, and the blank the rest. */
static void check_gates(void) {
    CHECK_NEAR(count_over_span(0, TIMER_GATE(PAUSE_IN_BLANK)), SPAN * 2560 / 3413, 3);
    CHECK_NEAR(highest_count(TIMER_GATE(RESET_AT_BLANK)), LINE_CYCLES, 2);
    CHECK_NEAR(highest_count(TIMER_GATE(ONLY_IN_BLANK)), LINE_CYCLES * 853 / 3413, 5);
    CHECK_RANGE(count_over_span(0, TIMER_GATE(WAIT_FOR_BLANK)), SPAN - LINE_CYCLES, SPAN + 50);

    CHECK_RANGE(count_over_frame(TIMER_GATE(PAUSE_IN_BLANK)), PICTURE_LINES - 1, PICTURE_LINES + 1);
    CHECK_RANGE(count_over_frame(TIMER_GATE(ONLY_IN_BLANK)), 0, 1);

    CHECK_EQUAL(count_over_span(2, TIMER_GATE(0)), 0);
    CHECK_NEAR(count_over_span(2, TIMER_GATE(1)), SPAN, 1);
    CHECK_NEAR(count_over_span(2, TIMER_GATE(2)), SPAN, 1);
    CHECK_EQUAL(count_over_span(2, TIMER_GATE(3)), 0);
}

int main(void) {
    graphics_init();
    check_clocks();
    check_target();
    check_interrupts();
    check_gates();
    return check_summary();
}
