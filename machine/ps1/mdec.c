/* The motion decoder, without decoding. It takes commands and counts off their parameters, so that
 * a reset and the upload of its tables complete. It never has any output. */
#include "machine/ps1/ps1.h"

enum { COMMAND_DECODE = 1, COMMAND_QUANTIZATION = 2, COMMAND_SCALE = 3 };
enum { TABLE_WORDS = 16, SCALE_WORDS = 32, QUANTIZATION_HAS_COLOR = 1 };

#define CONTROL_RESET 0x80000000U
#define STATUS_OUTPUT_EMPTY 0x80000000U
enum {
    CONTROL_DMA_IN = 1 << 30,
    STATUS_BUSY = 1 << 29,
    STATUS_DMA_IN = 1 << 28,
    STATUS_FIRST_BLOCK = 4 << 16,
};

void ts_ps1_mdec_write(ts_ps1 *ps1, uint32_t word) {
    ts_ps1_mdec *mdec = &ps1->mdec;
    if (mdec->words_left > 0) {
        mdec->words_left--;
        return;
    }
    mdec->command = word;
    if (word >> 29 == COMMAND_DECODE) {
        ts_unemulated(ps1->context, "the motion decoder (MDEC)");
        mdec->words_left = word & UINT16_MAX;
    } else if (word >> 29 == COMMAND_QUANTIZATION) {
        mdec->words_left = word & QUANTIZATION_HAS_COLOR ? 2 * TABLE_WORDS : TABLE_WORDS;
    } else if (word >> 29 == COMMAND_SCALE) {
        mdec->words_left = SCALE_WORDS;
    }
}

static uint32_t read_register(void *user, uint32_t address, unsigned size) {
    const ts_ps1_mdec *mdec = &((ts_ps1 *)user)->mdec;
    uint32_t status = STATUS_OUTPUT_EMPTY | STATUS_FIRST_BLOCK |
                      ts_bits(mdec->command, 25, 4) << 23 | (mdec->words_left ? STATUS_BUSY : 0) |
                      (mdec->control & CONTROL_DMA_IN ? STATUS_DMA_IN : 0) |
                      (mdec->command ? (mdec->words_left - 1) & UINT16_MAX : 0);
    return address < TS_PS1_MDEC + 4 ? 0 : ts_ps1_lane_out(status, address, size);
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
        ps1->mdec = (ts_ps1_mdec){0};
    }
    ps1->mdec.control = value;
}

void ts_ps1_mdec_init(ts_ps1 *ps1) {
    ts_ps1_map(ps1, (ts_bus_range){"MDEC", TS_PS1_MDEC, 8, .read = read_register,
                                   .write = write_register, .steady_until = ts_ps1_always_steady});
}
