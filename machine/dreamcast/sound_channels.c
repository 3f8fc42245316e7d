/* The AICA's 64 channels play in silence: each has a position that moves at its pitch, loops or
 * ends, and can be read through the monitor registers. That paces a program which streams sound, or
 * waits for its end. Envelopes are left out, so a channel is at full level or off. */
#include "machine/dreamcast/dreamcast.h"

enum {
    CHANNEL_STRIDE = 0x80,
    PLAY_CONTROL = 0x00,
    LOOP_START = 0x08,
    LOOP_END = 0x0c,
    PITCH = 0x18,
    MONITOR_SELECT = 0x280d,
    MONITOR_ENVELOPE = 0x2810,
    MONITOR_POSITION = 0x2814,
};

enum { KEY_EXECUTE = 1 << 15, KEY_ON = 1 << 14, LOOPS = 1 << 9 };
enum { ENVELOPE_LOOPED = 1 << 15, ENVELOPE_SILENT = 0x7fff };

/* A pitch is a signed octave above a fraction of 10 bits. */
enum { FRACTION_BITS = 10, OCTAVE_SHIFT = 11, LOWEST_OCTAVE = -8, HIGHEST_OCTAVE = 7 };
enum { POSITION_SHIFT = FRACTION_BITS - LOWEST_OCTAVE };

/* Positions move in steps of about a millisecond. */
enum { SAMPLE_HZ = 44100, STEP_SAMPLES = 45 };
enum { STEP_CYCLES = TS_DC_CLOCK_HZ / (SAMPLE_HZ / STEP_SAMPLES) };

static uint8_t *registers_of(ts_dc_aica *aica, unsigned channel) {
    return aica->registers + (size_t)channel * CHANNEL_STRIDE;
}

static void set_control(uint8_t *registers, uint16_t bit, bool on) {
    ts_store16(registers + PLAY_CONTROL,
               (ts_load16(registers + PLAY_CONTROL) & ~bit) | (on ? bit : 0));
}

static ts_dc_sound_channel *monitored(ts_dc_aica *aica) {
    return &aica->channels[aica->registers[MONITOR_SELECT] % TS_DC_SOUND_CHANNELS];
}

static void show_monitor(ts_dc_aica *aica) {
    const ts_dc_sound_channel *channel = monitored(aica);
    ts_store16(aica->registers + MONITOR_ENVELOPE,
               (channel->looped ? ENVELOPE_LOOPED : 0) | (channel->playing ? 0 : ENVELOPE_SILENT));
    ts_store16(aica->registers + MONITOR_POSITION, (uint16_t)(channel->position >> POSITION_SHIFT));
}

static void advance(ts_dc_sound_channel *channel, uint8_t *registers) {
    uint32_t pitch = ts_load16(registers + PITCH);
    uint64_t speed = (uint64_t)(1 << FRACTION_BITS | ts_bits(pitch, 0, FRACTION_BITS))
                     << (ts_bits(pitch, OCTAVE_SHIFT, 4) ^ -LOWEST_OCTAVE);
    uint64_t start = (uint64_t)ts_load16(registers + LOOP_START) << POSITION_SHIFT;
    uint64_t end = (uint64_t)ts_load16(registers + LOOP_END) << POSITION_SHIFT;
    channel->position += STEP_SAMPLES * speed;
    if (channel->position < end) {
        return;
    }
    channel->looped = true;
    if (ts_load16(registers + PLAY_CONTROL) & LOOPS) {
        channel->position = start + (start < end ? (channel->position - end) % (end - start) : 0);
    } else {
        channel->position = 0;
        channel->playing = false;
        set_control(registers, KEY_ON, false);
    }
}

static void step(void *user) {
    ts_dreamcast *dc = user;
    ts_dc_aica *aica = &dc->aica;
    bool any = false;
    for (unsigned i = 0; i < TS_DC_SOUND_CHANNELS; i++) {
        ts_dc_sound_channel *channel = &aica->channels[i];
        if (channel->playing) {
            advance(channel, registers_of(aica, i));
            ts_dc_driver_report(aica, i, (uint32_t)(channel->position >> POSITION_SHIFT));
            any = true;
        }
    }
    show_monitor(aica);
    if (any) {
        ts_sched_at(dc->sched, &aica->step, aica->step.when + STEP_CYCLES);
    }
}

void ts_dc_channel_key(ts_dreamcast *dc, unsigned index, bool on) {
    ts_dc_aica *aica = &dc->aica;
    ts_dc_sound_channel *channel = &aica->channels[index];
    set_control(registers_of(aica, index), KEY_ON, on);
    if (on && !channel->playing) {
        ts_unemulated(dc->host.context, "sound");
        *channel = (ts_dc_sound_channel){0};
    }
    channel->playing = on;
    if (on && !aica->step.pending) {
        ts_sched_after(dc->sched, &aica->step, STEP_CYCLES);
    }
}

void ts_dc_channel_set_loop(ts_dc_aica *aica, unsigned index, bool loops, uint16_t start,
                            uint16_t end) {
    uint8_t *registers = registers_of(aica, index);
    set_control(registers, LOOPS, loops);
    ts_store16(registers + LOOP_START, start);
    ts_store16(registers + LOOP_END, end);
}

void ts_dc_channel_set_frequency(ts_dc_aica *aica, unsigned index, uint32_t hz) {
    uint64_t speed = ((uint64_t)hz << POSITION_SHIFT) / SAMPLE_HZ;
    int octave = LOWEST_OCTAVE;
    for (; speed >= 2 << FRACTION_BITS && octave < HIGHEST_OCTAVE; octave++) {
        speed /= 2;
    }
    ts_store16(registers_of(aica, index) + PITCH,
               (uint16_t)(ts_bits((uint32_t)octave, 0, 4) << OCTAVE_SHIFT |
                          ts_bits((uint32_t)speed, 0, FRACTION_BITS)));
}

/* The execute bit of any channel makes all of them follow their key bits. */
void ts_dc_channels_written(ts_dreamcast *dc, uint32_t offset) {
    ts_dc_aica *aica = &dc->aica;
    uint8_t *registers = registers_of(aica, offset / CHANNEL_STRIDE);
    if (offset < TS_DC_SOUND_CHANNELS * CHANNEL_STRIDE &&
        ts_load16(registers + PLAY_CONTROL) & KEY_EXECUTE) {
        set_control(registers, KEY_EXECUTE, false);
        for (unsigned i = 0; i < TS_DC_SOUND_CHANNELS; i++) {
            ts_dc_channel_key(dc, i, ts_load16(registers_of(aica, i) + PLAY_CONTROL) & KEY_ON);
        }
    }
    show_monitor(aica);
}

bool ts_dc_read_clears_loop(ts_dc_aica *aica, uint32_t offset) {
    return offset / 2 == MONITOR_ENVELOPE / 2 && monitored(aica)->looped;
}

void ts_dc_clear_loop(ts_dc_aica *aica) {
    monitored(aica)->looped = false;
    show_monitor(aica);
}

void ts_dc_channels_init(ts_dreamcast *dc) {
    ts_event_init(&dc->aica.step, step, dc);
}
