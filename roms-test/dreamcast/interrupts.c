/* Holly's interrupt controller and the video interrupts, as a program sees them. */
#include "runtime/runtime.h"

#define ISTNRM_ANY_ERROR 0x80000000u

enum { ERROR_PVR_DMA_ADDRESS = 1 << 6, VGA_FIELD_TICKS = 858 * 525 * 25 / 54 };

static volatile uint32_t taken, last_event, last_line;

static void on_interrupt(uint32_t event) {
    last_line = SPG_STATUS & 0x3ff;
    last_event = event;
    taken++;
    SB_ISTNRM = SB_IMLNRM(2) | SB_IMLNRM(4) | SB_IMLNRM(6);
    SB_ISTERR = UINT32_MAX;
}

/* Counts the interrupts of one whole field. */
static uint32_t count_in_field(void) {
    video_wait();
    uint32_t before = taken;
    video_wait();
    return taken - before;
}

static void check_status_bits(void) {
    video_wait();
    timer_wait_us(20000);
    CHECK_EQUAL(SB_ISTNRM & (IST_VBLANK_IN | IST_VBLANK_OUT), IST_VBLANK_IN | IST_VBLANK_OUT);
    SB_ISTNRM = IST_VBLANK_OUT;
    CHECK_EQUAL(SB_ISTNRM & (IST_VBLANK_IN | IST_VBLANK_OUT), IST_VBLANK_IN);
    CHECK_EQUAL(taken, 0);
}

static void check_levels(void) {
    for (unsigned level = 2; level <= 6; level += 2) {
        SB_ISTNRM = IST_VBLANK_OUT;
        SB_IMLNRM(level) = IST_VBLANK_OUT;
        CHECK_EQUAL(count_in_field(), 1);
        /* The lower levels stay unmasked, and the highest wins. */
        CHECK_EQUAL(last_event, 0x200 + 0x20 * (15 - level));
        CHECK_EQUAL(last_line, 21);
    }
    interrupts_mask(6);
    CHECK_EQUAL(count_in_field(), 0);
    uint32_t before = taken;
    interrupts_mask(5);
    timer_wait_us(1);
    CHECK_EQUAL(taken - before, 1);
    interrupts_mask(0);
    SB_IMLNRM(2) = SB_IMLNRM(4) = SB_IMLNRM(6) = 0;
}

static void check_hblank(void) {
    SB_IMLNRM(4) = IST_HBLANK;
    /* As the boot ROM leaves it, this comes once, on line 0. */
    CHECK_EQUAL(count_in_field(), 1);
    CHECK_EQUAL(last_line, 0);
    SPG_HBLANK_INT = 100 << 16 | 300;
    CHECK_EQUAL(count_in_field(), 1);
    CHECK_EQUAL(last_line, 300);
    SPG_HBLANK_INT = 100 << 16 | 1 << 12 | 100;
    CHECK_EQUAL(count_in_field(), 6);
    SPG_HBLANK_INT = 400 << 16 | 2 << 12;
    CHECK_EQUAL(count_in_field(), 525);
    SB_IMLNRM(4) = 0;
}

static void check_sleep(void) {
    SB_ISTNRM = IST_VBLANK_IN;
    SB_IMLNRM(6) = IST_VBLANK_IN;
    __asm__ volatile("sleep" : : : "memory");
    uint32_t start = timer_ticks();
    __asm__ volatile("sleep" : : : "memory");
    CHECK_NEAR(timer_ticks() - start, VGA_FIELD_TICKS, 0.1);
    CHECK_EQUAL(last_line, 520);
    SB_IMLNRM(6) = 0;
}

static void check_error(void) {
    SB_PDSTAR = 0; /* not RAM */
    SB_PDSTAP = PHYSICAL(VRAM64);
    SB_PDLEN = 32;
    SB_PDEN = 1;
    SB_PDST = 1;
    CHECK_EQUAL(SB_ISTERR, ERROR_PVR_DMA_ADDRESS);
    CHECK(SB_ISTNRM & ISTNRM_ANY_ERROR);
    uint32_t before = taken;
    SB_IMLERR(4) = ERROR_PVR_DMA_ADDRESS;
    timer_wait_us(1);
    CHECK_EQUAL(taken - before, 1);
    CHECK_EQUAL(SB_ISTNRM & ISTNRM_ANY_ERROR, 0);
}

int main(void) {
    video_init(VIDEO_VGA, PIXEL_565);
    interrupts_enable(on_interrupt);
    check_status_bits();
    check_levels();
    check_hblank();
    check_sleep();
    check_error();
    return check_summary();
}
