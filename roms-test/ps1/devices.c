/* What an SDK's start-up asks of the disc drive, the sound chip and the motion decoder, and the
 * debug ports. None of it may cause a warning. */
#include "runtime/runtime.h"

#define CD(port) PORT8(0x1f801800 + (port))
#define SPU(offset) PORT16(0x1f801c00 + (offset))
#define MDEC_DATA PORT32(0x1f801820)
#define MDEC_STATUS PORT32(0x1f801824)

enum { CD_GETSTAT = 0x01, CD_INIT = 0x0a, CD_GETID = 0x1a };
enum { CD_COMPLETE = 2, CD_ACKNOWLEDGE = 3, CD_ERROR = 5, CD_RESPONSE_READY = 1 << 5 };
enum { CD_SPINNING = 0x02, CD_AUDIO_DISC = 0x98 };
enum { SPU_PITCH = 4, SPU_KEY_ON = 0x188, SPUCNT = 0x1aa, SPUSTAT = 0x1ae };
enum { MDEC_BUSY = 1 << 29, MDEC_SET_SCALE = 3 << 29 };

static void cd_command(uint8_t command) {
    CD(0) = 0;
    CD(1) = command;
}

/* Returns the interrupt, and above it the OR of the response's bytes. */
static uint32_t cd_response(void) {
    while (!(I_STAT & IRQ_CDROM)) {
    }
    I_STAT = ~IRQ_CDROM;
    CD(0) = 1;
    uint32_t interrupt = CD(3) & 7, bytes = 0;
    while (CD(0) & CD_RESPONSE_READY) {
        bytes |= CD(1);
    }
    CD(3) = 7;
    return bytes << 8 | interrupt;
}

int main(void) {
    cd_command(CD_GETSTAT);
    CHECK_EQUAL(cd_response(), CD_SPINNING << 8 | CD_ACKNOWLEDGE);
    cd_command(CD_INIT);
    CHECK_EQUAL(cd_response(), CD_SPINNING << 8 | CD_ACKNOWLEDGE);
    CHECK_EQUAL(cd_response(), CD_SPINNING << 8 | CD_COMPLETE);
    cd_command(CD_GETID);
    CHECK_EQUAL(cd_response(), CD_SPINNING << 8 | CD_ACKNOWLEDGE);
    CHECK_EQUAL(cd_response(), (CD_SPINNING | CD_AUDIO_DISC) << 8 | CD_ERROR);

    SPU(SPUCNT) = 0xc001;
    SPU(SPU_PITCH) = 0x1000;
    SPU(SPU_KEY_ON) = 1;
    CHECK_EQUAL(SPU(SPUSTAT) & 0x7ff, 1);
    CHECK_EQUAL(SPU(SPU_PITCH), 0x1000);

    MDEC_STATUS = 1U << 31;
    CHECK_EQUAL(MDEC_STATUS, 0x80040000);
    MDEC_DATA = MDEC_SET_SCALE;
    for (int i = 0; i < 32; i++) {
        CHECK(MDEC_STATUS & MDEC_BUSY);
        MDEC_DATA = i;
    }
    CHECK(!(MDEC_STATUS & MDEC_BUSY));

    CHECK_EQUAL(PORT32(0x1f802080), 'P' | 'C' << 8 | 'S' << 16 | 'X' << 24);
    PORT8(0x1f802080) = '<';
    PORT32(0x1f802084) = (uint32_t) "ports";
    PORT8(0x1f801050) = '>';
    PORT8(0x1f802023) = '\n';
    PORT16(0x1f802082) = check_summary();
    return 2;
}
