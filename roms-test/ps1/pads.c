/* Controllers, through the serial port and through the kernel. It expects cross and left on the
 * first pad, with its left stick fully right, and nothing on the second. */
#include "runtime/runtime.h"

enum { HELD = PAD_CROSS | PAD_LEFT, LOW = ~HELD & 0xff, HIGH = ~HELD >> 8 & 0xff };
enum { READ = 0x42, CONFIGURE = 0x43, SET_ANALOG = 0x44, DIGITAL = 0x41, ANALOG = 0x73 };

static uint8_t reply[10];

static int command(uint8_t device, uint8_t code, uint8_t parameter) {
    memset(reply, 0, sizeof reply);
    reply[0] = device;
    reply[1] = code;
    reply[3] = parameter;
    return pad_exchange(0, reply, sizeof reply);
}

static void check_serial_port(void) {
    CHECK_EQUAL(command(1, READ, 0), 5);
    CHECK_EQUAL(memcmp(reply, (uint8_t[]){0xff, DIGITAL, 0x5a, LOW, HIGH}, 5), 0);
    CHECK(I_STAT & IRQ_PAD);
    CHECK_EQUAL(pad_buttons(1), 0);
    CHECK_EQUAL(command(0x81, 'R', 0), 1);

    /* Five bytes take 40 bits at 250 kbit/s, and the pad's pauses. */
    stopwatch_start();
    CHECK_EQUAL(pad_buttons(0), HELD);
    CHECK_RANGE(stopwatch_cycles(), 40 * (CPU_HZ / 250000), 80 * (CPU_HZ / 250000));
}

static void set_analog(bool on) {
    command(1, CONFIGURE, 1);
    CHECK_EQUAL(command(1, SET_ANALOG, on), 9);
    command(1, CONFIGURE, 0);
}

static void check_sticks(void) {
    set_analog(true);
    CHECK_EQUAL(command(1, READ, 0), 9);
    CHECK_EQUAL(memcmp(reply, (uint8_t[]){0xff, ANALOG, 0x5a, LOW, HIGH, 128, 128, 255, 128}, 9),
                0);
    set_analog(false);
}

static void check_kernel_driver(void) {
    static volatile uint8_t buffers[2][34];
    InitPAD(buffers[0], 34, buffers[1], 34);
    StartPAD();
    while (buffers[1][1] == 0) {
    }
    StopPAD();
    CHECK_EQUAL(memcmp((void *)buffers[0], (uint8_t[]){0, DIGITAL, LOW, HIGH}, 4), 0);
    CHECK_EQUAL(memcmp((void *)buffers[1], (uint8_t[]){0, DIGITAL, 0xff, 0xff}, 4), 0);
    buffers[0][1] = 0;
    delay(CPU_HZ / 20);
    CHECK_EQUAL(buffers[0][1], 0);
}

static volatile int vblanks_seen;

static int see_vblank(void) {
    vblanks_seen += I_STAT & IRQ_VBLANK;
    I_STAT = ~IRQ_VBLANK;
    return 0;
}

/* A handler after the driver's gets the vertical blank once Psy-Q's patch has been made. */
static void check_patched_driver(void) {
    static Handler handler = {.check = see_vblank};
    SysEnqIntRP(3, &handler);
    StartPAD();
    delay(CPU_HZ / 20);
    CHECK_EQUAL(vblanks_seen, 0);
    for (int i = 0; i < 9; i++) {
        PORT32(GetB0Table()[0x5b] + 0x62c + 4 * i) = 0;
    }
    delay(CPU_HZ / 20);
    CHECK(vblanks_seen >= 3);
}

int main(void) {
    check_serial_port();
    check_sticks();
    check_kernel_driver();
    check_patched_driver();
    return check_summary();
}
