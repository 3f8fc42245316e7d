/* A voice of the sound chip as far as a program can see it: its place in sound RAM, and the level
 * of its envelope. No sample is decoded. */
#ifndef TS_MACHINE_PS1_VOICE_H
#define TS_MACHINE_PS1_VOICE_H

#include "core/base.h"

enum { TS_PS1_SPU_RAM_SIZE = 512 << 10, TS_PS1_SPU_ADDRESS_UNIT = 8 };

/* Indices of a voice's 16-bit registers. */
enum {
    TS_VOICE_VOLUME_LEFT,
    TS_VOICE_VOLUME_RIGHT,
    TS_VOICE_PITCH,
    TS_VOICE_START,
    TS_VOICE_ATTACK_DECAY,
    TS_VOICE_SUSTAIN_RELEASE,
    TS_VOICE_LEVEL,
    TS_VOICE_REPEAT,
    TS_VOICE_REGISTERS,
};

/* What a voice came upon. */
enum { TS_VOICE_MET_END = 1, TS_VOICE_MET_WATCHED = 2 };

/* Off when zeroed. */
typedef struct ts_voice {
    enum {
        TS_VOICE_OFF,
        TS_VOICE_ATTACK,
        TS_VOICE_DECAY,
        TS_VOICE_SUSTAIN,
        TS_VOICE_RELEASE
    } phase;
    uint32_t envelope_counter;
    uint32_t address;  /* of its block */
    uint32_t progress; /* through that block, in 4096ths of a sample */
    bool has_header;
    uint8_t flags;
} ts_voice;

void ts_voice_key_on(ts_voice *voice, uint16_t *registers);
void ts_voice_key_off(ts_voice *voice);

/* Lets that many ticks of 44.1 kHz pass. `watched` is an address in `ram`. */
unsigned ts_voice_run(ts_voice *voice, uint16_t *registers, const uint8_t *ram, uint32_t watched,
                      uint64_t ticks);

#endif
