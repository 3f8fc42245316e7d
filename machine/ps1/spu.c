/* The sound chip, without sound.
 *
 * Its registers keep what is written, its status follows its control register at once, and its RAM
 * can be filled and read back. Voices play in silence, so a program can wait for the end of a
 * sound, or for the interrupt that asks for more of a stream. */
#include "machine/ps1/ps1.h"

/* Indices of 16-bit registers. */
enum {
    VOICES_END = TS_PS1_SPU_VOICES * TS_VOICE_REGISTERS,
    KEY_ON = 0x188 / 2, /* each of these four is followed by one for the upper voices */
    KEY_OFF = 0x18c / 2,
    PITCH_MODULATION = 0x190 / 2,
    VOICES_ENDED = 0x19c / 2,
    IRQ_ADDRESS = 0x1a4 / 2,
    TRANSFER_ADDRESS = 0x1a6 / 2,
    TRANSFER_FIFO = 0x1a8 / 2,
    SPUCNT = 0x1aa / 2,
    SPUSTAT = 0x1ae / 2,
};

enum { SPUCNT_MIRRORED = 0x3f, SPUCNT_IRQ_ENABLE = 1 << 6, SPUSTAT_IRQ = 1 << 6 };
enum { CAPTURE_BUFFERS_END = 0x1000 };

/* A tick is a sample of 44.1 kHz. While the interrupt is armed, it is looked for that often. */
enum { TICK_CYCLES = 768, WATCH_CYCLES = 16 * TICK_CYCLES };

static uint32_t watched_address(const ts_ps1_spu *spu) {
    return spu->registers[IRQ_ADDRESS] * TS_PS1_SPU_ADDRESS_UNIT;
}

static bool is_armed(const ts_ps1_spu *spu) {
    return spu->registers[SPUCNT] & SPUCNT_IRQ_ENABLE && !(spu->registers[SPUSTAT] & SPUSTAT_IRQ);
}

static void meet_watched_address(ts_ps1 *ps1) {
    if (is_armed(&ps1->spu)) {
        ps1->spu.registers[SPUSTAT] |= SPUSTAT_IRQ;
        ts_ps1_interrupt(ps1, TS_PS1_IRQ_SPU);
    }
}

static void catch_up(ts_ps1 *ps1) {
    ts_ps1_spu *spu = &ps1->spu;
    uint64_t now = ps1->sched->now / TICK_CYCLES;
    if (now <= spu->ticks) {
        return;
    }
    for (size_t i = 0; i < TS_PS1_SPU_VOICES; i++) {
        unsigned met = ts_voice_run(&spu->voices[i], &spu->registers[i * TS_VOICE_REGISTERS],
                                    spu->ram, watched_address(spu), now - spu->ticks);
        if (met & TS_VOICE_MET_END) {
            spu->registers[VOICES_ENDED + i / 16] |= 1 << i % 16;
        }
        if (met & TS_VOICE_MET_WATCHED) {
            meet_watched_address(ps1);
        }
    }
    spu->ticks = now;
}

static void watch(void *user) {
    ts_ps1 *ps1 = user;
    catch_up(ps1);
    if (is_armed(&ps1->spu)) {
        ts_sched_at(ps1->sched, &ps1->spu.watch,
                    (ps1->sched->now / WATCH_CYCLES + 1) * WATCH_CYCLES);
    }
}

void ts_ps1_spu_transfer(ts_ps1 *ps1, uint8_t *bytes, uint32_t size, bool to_spu) {
    ts_ps1_spu *spu = &ps1->spu;
    catch_up(ps1);
    while (size > 0) {
        uint32_t together = TS_MIN(size, TS_PS1_SPU_RAM_SIZE - spu->address);
        uint8_t *own = spu->ram + spu->address;
        memcpy(to_spu ? own : bytes, to_spu ? bytes : own, together);
        if (watched_address(spu) - spu->address < together) {
            meet_watched_address(ps1);
        }
        spu->address = (spu->address + together) % TS_PS1_SPU_RAM_SIZE;
        bytes += together;
        size -= together;
    }
}

/* Start-up code keys on every voice with no volume, and that deserves no warning. */
static void key_on(ts_ps1 *ps1, size_t voice) {
    ts_ps1_spu *spu = &ps1->spu;
    uint16_t *registers = &spu->registers[voice * TS_VOICE_REGISTERS];
    ts_voice_key_on(&spu->voices[voice], registers);
    spu->registers[VOICES_ENDED + voice / 16] &= ~(1 << voice % 16);
    if (registers[TS_VOICE_PITCH] &&
        (registers[TS_VOICE_VOLUME_LEFT] || registers[TS_VOICE_VOLUME_RIGHT])) {
        ts_unemulated(ps1->context, "sound");
    }
    if (ts_load32(&spu->registers[PITCH_MODULATION]) >> voice & 1) {
        ts_unemulated(ps1->context, "the modulation of a voice's pitch");
    }
}

static void press_keys(ts_ps1 *ps1, uint32_t voices, bool on) {
    for (size_t voice = 0; voice < TS_PS1_SPU_VOICES; voice++) {
        if (voices >> voice & 1 && on) {
            key_on(ps1, voice);
        } else if (voices >> voice & 1) {
            ts_voice_key_off(&ps1->spu.voices[voice]);
        }
    }
}

static void write_control(ts_ps1 *ps1, uint16_t value) {
    /* The DMA requests of each transfer mode: none, manual, DMA to the chip, and DMA from it. */
    static const uint16_t requests[] = {0, 0, 0x180, 0x280};
    ts_ps1_spu *spu = &ps1->spu;
    uint16_t interrupt = value & SPUCNT_IRQ_ENABLE ? spu->registers[SPUSTAT] & SPUSTAT_IRQ : 0;
    spu->registers[SPUSTAT] =
        (value & SPUCNT_MIRRORED) | requests[ts_bits(value, 4, 2)] | interrupt;
    if (is_armed(spu) && watched_address(spu) && watched_address(spu) < CAPTURE_BUFFERS_END) {
        ts_unemulated(ps1->context, "the interrupt from the sound chip's capture buffers");
    }
    watch(ps1);
}

static void write_half(ts_ps1 *ps1, uint32_t index, uint16_t value) {
    if (index == SPUSTAT || index / 2 == VOICES_ENDED / 2 ||
        (index < VOICES_END && index % TS_VOICE_REGISTERS == TS_VOICE_LEVEL)) {
        return;
    }
    ps1->spu.registers[index] = value;
    if (index / 2 == KEY_ON / 2 || index / 2 == KEY_OFF / 2) {
        press_keys(ps1, (uint32_t)value << 16 * (index % 2), index < KEY_OFF);
    } else if (index == TRANSFER_ADDRESS) {
        ps1->spu.address = (uint32_t)value * TS_PS1_SPU_ADDRESS_UNIT;
    } else if (index == TRANSFER_FIFO) {
        ts_ps1_spu_transfer(ps1, (uint8_t *)&value, sizeof value, true);
    } else if (index == SPUCNT) {
        write_control(ps1, value);
    }
}

/* The word with a voice's level and repeat address, and that of the voices that have ended. */
static bool follows_voices(uint32_t address) {
    uint32_t index = (address - TS_PS1_SPU) / 2 & ~1U;
    return index == VOICES_ENDED ||
           (index < VOICES_END && index % TS_VOICE_REGISTERS == TS_VOICE_LEVEL);
}

static uint32_t read_register(void *user, uint32_t address, unsigned size) {
    ts_ps1 *ps1 = user;
    if (follows_voices(address)) {
        catch_up(ps1);
    }
    return ts_ps1_lane_out(ts_load32(&ps1->spu.registers[(address - TS_PS1_SPU) / 2 & ~1U]),
                           address, size);
}

static void write_register(void *user, uint32_t address, uint32_t value, unsigned size) {
    uint32_t index = (address - TS_PS1_SPU) / 2;
    catch_up(user);
    if (address % 2 == 0) {
        write_half(user, index, (uint16_t)value);
    }
    if (size == 4) {
        write_half(user, index + 1, (uint16_t)(value >> 16));
    }
}

static uint64_t steady_until(void *user, uint32_t address) {
    const ts_ps1 *ps1 = user;
    return follows_voices(address) ? (ps1->sched->now / TICK_CYCLES + 1) * TICK_CYCLES : TS_NEVER;
}

void ts_ps1_spu_init(ts_ps1 *ps1) {
    ts_event_init(&ps1->spu.watch, watch, ps1);
    ts_ps1_map(ps1,
               (ts_bus_range){"SPU", TS_PS1_SPU, 2 * TS_PS1_SPU_REGISTERS, .read = read_register,
                              .write = write_register, .steady_until = steady_until});
}
