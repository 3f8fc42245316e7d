/* Times each video mode against the TMU, and follows the beam through SPG_STATUS. It ends on an
 * interlaced picture in packed 24-bit colour: red, green and blue pixels, each a row further down.
 */
#include "runtime/runtime.h"

enum { LINE = 0x3ff, FIELD_2 = 1 << 10, BLANK = 1 << 11, HSYNC = 1 << 12, VSYNC = 1 << 13 };

static const struct {
    VideoMode mode;
    unsigned clocks, lines, fields, khz;
} modes[] = {
    {VIDEO_VGA, 858, 525, 1, 27000},  {VIDEO_VGA_LOW, 858, 525, 1, 27000},
    {VIDEO_NTSC, 858, 525, 2, 13500}, {VIDEO_NTSC_LOW, 858, 263, 1, 13500},
    {VIDEO_PAL, 864, 625, 2, 13500},  {VIDEO_PAL_LOW, 864, 313, 1, 13500},
};

/* Waits for the line counter to wrap, and returns the last status before that. */
static uint32_t end_of_field(void) {
    uint32_t before = 0, status;
    while (((status = SPG_STATUS) & LINE) >= (before & LINE)) {
        before = status;
    }
    return before;
}

static void check_mode(unsigned index) {
    unsigned lines = modes[index].lines, fields = modes[index].fields;
    video_init(modes[index].mode, PIXEL_565);
    video_wait();
    uint32_t start = timer_ticks();
    uint32_t first = end_of_field();
    video_wait();
    uint32_t second = end_of_field();
    video_wait();
    double ticks =
        2.0 * modes[index].clocks * lines / fields * (TIMER_HZ / 1000.0) / modes[index].khz;
    CHECK_NEAR(timer_ticks() - start, ticks, 0.01);
    CHECK_EQUAL((first & LINE) + (second & LINE) + 2, 2 * lines / fields);
    CHECK_EQUAL((first ^ second) & FIELD_2, fields == 2 ? FIELD_2 : 0);
}

/* The flags that are ever set, and those that are always set, on one line. */
static uint32_t flags_on_line(unsigned line) {
    uint32_t ever = 0, always = UINT32_MAX, status;
    while ((SPG_STATUS & LINE) != line) {
    }
    while (((status = SPG_STATUS) & LINE) == line) {
        ever |= status;
        always &= status;
    }
    return (ever & ~LINE) << 16 | (always & ~LINE);
}

int main(void) {
    for (unsigned index = 0; index < COUNT(modes); index++) {
        check_mode(index);
    }

    video_init(VIDEO_VGA, PIXEL_565);
    CHECK_EQUAL(flags_on_line(1), (BLANK | HSYNC | VSYNC) << 16 | BLANK | VSYNC);
    CHECK_EQUAL(flags_on_line(30), (BLANK | HSYNC) << 16 | BLANK);
    CHECK_EQUAL(flags_on_line(100), (BLANK | HSYNC) << 16);
    CHECK_EQUAL(flags_on_line(522), (BLANK | HSYNC) << 16 | BLANK);

    video_init(VIDEO_PAL, PIXEL_888);
    for (unsigned i = 0; i < 3; i++) {
        video_put(i, i, 0xff0000 >> 8 * i);
        CHECK_EQUAL(video_get(i, i), 0xff0000 >> 8 * i);
    }
    return check_summary();
}
