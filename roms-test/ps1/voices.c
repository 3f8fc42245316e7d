/* The sound chip's voices keep time: at pitch 0x1000 a block lasts 28 ticks of 768 cycles. */
#include "runtime/runtime.h"

#define SPU(offset) PORT16(0x1f801c00 + (offset))
#define VOICE(offset) SPU(16 * 17 + (offset))

enum { PITCH = 4, START = 6, ATTACK_DECAY = 8, SUSTAIN_RELEASE = 10, LEVEL = 12, REPEAT = 14 };
enum { KEY_ON = 0x18a, KEY_OFF = 0x18e, ENDED = 0x19e, VOICE_BIT = 1 << 1 }; /* of the upper 8 */
enum { IRQ_ADDRESS = 0x1a4, ADDRESS = 0x1a6, FIFO = 0x1a8, SPUCNT = 0x1aa, SPUSTAT = 0x1ae };
enum { SPU_ON = 0xc000, SPU_IRQ = 1 << 6, IRQ_SPU = 1 << 9 };
enum { END = 1, LOOP = 2, LOOP_START = 4, BLOCKS = 10, SOUND = 0x400, BLOCK_UNITS = 2 };
enum { FULL = 0x7fff, HIGHEST_SUSTAIN = 15 };

static void upload(uint8_t last_flags) {
    SPU(ADDRESS) = SOUND;
    for (int i = 0; i < 8 * BLOCKS; i++) {
        SPU(FIFO) = (i == 8 * 4 ? LOOP_START : i == 8 * (BLOCKS - 1) ? last_flags : 0) << 8;
    }
}

static void press(int key) {
    SPU(key) = VOICE_BIT;
    TIMER_MODE(2) = TIMER_EIGHTH;
}

/* Waits while the condition holds, which must be for that many ticks. */
#define CHECK_LASTS(condition, fewest, most)                                    \
    do {                                                                        \
        while ((condition) && TIMER_VALUE(2) < 60000) {                         \
        }                                                                       \
        CHECK_RANGE((TIMER_VALUE(2) + 48) / (768 / 8), (fewest)-1, (most) + 1); \
    } while (0)

static void check_end(void) {
    upload(END);
    VOICE(PITCH) = 0x1000;
    press(KEY_ON);
    CHECK_LASTS(!(SPU(ENDED) & VOICE_BIT), 280, 280);
    CHECK_EQUAL(VOICE(LEVEL), 0);
    VOICE(PITCH) = 0x2000;
    press(KEY_ON);
    delay(10 * 768);
    CHECK_LASTS(VOICE(LEVEL), 140, 140);
}

static void check_envelope(void) {
    upload(END | LOOP);
    VOICE(ATTACK_DECAY) = 7 << 10 | HIGHEST_SUSTAIN; /* 7 << 4 a tick */
    VOICE(SUSTAIN_RELEASE) = 8;                      /* 8 << 3 a tick */
    press(KEY_ON);
    CHECK_LASTS(VOICE(LEVEL) < FULL, 293, 293);
    CHECK_EQUAL(SPU(ENDED), VOICE_BIT);
    CHECK_EQUAL(VOICE(REPEAT), SOUND + 4 * BLOCK_UNITS);
    press(KEY_OFF);
    CHECK_LASTS(VOICE(LEVEL), 512, 512);

    VOICE(ATTACK_DECAY) = 13 << 10; /* 7 every fourth tick */
    press(KEY_ON);
    CHECK_LASTS(VOICE(LEVEL) < 70, 40, 40);

    /* The fastest decay halves the level on each tick, down to the sustain level of 0x2000. */
    VOICE(ATTACK_DECAY) = 3;
    VOICE(SUSTAIN_RELEASE) = 0x7f << 6;
    press(KEY_ON);
    delay(20 * 768);
    CHECK_EQUAL(VOICE(LEVEL), 0x1fff);
}

static void rearm(void) {
    SPU(SPUCNT) = SPU_ON;
    I_STAT = ~IRQ_SPU;
    SPU(SPUCNT) = SPU_ON | SPU_IRQ;
    CHECK(!(SPU(SPUSTAT) & SPU_IRQ));
}

/* The interrupt may be 16 ticks late. */
static void check_interrupt(void) {
    VOICE(PITCH) = 0x1000;
    SPU(IRQ_ADDRESS) = SOUND + 5 * BLOCK_UNITS;
    press(KEY_ON);
    rearm();
    CHECK_LASTS(!(I_STAT & IRQ_SPU), 5 * 28, 5 * 28 + 16);
    CHECK(SPU(SPUSTAT) & SPU_IRQ);
    rearm();
    CHECK_LASTS(!(I_STAT & IRQ_SPU), 11 * 28, 11 * 28 + 16);

    VOICE(PITCH) = 0;
    rearm();
    upload(END);
    CHECK(I_STAT & IRQ_SPU);
}

int main(void) {
    SPU(SPUCNT) = SPU_ON;
    VOICE(START) = SOUND;
    VOICE(ATTACK_DECAY) = HIGHEST_SUSTAIN;
    check_end();
    check_envelope();
    check_interrupt();
    return check_summary();
}
