/* The maple bus with its controllers and VMU. It also prints what the pads in all four ports say,
 * so that a test can compare that with the input it gave. */
#include "runtime/runtime.h"

#define LAST 0x80000000u
#define NO_ANSWER 0xffffffffu

enum { DEVICE_INFO = 1, RESET = 3, GET_CONDITION = 9, BLOCK_READ = 11, BLOCK_WRITE = 12 };
enum { CONTROLLER = 0x01000000, STORAGE = 0x02000000, PATTERN_NOP = 7 << 8 };

static uint32_t list[16] ALIGNED32, replies[2][32] ALIGNED32;

static void check_replies(unsigned port) {
    const volatile uint32_t *reply = maple_send(MAPLE_PAD(port), DEVICE_INFO, NULL, 0);
    CHECK_EQUAL(reply[0], 28 << 24 | (MAPLE_PAD(port) | (port == 0)) << 16 | port << 14 | 5);
    CHECK_EQUAL(reply[1], CONTROLLER);
    CHECK_EQUAL(memcmp((const char *)reply + 22, "Dreamcast Controller ", 21), 0);

    reply = maple_send(MAPLE_PAD(port), GET_CONDITION, &(uint32_t){CONTROLLER}, 1);
    CHECK_EQUAL(reply[0] & 0xff0000ff, 3 << 24 | 8);
    CHECK_EQUAL(reply[1], CONTROLLER);
    CHECK_EQUAL(reply[3] >> 16, 0x8080);

    CHECK_EQUAL(maple_send(MAPLE_PAD(port), RESET, NULL, 0)[0] & 0xff0000ff, 7);
    CHECK_EQUAL(maple_send(MAPLE_PAD(port), GET_CONDITION, &(uint32_t){STORAGE}, 1)[0] & 0xff,
                0xfe);
    CHECK_EQUAL(maple_send(MAPLE_PAD(port), BLOCK_READ, &(uint32_t){STORAGE}, 1)[0] & 0xff, 0xfd);
}

static const volatile uint16_t *read_block(uint32_t block) {
    const uint32_t words[] = {STORAGE, block << 24};
    const volatile uint32_t *reply = maple_send(MAPLE_SLOT(0, 0), BLOCK_READ, words, 2);
    CHECK_EQUAL(reply[0], 130u << 24 | 0x01 << 16 | 8);
    CHECK_EQUAL(reply[2], block << 24);
    return (const volatile uint16_t *)(reply + 3);
}

static void check_vmu(void) {
    CHECK_EQUAL(maple_send(MAPLE_SLOT(0, 0), DEVICE_INFO, NULL, 0)[1], 0x0e000000);
    CHECK_EQUAL(maple_send(MAPLE_SLOT(1, 0), DEVICE_INFO, NULL, 0)[0], NO_ANSWER);

    const volatile uint16_t *root = read_block(255);
    CHECK_EQUAL(root[0], 0x5555);
    CHECK_EQUAL(root[0x46 / 2], 254);
    CHECK_EQUAL(root[0x4a / 2], 253);
    CHECK_EQUAL(root[0x50 / 2], 200);
    const volatile uint16_t *table = read_block(254);
    CHECK_EQUAL(table[199], 0xfffc);
    CHECK_EQUAL(table[253], 252);
    CHECK_EQUAL(table[241], 0xfffa);

    uint32_t third_phase[2 + 32] = {STORAGE, 7 << 24 | 2 << 8, 0xbeef};
    CHECK_EQUAL(maple_send(MAPLE_SLOT(0, 0), BLOCK_WRITE, third_phase, 34)[0] & 0xff, 7);
    CHECK_EQUAL(read_block(7)[128], 0xbeef);
    third_phase[1] |= 1 << 16; /* block 263 */
    CHECK_EQUAL(maple_send(MAPLE_SLOT(0, 0), BLOCK_WRITE, third_phase, 34)[0] & 0xff, 0xfb);
}

/* A frame to an empty slot, a pause, and a frame to the pad in port 1. */
static volatile uint32_t *prepare_list(void) {
    const uint32_t words[] = {
        0,
        PHYSICAL(replies[0]),
        MAPLE_SLOT(0, 1) << 8 | DEVICE_INFO,
        PATTERN_NOP,
        LAST | 1 << 16,
        PHYSICAL(replies[1]),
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
    check_vmu();
    check_list();
    check_vblank_trigger();
    return check_summary();
}
