/* The maple bus and its controllers. It also prints what the pads in all four ports say, so that a
 * test can compare that with the input it gave. */
#include "runtime/runtime.h"

#define LAST 0x80000000u
#define NO_ANSWER 0xffffffffu

enum { DEVICE_INFO = 1, RESET = 3, GET_CONDITION = 9, BLOCK_READ = 11 };
enum { CONTROLLER = 0x01000000, STORAGE = 0x02000000, PATTERN_NOP = 7 << 8 };

static uint32_t list[16] ALIGNED32, replies[2][32] ALIGNED32;

static void check_replies(unsigned port) {
    const volatile uint32_t *reply = maple_send(port, DEVICE_INFO, NULL, 0);
    CHECK_EQUAL(reply[0], 28 << 24 | (port << 6 | 0x20) << 16 | port << 14 | 5);
    CHECK_EQUAL(reply[1], CONTROLLER);
    CHECK_EQUAL(memcmp((const char *)reply + 22, "Dreamcast Controller ", 21), 0);

    reply = maple_send(port, GET_CONDITION, &(uint32_t){CONTROLLER}, 1);
    CHECK_EQUAL(reply[0] & 0xff0000ff, 3 << 24 | 8);
    CHECK_EQUAL(reply[1], CONTROLLER);
    CHECK_EQUAL(reply[3] >> 16, 0x8080);

    CHECK_EQUAL(maple_send(port, RESET, NULL, 0)[0] & 0xff0000ff, 7);
    CHECK_EQUAL(maple_send(port, GET_CONDITION, &(uint32_t){STORAGE}, 1)[0] & 0xff, 0xfe);
    CHECK_EQUAL(maple_send(port, BLOCK_READ, &(uint32_t){STORAGE}, 1)[0] & 0xff, 0xfd);
}

/* A frame to an empty slot, a pause, and a frame to the pad in port 1. */
static volatile uint32_t *prepare_list(void) {
    const uint32_t words[] = {
        0,           PHYSICAL(replies[0]), 0x01 << 8 | DEVICE_INFO,
        PATTERN_NOP, LAST | 1 << 16,       PHYSICAL(replies[1]),
        0x40 << 16 | 0x60 << 8 | DEVICE_INFO,
    };
    memcpy(list, words, sizeof words);
    memset(replies, 0, sizeof replies);
    cache_purge(list, sizeof list);
    cache_purge(replies, sizeof replies);
    SB_MDSTAR = PHYSICAL(list);
    SB_ISTNRM = IST_MAPLE;
    return UNCACHED(replies);
}

static void check_list(void) {
    volatile uint32_t *reply = prepare_list();
    uint32_t start = timer_ticks();
    SB_MDST = 1;
    CHECK_EQUAL(SB_MDST, 1);
    CHECK(holly_wait_us(IST_MAPLE, 5000));
    /* The time-out of 1 ms, and 31 words at 2 Mbit/s, are the least that it can take. */
    CHECK_RANGE(timer_ticks() - start, (1000 + 31 * 16) * 25 / 2, 2000 * 25 / 2);
    CHECK_EQUAL(SB_MDST, 0);
    CHECK_EQUAL(reply[0], NO_ANSWER);
    CHECK_EQUAL(reply[32] & 0xffffff, 0x604005);
}

static void check_vblank_trigger(void) {
    video_wait();
    volatile uint32_t *reply = prepare_list();
    SB_MDTSEL = 1;
    CHECK_EQUAL(SB_MDST, 0);
    CHECK(holly_wait_us(IST_MAPLE, 5000));
    CHECK_EQUAL(reply[32] & 0xff, 5);
    CHECK(holly_wait_us(IST_MAPLE, 20000));
    SB_MDEN = 0;
    CHECK(!holly_wait_us(IST_MAPLE, 20000));
}

int main(void) {
    for (unsigned port = 0; port < 4; port++) {
        check_replies(port);
        Pad pad = pad_read(port);
        print("pad %u: buttons %04x triggers %u %u stick %d %d\n", port, pad.buttons,
              pad.left_trigger, pad.right_trigger, pad.x, pad.y);
    }
    check_list();
    check_vblank_trigger();
    return check_summary();
}
