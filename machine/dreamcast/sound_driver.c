/* What stands in for KallistiOS's driver on the AICA's ARM7, which runs no code here.
 *
 * The SH4 talks to that driver through sound RAM: two queues, which it asserts to be set up, and a
 * table in which it reads how far each channel has played. When any driver is started, the queues
 * are set up in its place if their memory is still blank. Commands are obeyed as they arrive. */
#include "machine/dreamcast/dreamcast.h"

enum {
    COMMAND_QUEUE = 0x10000,
    RESPONSE_QUEUE = 0x18000,
    QUEUE_BYTES = 0x8000,
    CHANNEL_TABLE = 0x20000,
};

enum { COMMAND_CHANNEL = 2, ACTION_START = 1, ACTION_STOP = 2, ACTION_UPDATE = 3 };
enum { UPDATE_FREQUENCY = 1 << 12, START_LATER = 1 << 20, START_TOGETHER = 1 << 21 };

typedef struct queue {
    uint32_t head, tail, size, valid, process_ok, data;
} queue;

enum { QUEUE_WORDS = (QUEUE_BYTES - sizeof(queue)) / 4 };

/* The body of a command, and an entry of the table. */
typedef struct channel_settings {
    uint32_t action, base, format, length, loops, loop_start, loop_end, frequency, volume, pan;
    uint32_t position, unused[5];
} channel_settings;

typedef struct command {
    uint32_t words, kind, time, channel, unused[4];
    channel_settings settings;
} command;

static void open_queue(ts_dc_aica *aica, uint32_t offset) {
    queue header = {0, 0, 4 * QUEUE_WORDS, 1, 1, offset + sizeof(queue)};
    memcpy(aica->ram + offset, &header, sizeof header);
}

void ts_dc_driver_start(ts_dc_aica *aica) {
    aica->serving_queue = ts_dc_is_zero(aica->ram + COMMAND_QUEUE, sizeof(queue)) &&
                          ts_dc_is_zero(aica->ram + RESPONSE_QUEUE, sizeof(queue));
    if (aica->serving_queue) {
        open_queue(aica, COMMAND_QUEUE);
        open_queue(aica, RESPONSE_QUEUE);
    }
}

static uint8_t *table_entry(ts_dc_aica *aica, unsigned channel) {
    return aica->ram + CHANNEL_TABLE + channel * sizeof(channel_settings);
}

void ts_dc_driver_report(ts_dc_aica *aica, unsigned channel, uint32_t position) {
    if (aica->serving_queue) {
        ts_store32(table_entry(aica, channel) + offsetof(channel_settings, position), position);
    }
}

static void obey_channel(ts_dreamcast *dc, uint32_t channel, const channel_settings *settings) {
    uint32_t action = ts_bits(settings->action, 0, 4);
    if (action == ACTION_START && settings->action & START_TOGETHER) {
        for (unsigned i = 0; i < 32; i++) {
            if (channel >> i & 1) {
                ts_dc_channel_key(dc, i, true);
            }
        }
    } else if (channel >= TS_DC_SOUND_CHANNELS) {
        return;
    } else if (action == ACTION_START) {
        memcpy(table_entry(&dc->aica, channel), settings, sizeof *settings);
        ts_dc_driver_report(&dc->aica, channel, 0);
        ts_dc_channel_key(dc, channel, false);
        ts_dc_channel_set_loop(&dc->aica, channel, settings->loops, (uint16_t)settings->loop_start,
                               (uint16_t)settings->loop_end);
        ts_dc_channel_set_frequency(&dc->aica, channel, settings->frequency);
        ts_dc_channel_key(dc, channel, !(settings->action & START_LATER));
    } else if (action == ACTION_STOP) {
        ts_dc_channel_key(dc, channel, false);
    } else if (action == ACTION_UPDATE && settings->action & UPDATE_FREQUENCY) {
        ts_dc_channel_set_frequency(&dc->aica, channel, settings->frequency);
    }
}

static command read_command(const ts_dc_aica *aica, uint32_t first_word) {
    const uint8_t *ring = aica->ram + COMMAND_QUEUE + sizeof(queue);
    command result;
    for (size_t i = 0; i < sizeof result / 4; i++) {
        memcpy((uint8_t *)&result + 4 * i, ring + (first_word + i) % QUEUE_WORDS * 4, 4);
    }
    return result;
}

/* A command whose size makes no sense takes the rest of the queue with it. */
void ts_dc_driver_serve(ts_dreamcast *dc) {
    ts_dc_aica *aica = &dc->aica;
    queue header;
    memcpy(&header, aica->ram + COMMAND_QUEUE, sizeof header);
    /* Another driver's program may use this memory for its samples. */
    aica->serving_queue &=
        header.size == 4 * QUEUE_WORDS && header.data == COMMAND_QUEUE + sizeof(queue);
    if (!aica->serving_queue || !header.process_ok || header.head == header.tail) {
        return;
    }
    uint32_t word = header.tail / 4 % QUEUE_WORDS;
    uint32_t left = (header.head / 4 + QUEUE_WORDS - word) % QUEUE_WORDS;
    while (left > 0) {
        command next = read_command(aica, word);
        if (next.words == 0 || next.words > left) {
            break;
        }
        if (next.time) {
            ts_unemulated(dc->host.context, "the delay of a sound command");
        }
        if (next.kind == COMMAND_CHANNEL) {
            obey_channel(dc, next.channel, &next.settings);
        }
        ts_dc_charge(&dc->host, TS_DC_G2_WRITE_CYCLES);
        word += next.words;
        left -= next.words;
    }
    ts_store32(aica->ram + COMMAND_QUEUE + offsetof(queue, tail), header.head);
}
