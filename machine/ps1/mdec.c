/* The motion decoder's ports. Words wait in a queue, and are decoded whenever the macroblock before
 * has been read out.
 *
 * The console's queue has 32 words. This one reports that size but holds a whole command, so DMA
 * into it never has to wait. */
#include "machine/ps1/ps1.h"

enum { COMMAND_DECODE = 1, COMMAND_QUANTIZATION = 2, COMMAND_SCALE = 3 };
enum { TABLE_WORDS = 16, SCALE_WORDS = 32, QUANTIZATION_HAS_COLOR = 1, CONSOLE_QUEUE_WORDS = 32 };

enum { BLOCK_CYCLES = 620 }; /* estimate: 9,000 colour macroblocks a second */

#define CONTROL_RESET 0x80000000U
#define STATUS_OUTPUT_EMPTY 0x80000000U
enum {
    CONTROL_DMA_IN = 1 << 30,
    CONTROL_DMA_OUT = 1 << 29,
    STATUS_INPUT_FULL = 1 << 30,
    STATUS_BUSY = 1 << 29,
    STATUS_DMA_IN = 1 << 28,
    STATUS_DMA_OUT = 1 << 27,
    STATUS_CR_BLOCK = 4, /* also the only block of a grey macroblock */
};

static ts_mdec_format format_of(const ts_ps1_mdec_state *state) {
    return (ts_mdec_format){(ts_mdec_depth)ts_bits(state->command, 27, 2),
                            ts_bits(state->command, 26, 1), ts_bits(state->command, 25, 1)};
}

static bool has_output(const ts_ps1_mdec_state *state) {
    return state->bytes_read < state->output_size;
}

static uint32_t parameter_words(uint32_t command) {
    switch (command >> 29) {
    case COMMAND_DECODE:
        return command & UINT16_MAX;
    case COMMAND_QUANTIZATION:
        return command & QUANTIZATION_HAS_COLOR ? 2 * TABLE_WORDS : TABLE_WORDS;
    case COMMAND_SCALE:
        return SCALE_WORDS;
    default:
        return 0;
    }
}

/* A block takes at least two codes, so one word cannot complete two macroblocks. */
static void decode(ts_ps1_mdec *mdec, uint16_t code) {
    ts_ps1_mdec_state *state = &mdec->state;
    ts_mdec_format format = format_of(state);
    if (ts_macroblock_feed(&state->macroblock, &mdec->tables, format.depth, code)) {
        state->output_size = ts_macroblock_pixels(&state->macroblock, format, state->output);
        state->bytes_read = 0;
    }
}

static void take_word(ts_ps1_mdec *mdec, uint32_t word) {
    ts_ps1_mdec_state *state = &mdec->state;
    if (state->words_left == 0) {
        state->command = word;
        state->words_left = parameter_words(word);
        state->macroblock = (ts_macroblock){0};
        return;
    }
    size_t index = parameter_words(state->command) - state->words_left--;
    if (state->command >> 29 == COMMAND_DECODE) {
        decode(mdec, (uint16_t)word);
        decode(mdec, (uint16_t)(word >> 16));
    } else if (state->command >> 29 == COMMAND_SCALE) {
        ts_store32(&mdec->tables.scale[2 * index], word);
    } else {
        uint8_t *table = index < TABLE_WORDS ? mdec->tables.luminance : mdec->tables.color;
        ts_store32(table + index % TABLE_WORDS * 4, word);
    }
}

static void take_input(ts_ps1_mdec *mdec) {
    ts_ps1_mdec_state *state = &mdec->state;
    while (state->taken != state->queued && !has_output(state)) {
        take_word(mdec, mdec->queue[state->taken++ % TS_PS1_MDEC_QUEUE_WORDS]);
    }
}

bool ts_ps1_mdec_requests_read(const ts_ps1 *ps1) {
    return ps1->mdec.state.control & CONTROL_DMA_OUT && has_output(&ps1->mdec.state);
}

static void wake_reader(void *user) {
    ts_ps1_dma_poll(user, TS_PS1_DMA_MDEC_OUT);
}

/* Through an event, because the caller may be the other DMA channel. */
static void offer_output(ts_ps1 *ps1) {
    if (ts_ps1_mdec_requests_read(ps1) && !ps1->mdec.offer.pending) {
        ts_sched_after(ps1->sched, &ps1->mdec.offer, BLOCK_CYCLES);
    }
}

void ts_ps1_mdec_write(ts_ps1 *ps1, uint32_t word) {
    ts_ps1_mdec *mdec = &ps1->mdec;
    if (mdec->state.queued - mdec->state.taken == TS_PS1_MDEC_QUEUE_WORDS) {
        ts_warn(ps1->context, "the motion decoder's output is not being read, so input is lost");
        return;
    }
    mdec->queue[mdec->state.queued++ % TS_PS1_MDEC_QUEUE_WORDS] = word;
    take_input(mdec);
    offer_output(ps1);
}

/* DMA lays the four blocks of a colour macroblock out as 16 rows of 16 pixels. */
static uint32_t in_rows(const ts_ps1_mdec_state *state) {
    uint32_t block_size = state->output_size / 4, row_size = block_size / TS_MDEC_SIDE;
    uint32_t half_row = state->bytes_read / row_size, y = half_row / 2;
    uint32_t block = y / TS_MDEC_SIDE * 2 + half_row % 2;
    return block * block_size + y % TS_MDEC_SIDE * row_size + state->bytes_read % row_size;
}

static uint32_t read_word(ts_ps1_mdec *mdec, bool by_dma) {
    ts_ps1_mdec_state *state = &mdec->state;
    if (!has_output(state)) {
        return 0;
    }
    bool reordered = by_dma && ts_mdec_is_color(format_of(state).depth);
    uint32_t word = ts_load32(state->output + (reordered ? in_rows(state) : state->bytes_read));
    state->bytes_read += 4;
    take_input(mdec);
    return word;
}

uint64_t ts_ps1_mdec_read(ts_ps1 *ps1, uint8_t *bytes, uint32_t words) {
    const ts_ps1_mdec_state *state = &ps1->mdec.state;
    uint64_t blocks = 0;
    for (size_t i = 0; i < words; i++) {
        if (state->bytes_read + 4 == state->output_size) {
            blocks += ts_mdec_is_color(format_of(state).depth) ? TS_MDEC_COLOR_BLOCKS : 1;
        }
        ts_store32(bytes + 4 * i, read_word(&ps1->mdec, true));
    }
    return blocks * BLOCK_CYCLES;
}

static uint32_t current_block(const ts_ps1_mdec_state *state) {
    if (has_output(state) && ts_mdec_is_color(format_of(state).depth)) {
        return state->bytes_read * 4 / state->output_size;
    }
    return (STATUS_CR_BLOCK + state->macroblock.block) % TS_MDEC_COLOR_BLOCKS;
}

static uint32_t status_of(const ts_ps1 *ps1) {
    const ts_ps1_mdec_state *state = &ps1->mdec.state;
    bool full = state->queued - state->taken >= CONSOLE_QUEUE_WORDS;
    return (has_output(state) ? 0 : STATUS_OUTPUT_EMPTY) | (full ? STATUS_INPUT_FULL : 0) |
           (state->words_left || has_output(state) ? STATUS_BUSY : 0) |
           (state->control & CONTROL_DMA_IN && !full ? STATUS_DMA_IN : 0) |
           (ts_ps1_mdec_requests_read(ps1) ? STATUS_DMA_OUT : 0) |
           ts_bits(state->command, 25, 4) << 23 | current_block(state) << 16 |
           (state->command ? (state->words_left - 1) & UINT16_MAX : 0);
}

static uint32_t read_register(void *user, uint32_t address, unsigned size) {
    ts_ps1 *ps1 = user;
    uint32_t word = address < TS_PS1_MDEC + 4 ? read_word(&ps1->mdec, false) : status_of(ps1);
    return ts_ps1_lane_out(word, address, size);
}

static void write_register(void *user, uint32_t address, uint32_t value, unsigned size) {
    (void)size;
    ts_ps1 *ps1 = user;
    value = ts_ps1_lane_in(value, address);
    if (address < TS_PS1_MDEC + 4) {
        ts_ps1_mdec_write(ps1, value);
        return;
    }
    if (value & CONTROL_RESET) {
        ps1->mdec.state = (ts_ps1_mdec_state){0};
    }
    ps1->mdec.state.control = value;
    offer_output(ps1);
}

static uint64_t steady_until(void *user, uint32_t address) {
    (void)user;
    return address < TS_PS1_MDEC + 4 ? 0 : TS_NEVER;
}

void ts_ps1_mdec_init(ts_ps1 *ps1) {
    ts_event_init(&ps1->mdec.offer, wake_reader, ps1);
    ts_ps1_map(ps1, (ts_bus_range){"MDEC", TS_PS1_MDEC, 8, .read = read_register,
                                   .write = write_register, .steady_until = steady_until});
}
