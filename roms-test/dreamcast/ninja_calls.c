/* Checks from the guest's side how the Ninja shims are called: argument registers, XMTRX, stubs of
 * other shapes, and the pace of frames. Exits with the number of the first check that fails. */
#include "ninja/ninja.h"

/* A stub that has no shim, and a function that only looks like one of the library's. */
__attribute__((noipa)) void njDrawSprite2D(void) {
}

__attribute__((noipa)) int njOwnCode(int value) {
    return value * value;
}

/* Runs a move of XF12 to or from `*x`. FRCHG needs FPSCR.PR clear, which GCC's code keeps set. */
#define MOVE_XF12(move, x)                                                                         \
    do {                                                                                           \
        uint32_t fpscr;                                                                            \
        __asm__ volatile("sts fpscr, %0\n lds %2, fpscr\n frchg\n" move "\n frchg\n lds %0, fpscr" \
                         : "=&r"(fpscr)                                                            \
                         : "r"(x), "r"(0)                                                          \
                         : "memory");                                                              \
    } while (0)

static float xmtrx_x_translation(void) {
    float x = 0;
    MOVE_XF12("fmov.s fr12, @%1", &x);
    return x;
}

static void set_xmtrx_x_translation(float x) {
    MOVE_XF12("fmov.s @%1, fr12", &x);
}

/* Counts microseconds roughly, by a timer that runs down at 50 MHz / 64. */
static uint32_t time_frames(int vblanks, int frames) {
    volatile uint32_t *counter = (volatile uint32_t *)0xffd8000c;
    *(volatile uint16_t *)0xffd80010 = 2;
    *(volatile uint8_t *)0xffd80004 = 1;
    njInitSystem(NJD_RESOLUTION_VGA, NJD_FRAMEBUFFER_MODE_RGB565, vblanks);
    njWaitVSync();
    uint32_t start = *counter;
    for (int i = 0; i < frames; i++) {
        njWaitVSync();
    }
    return (start - *counter) * 32 / 25;
}

static int near(uint32_t time, uint32_t expected) {
    return time > expected - 100 && time < expected + 100;
}

int main(void) {
    static NJS_MATRIX stack[4];
    NJS_TEXINFO info;
    NJS_POINT3 point = {1, 2, 3};

    njInitMatrix(stack, 4, 0);
    njUnitMatrix(0);
    njTranslate(0, 10, 20, 30);
    if (xmtrx_x_translation() != 10) {
        return 1;
    }
    set_xmtrx_x_translation(100);
    njCalcPoint(0, &point, &point);
    if (point.x != 101 || point.y != 22 || point.z != 33) {
        return 2;
    }
    if (njCos(NJM_DEG_ANG(180)) != -1 || njInvertSqrt(16) != 0.25f) {
        return 3;
    }
    njSetTextureInfo(&info, stack, NJD_TEXFMT_VQ, 64, 32);
    if (info.type != 0x03000000 || info.width != 64 || info.height != 32) {
        return 4;
    }
    if (!near(time_frames(1, 4), 4 * 16683) || !near(time_frames(2, 2), 4 * 16683)) {
        return 5;
    }
    njDrawSprite2D();
    return njOwnCode(3) == 9 ? 0 : 6;
}
