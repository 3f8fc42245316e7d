/* The boot ROM's system calls and dcload's, and the devices that start-up code touches. */
#include "runtime/runtime.h"

#define SYSINFO 0x8c0000b0
#define FLASH 0x8c0000b8
#define GDROM 0x8c0000bc
#define DCLOAD 0x8c004008
#define RTC(n) REG32(0xa0710000 + 4 * (n))
#define ARM_RESET REG32(0xa0702c00)

enum { SECONDS_1950_TO_2000 = 18262 * 86400, GLYPH_BYTES = 36 };

static uint32_t call(uint32_t vector, uint32_t a, uint32_t b, uint32_t c, uint32_t d) {
    return ((uint32_t(*)(uint32_t, uint32_t, uint32_t, uint32_t))REG32(vector))(a, b, c, d);
}

static uint32_t glyph_row(uint32_t font, int character, unsigned y) {
    uint32_t bytes = font + (uint32_t)(character - ' ') * GLYPH_BYTES + y / 2 * 3;
    uint32_t pair = REG8(bytes) << 16 | REG8(bytes + 1) << 8 | REG8(bytes + 2);
    return y & 1 ? pair & 0xfff : pair >> 12;
}

static void check_font(void) {
    uint32_t font = rom_font_call(0);
    CHECK_EQUAL(font, 0xa0100020);
    CHECK_EQUAL(rom_font_call(1), 0);
    CHECK(rom_font_call(1) != 0);
    rom_font_call(2);
    CHECK_EQUAL(rom_font_call(1), 0);

    /* An L is a stroke on the left and a bar at the foot; a T is a bar and a stroke under it. */
    CHECK_EQUAL(glyph_row(font, 'L', 1), 0x600);
    CHECK_EQUAL(glyph_row(font, 'L', 20), 0x7fe);
    CHECK_EQUAL(glyph_row(font, 'T', 0), 0x7fe);
    CHECK_EQUAL(glyph_row(font, 'T', 11), 0x060);
    for (int character = ' '; character <= '~'; character++) {
        uint32_t ink = 0;
        for (unsigned y = 0; y < 24; y++) {
            ink |= glyph_row(font, character, y);
        }
        CHECK_EQUAL(ink != 0, character != ' ');
    }
}

/* CRC-16 with the polynomial 0x1021, a bit at a time. */
static uint32_t crc16(const uint8_t *bytes, unsigned size) {
    uint32_t crc = 0xffff;
    for (unsigned bit = 0; bit < 8 * size; bit++) {
        uint32_t feedback = (crc >> 15 ^ bytes[bit / 8] >> (7 - bit % 8)) & 1;
        crc = (crc << 1 & 0xffff) ^ feedback * 0x1021;
    }
    return crc;
}

static void check_flash(void) {
    uint32_t info[2];
    uint8_t bytes[64];
    CHECK_EQUAL(call(FLASH, 0, (uint32_t)info, 0, 0), 0);
    CHECK_EQUAL(info[0], 0x1a000);
    CHECK_EQUAL(info[1], 0x2000);
    CHECK_EQUAL(call(FLASH, 5, (uint32_t)info, 0, 0), -1);
    CHECK_EQUAL(call(FLASH, 0x1a000, (uint32_t)bytes, 5, 1), 0);
    CHECK_EQUAL(memcmp(bytes, "00110", 5), 0);
    CHECK_EQUAL(REG8(0xa021a002), '1');
    CHECK_EQUAL(call(FLASH, 0x1ffff, (uint32_t)bytes, 2, 1), -1);
    CHECK_EQUAL(call(FLASH, 0, 0, 4, 1), -1);

    CHECK_EQUAL(crc16((const uint8_t *)"123456789", 9), 0x29b1);
    call(FLASH, 0x1c080, (uint32_t)bytes, 64, 1);
    CHECK_EQUAL(bytes[0], 5);
    CHECK_EQUAL(bytes[62] | bytes[63] << 8, crc16(bytes, 62) ^ 0xffff);

    CHECK_EQUAL(call(FLASH, 0x10100, (uint32_t) "\x3c", 1, 2), 1);
    CHECK_EQUAL(call(FLASH, 0x10100, (uint32_t) "\x0f", 1, 2), 1);
    CHECK_EQUAL(REG8(0xa0210100), 0x0c);
    CHECK_EQUAL(call(FLASH, 0x10000, 0, 0, 3), 0);
    CHECK_EQUAL(REG8(0xa0210100), 0xff);

    CHECK_EQUAL(call(SYSINFO, 0, 0, 0, 0), 0);
    CHECK_EQUAL(call(SYSINFO, 0, 0, 0, 3), 0x8c000068);
    CHECK_EQUAL(memcmp((void *)0x8c000068, (void *)0xa021a056, 8), 0);
}

static void check_disc(void) {
    uint32_t result[4];
    CHECK_EQUAL(call(GDROM, 0, 0, 0, 3), 0);
    uint32_t request = call(GDROM, 24, 0, 0, 0);
    CHECK((int)request > 0);
    call(GDROM, 0, 0, 0, 2);
    CHECK_EQUAL(call(GDROM, request, (uint32_t)result, 0, 1), -1);
    CHECK_EQUAL(result[0], 2);
    CHECK_EQUAL(call(GDROM, request, (uint32_t)result, 0, 1), 0);
    CHECK_EQUAL(call(GDROM, (uint32_t)result, 0, 0, 4), 0);
    CHECK_EQUAL(result[0], 7);
    CHECK_EQUAL(REG8(0xa05f708c), 7);
}

static uint32_t rtc_seconds(void) {
    return RTC(0) << 16 | RTC(1);
}

static void check_clock(void) {
    CHECK_EQUAL(rtc_seconds(), SECONDS_1950_TO_2000);
    CHECK_EQUAL(call(DCLOAD, 11, 0, 0, 0), 946684800);
    RTC(1) = 0x1111;
    CHECK_EQUAL(rtc_seconds(), SECONDS_1950_TO_2000);
    RTC(2) = 1;
    RTC(1) = 0xffff;
    RTC(0) = 0x1234;
    CHECK_EQUAL(rtc_seconds(), 0x1234ffff);
    for (int field = 0; field < 60; field++) {
        video_wait();
    }
    CHECK_EQUAL(rtc_seconds(), 0x12350000);
}

static void check_memory(void) {
    REG32(0xac800000) = 0x600df00d;
    CHECK_EQUAL(REG32(0xad800000), 0x600df00d);
    REG32(SOUND_RAM) = 0xeafffffe;
    CHECK_EQUAL(REG32(SOUND_RAM + 0x200000), 0xeafffffe);
    ARM_RESET = 1;
    ARM_RESET = 0;
    CHECK_EQUAL(REG32(SOUND_RAM + 0x1000c), 0); /* an idle ARM makes no queue */
    CHECK_EQUAL(PVR_ID, 0x17fd11db);
    CHECK_EQUAL(REG32(0xa25f8000), 0x17fd11db);
    CHECK_EQUAL(REG16(0xff800030) >> 8 & 3, 0); /* a VGA cable */
    CHECK_EQUAL(REG32(0xa05f74b0), 0);
    CHECK_EQUAL(REG32(0xa1001400), 0); /* no network adapter */
}

int main(void) {
    check_font();
    check_flash();
    check_disc();
    check_clock();
    check_memory();
    CHECK_EQUAL(call(DCLOAD, 1, 1, (uint32_t) "through dcload\n", 15), 15);
    CHECK_EQUAL(call(DCLOAD, 1, 3, (uint32_t) "lost", 4), -1);
    CHECK_EQUAL(call(DCLOAD, 1, 1, 0, 4), -1);
    REG32(0x8c004004) = 0; /* the rest goes to the serial port, and the exit is a return */
    print("through the serial port\n");
    return check_summary();
}
