/* Uses sound, the disc drive, the host's files and a glyph that the font lacks. Each gives a
 * warning, and an answer that lets the program go on. */
#include "runtime/runtime.h"

#define ARM_RESET REG32(0xa0702c00)
#define COMMAND_QUEUE(word) REG32(SOUND_RAM + 0x10000 + 4 * (word))
#define ATA_STATUS REG8(0xa05f709c)
#define DCLOAD_CALL ((int (*)(int, const char *, int))REG32(0x8c004008))

enum { HEAD, TAIL, SIZE, VALID, PROCESS_OK, DATA };
enum { ATA_PACKET = 0xa0, ATA_CHECK = 1, DCLOAD_OPEN = 2 };

int main(void) {
    REG32(SOUND_RAM + 0x20) = 0xe1a00000;
    ARM_RESET = 0;
    CHECK_EQUAL(COMMAND_QUEUE(VALID), 1);
    CHECK_EQUAL(COMMAND_QUEUE(DATA), 0x10018);
    COMMAND_QUEUE(HEAD) = 96;
    CHECK_EQUAL(COMMAND_QUEUE(TAIL), 96);

    ATA_STATUS = ATA_PACKET;
    CHECK_EQUAL(SB_ISTEXT, 1);
    CHECK(ATA_STATUS & ATA_CHECK);
    CHECK_EQUAL(SB_ISTEXT, 0);

    CHECK_EQUAL(DCLOAD_CALL(DCLOAD_OPEN, "Makefile", 0), -1);
    CHECK_EQUAL(REG8(0xa0100020 + 160 * 36), 0);
    return check_summary();
}
