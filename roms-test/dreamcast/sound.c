/* Sound channels keep time, whether a program drives their registers or KallistiOS's driver. */
#include "runtime/runtime.h"

#define AICA(offset) REG32(0xa0700000 + (offset))
#define CHANNEL(number, offset) AICA(0x80 * (number) + (offset))
#define QUEUE(word) REG32(SOUND_RAM + 0x10000 + 4 * (word))
#define DRIVER_POSITION(number) REG32(SOUND_RAM + 0x20000 + 64 * (number) + 40)

enum { CONTROL = 0, LOOP_START = 8, LOOP_END = 12, PITCH = 0x18 };
enum { MONITOR = 0x280c, ENVELOPE = 0x2810, POSITION = 0x2814, ARM_RESET = 0x2c00 };
enum { EXECUTE = 1 << 15, KEY = 1 << 14, LOOPS = 1 << 9, LOOPED = 1 << 15, OCTAVE_DOWN = 15 << 11 };
enum { HEAD, TAIL, SIZE, FIRST_WORD = 6 };
enum { START = 1, STOP = 2, SET_FREQUENCY = 3 | 1 << 12, LATER = 1 << 20, TOGETHER = 1 << 21 };

static uint32_t milliseconds_to_end(int channel) {
    uint32_t start = timer_ticks();
    while (CHANNEL(channel, CONTROL) & KEY && timer_ticks() - start < TIMER_HZ) {
    }
    return (timer_ticks() - start) / (TIMER_HZ / 1000);
}

static void check_registers(void) {
    AICA(MONITOR) = 5 << 8;
    CHANNEL(5, LOOP_START) = 1000;
    CHANNEL(5, LOOP_END) = 2205;
    CHANNEL(5, CONTROL) = KEY;
    timer_wait_us(5000);
    CHECK_EQUAL(AICA(POSITION), 0);
    CHANNEL(9, CONTROL) = EXECUTE;
    CHECK_RANGE(milliseconds_to_end(5), 49, 51);

    /* One and a half times 22,050 Hz. */
    CHANNEL(5, PITCH) = OCTAVE_DOWN | 512;
    CHANNEL(5, CONTROL) = EXECUTE | KEY | LOOPS;
    timer_wait_us(40000);
    CHECK_RANGE(AICA(POSITION), 1323 - 34, 1323 + 34);
    CHECK(!(AICA(ENVELOPE) & LOOPED));
    timer_wait_us(40000);
    CHECK_RANGE(AICA(POSITION), 1441 - 34, 1441 + 34);
    CHECK(AICA(ENVELOPE) & LOOPED);
    CHECK(!(AICA(ENVELOPE) & LOOPED));
    CHANNEL(5, CONTROL) = EXECUTE;
}

static void command(uint32_t channel, uint32_t action, uint32_t samples, uint32_t hz) {
    const uint32_t words[24] = {24, 2, 0, channel, [8] = action, [14] = samples, hz};
    uint32_t head = QUEUE(HEAD);
    for (unsigned i = 0; i < COUNT(words); i++, head = head + 4 < QUEUE(SIZE) ? head + 4 : 0) {
        QUEUE(FIRST_WORD + head / 4) = words[i];
    }
    QUEUE(HEAD) = head;
    CHECK_EQUAL(QUEUE(TAIL), head);
}

static void check_driver(void) {
    REG32(SOUND_RAM + 0x20) = 0xe1a00000;
    AICA(ARM_RESET) = 0;
    command(40, START, 320, 8000);
    CHECK_RANGE(milliseconds_to_end(40), 38, 41);

    /* The next command wraps around the queue's end. */
    QUEUE(HEAD) = QUEUE(SIZE) - 40;
    command(2, START | LATER, 60000, 48000);
    timer_wait_us(5000);
    CHECK_EQUAL(DRIVER_POSITION(2), 0);
    command(1 << 2, START | TOGETHER, 0, 0);
    timer_wait_us(20000);
    CHECK_RANGE(DRIVER_POSITION(2), 960 - 50, 960 + 50);
    command(2, SET_FREQUENCY, 0, 12000);
    timer_wait_us(20000);
    command(2, STOP, 0, 0);
    timer_wait_us(20000);
    CHECK_RANGE(DRIVER_POSITION(2), 1200 - 50, 1200 + 50);
}

static void check_queue_yields_to_samples(void) {
    for (int i = FIRST_WORD; i >= 0; i--) {
        QUEUE(i) = 0x1000 + i;
    }
    CHECK_EQUAL(QUEUE(TAIL), 0x1000 + TAIL);
}

int main(void) {
    check_registers();
    check_driver();
    check_queue_yields_to_samples();
    return check_summary();
}
