/* The sound chip, without sound.
 *
 * Its registers keep what is written, its status follows its control register at once, and its RAM
 * can be filled and read back, which is all that an SDK's start-up asks. A voice has ended as soon
 * as it has begun. */
#include "machine/ps1/ps1.h"

/* Indices of 16-bit registers. */
enum {
    VOICES = 24,
    VOICE_REGISTERS = 8,
    VOLUME_LEFT = 0,
    VOLUME_RIGHT = 1,
    PITCH = 2,
    ENVELOPE_LEVEL = 6,
    KEY_ON = 0x188 / 2, /* and the next, for the upper voices */
    VOICES_ENDED = 0x19c / 2,
    IRQ_ADDRESS = 0x1a4 / 2,
    TRANSFER_ADDRESS = 0x1a6 / 2,
    TRANSFER_FIFO = 0x1a8 / 2,
    SPUCNT = 0x1aa / 2,
    SPUSTAT = 0x1ae / 2,
};

enum { SPUCNT_MIRRORED = 0x3f, SPUCNT_IRQ_ENABLE = 1 << 6, ADDRESS_UNIT = 8 };

void ts_ps1_spu_transfer(ts_ps1 *ps1, uint8_t *bytes, uint32_t size, bool to_spu) {
    ts_ps1_spu *spu = &ps1->spu;
    while (size > 0) {
        uint32_t together = TS_MIN(size, TS_PS1_SPU_RAM_SIZE - spu->address);
        uint8_t *own = spu->ram + spu->address;
        memcpy(to_spu ? own : bytes, to_spu ? bytes : own, together);
        spu->address = (spu->address + together) % TS_PS1_SPU_RAM_SIZE;
        bytes += together;
        size -= together;
    }
}

/* Start-up code keys on every voice with no volume, and that deserves no warning. */
static void key_on(ts_ps1 *ps1, uint32_t voices) {
    for (size_t voice = 0; voice < VOICES; voice++) {
        const uint16_t *registers = &ps1->spu.registers[voice * VOICE_REGISTERS];
        if (voices >> voice & 1 && registers[PITCH] &&
            (registers[VOLUME_LEFT] || registers[VOLUME_RIGHT])) {
            ts_unemulated(ps1->context, "sound");
        }
    }
}

static void write_half(ts_ps1 *ps1, uint32_t index, uint16_t value) {
    /* The DMA requests of each transfer mode: none, by hand, DMA to the chip, and DMA from it. */
    static const uint16_t requests[] = {0, 0, 0x180, 0x280};
    uint16_t *registers = ps1->spu.registers;
    if (index == SPUSTAT || index / 2 == VOICES_ENDED / 2 ||
        (index < VOICES * VOICE_REGISTERS && index % VOICE_REGISTERS == ENVELOPE_LEVEL)) {
        return;
    }
    registers[index] = value;
    if (index / 2 == KEY_ON / 2) {
        key_on(ps1, (uint32_t)value << 16 * (index % 2));
        registers[VOICES_ENDED + index % 2] |= value;
    } else if (index == TRANSFER_ADDRESS) {
        ps1->spu.address = (uint32_t)value * ADDRESS_UNIT;
    } else if (index == TRANSFER_FIFO) {
        ts_ps1_spu_transfer(ps1, (uint8_t *)&value, sizeof value, true);
    } else if (index == SPUCNT) {
        registers[SPUSTAT] = (value & SPUCNT_MIRRORED) | requests[ts_bits(value, 4, 2)];
        if (value & SPUCNT_IRQ_ENABLE && registers[IRQ_ADDRESS]) {
            ts_unemulated(ps1->context, "the sound chip's interrupt");
        }
    }
}

static uint32_t read_register(void *user, uint32_t address, unsigned size) {
    const ts_ps1 *ps1 = user;
    return ts_ps1_lane_out(ts_load32(&ps1->spu.registers[(address - TS_PS1_SPU) / 2 & ~1U]),
                           address, size);
}

static void write_register(void *user, uint32_t address, uint32_t value, unsigned size) {
    uint32_t index = (address - TS_PS1_SPU) / 2;
    if (address % 2 == 0) {
        write_half(user, index, (uint16_t)value);
    }
    if (size == 4) {
        write_half(user, index + 1, (uint16_t)(value >> 16));
    }
}

void ts_ps1_spu_init(ts_ps1 *ps1) {
    ts_ps1_map(ps1,
               (ts_bus_range){"SPU", TS_PS1_SPU, 2 * TS_PS1_SPU_REGISTERS, .read = read_register,
                              .write = write_register, .steady_until = ts_ps1_always_steady});
}
