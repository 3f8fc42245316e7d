/* A voice reads blocks of 28 samples, whose flags mark where its sound loops or ends. Its envelope
 * goes through attack, decay, sustain and release, by the rules in psx-spx. Both are worked out a
 * block or a step at a time, never a sample at a time. */
#include "machine/ps1/voice.h"

enum { BLOCK_BYTES = 16, BLOCK_PROGRESS = 28 << 12, HIGHEST_PITCH = 0x4000 };
enum { FLAG_END = 1, FLAG_REPEAT = 2, FLAG_LOOP_START = 4 };

enum {
    FULL_LEVEL = 0x7fff,
    SLOWER_ABOVE = 0x6000, /* in an exponential rise */
    SUSTAIN_UNIT = 0x800,
    COUNTER_PERIOD = 0x8000,
    NEUTRAL_SHIFT = 11, /* the smallest steps that still come on every tick */
    RATE_FROZEN = 0x7f,
};

/* A rate is a shift in five bits, above two that choose the step. */
typedef struct slope {
    uint32_t rate;
    bool exponential, falling;
} slope;

void ts_voice_key_on(ts_voice *voice, uint16_t *registers) {
    *voice = (ts_voice){.phase = TS_VOICE_ATTACK,
                        .address = registers[TS_VOICE_START] * TS_PS1_SPU_ADDRESS_UNIT};
    registers[TS_VOICE_LEVEL] = 0;
}

void ts_voice_key_off(ts_voice *voice) {
    if (voice->phase != TS_VOICE_OFF) {
        voice->phase = TS_VOICE_RELEASE;
    }
}

static slope slope_of(const ts_voice *voice, const uint16_t *registers) {
    uint32_t low = registers[TS_VOICE_ATTACK_DECAY], high = registers[TS_VOICE_SUSTAIN_RELEASE];
    uint32_t release = ts_bits(high, 0, 5) << 2;
    switch (voice->phase) {
    case TS_VOICE_ATTACK:
        return (slope){ts_bits(low, 8, 7), ts_bits(low, 15, 1), false};
    case TS_VOICE_DECAY:
        return (slope){ts_bits(low, 4, 4) << 2, true, true};
    case TS_VOICE_SUSTAIN:
        return (slope){ts_bits(high, 6, 7), ts_bits(high, 15, 1), ts_bits(high, 14, 1)};
    default:
        return (slope){(release | 3) == RATE_FROZEN ? RATE_FROZEN : release, ts_bits(high, 5, 1),
                       true};
    }
}

/* Returns the change of level in the next step, and how fast the counter moves towards it. */
static int32_t next_step(slope now, int32_t level, uint32_t *pace) {
    int shift = (int)(now.rate >> 2);
    int32_t step = 7 - (int32_t)(now.rate & 3);
    step = (now.falling ? ~step : step) * (1 << TS_MAX(NEUTRAL_SHIFT - shift, 0));
    *pace = COUNTER_PERIOD >> TS_MAX(shift - NEUTRAL_SHIFT, 0);
    if (now.exponential && now.falling) {
        step = step * level >> 15;
    } else if (now.exponential && level > SLOWER_ABOVE) {
        int from_step = TS_CLAMP(NEUTRAL_SHIFT - shift, 0, 2);
        step >>= from_step;
        *pace >>= 2 - from_step;
    }
    *pace = TS_MAX(*pace, 1U);
    return now.rate == RATE_FROZEN ? 0 : TS_CLAMP(level + step, 0, FULL_LEVEL) - level;
}

static void end_phases(ts_voice *voice, const uint16_t *registers) {
    uint32_t level = registers[TS_VOICE_LEVEL];
    if (voice->phase == TS_VOICE_ATTACK && level == FULL_LEVEL) {
        voice->phase = TS_VOICE_DECAY;
    }
    if (voice->phase == TS_VOICE_DECAY &&
        level <= (ts_bits(registers[TS_VOICE_ATTACK_DECAY], 0, 4) + 1) * SUSTAIN_UNIT) {
        voice->phase = TS_VOICE_SUSTAIN;
    }
    if (voice->phase == TS_VOICE_RELEASE && level == 0) {
        voice->phase = TS_VOICE_OFF;
    }
}

/* The level only moves one way in a phase, so this ends however many the ticks. */
static void run_envelope(ts_voice *voice, uint16_t *registers, uint64_t ticks) {
    for (end_phases(voice, registers); voice->phase != TS_VOICE_OFF; end_phases(voice, registers)) {
        uint32_t pace = 0;
        int32_t step = next_step(slope_of(voice, registers), registers[TS_VOICE_LEVEL], &pace);
        uint32_t wait = (COUNTER_PERIOD - voice->envelope_counter + pace - 1) / pace;
        if (step == 0) {
            return;
        }
        if (ticks < wait) {
            voice->envelope_counter += (uint32_t)ticks * pace;
            return;
        }
        ticks -= wait;
        voice->envelope_counter = 0;
        registers[TS_VOICE_LEVEL] = (uint16_t)(registers[TS_VOICE_LEVEL] + step);
    }
}

static unsigned read_header(ts_voice *voice, uint16_t *registers, const uint8_t *ram,
                            uint32_t watched) {
    voice->has_header = true;
    voice->flags = ram[voice->address + 1];
    if (voice->flags & FLAG_LOOP_START) {
        registers[TS_VOICE_REPEAT] = (uint16_t)(voice->address / TS_PS1_SPU_ADDRESS_UNIT);
    }
    return watched - voice->address < BLOCK_BYTES ? TS_VOICE_MET_WATCHED : 0;
}

static unsigned leave_block(ts_voice *voice, uint16_t *registers) {
    if (!(voice->flags & FLAG_END)) {
        voice->address = (voice->address + BLOCK_BYTES) % TS_PS1_SPU_RAM_SIZE;
        return 0;
    }
    voice->address = registers[TS_VOICE_REPEAT] * TS_PS1_SPU_ADDRESS_UNIT;
    if (!(voice->flags & FLAG_REPEAT)) {
        voice->phase = TS_VOICE_OFF;
        registers[TS_VOICE_LEVEL] = 0;
    }
    return TS_VOICE_MET_END;
}

unsigned ts_voice_run(ts_voice *voice, uint16_t *registers, const uint8_t *ram, uint32_t watched,
                      uint64_t ticks) {
    if (voice->phase == TS_VOICE_OFF) {
        return 0;
    }
    run_envelope(voice, registers, ticks);
    unsigned met = voice->has_header ? 0 : read_header(voice, registers, ram, watched);
    uint64_t progress = voice->progress + ticks * TS_MIN(registers[TS_VOICE_PITCH], HIGHEST_PITCH);
    for (; progress >= BLOCK_PROGRESS; progress -= BLOCK_PROGRESS) {
        met |= leave_block(voice, registers);
        met |= read_header(voice, registers, ram, watched);
    }
    voice->progress = (uint32_t)progress;
    return met;
}
