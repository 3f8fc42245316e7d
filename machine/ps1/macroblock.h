/* The arithmetic of the motion decoder: from run-length codes to the pixels of a macroblock. */
#ifndef TS_MACHINE_PS1_MACROBLOCK_H
#define TS_MACHINE_PS1_MACROBLOCK_H

#include "core/base.h"

enum { TS_MDEC_SIDE = 8, TS_MDEC_AREA = 64, TS_MDEC_COLOR_BLOCKS = 6 };
enum { TS_MDEC_MOST_BYTES = 4 * TS_MDEC_AREA * 3 };

typedef enum ts_mdec_depth {
    TS_MDEC_4_BITS,
    TS_MDEC_8_BITS,
    TS_MDEC_24_BITS,
    TS_MDEC_15_BITS,
} ts_mdec_depth;

typedef struct ts_mdec_format {
    ts_mdec_depth depth;
    bool is_signed, sets_mask;
} ts_mdec_format;

/* As the guest uploads them. */
typedef struct ts_mdec_tables {
    uint8_t luminance[TS_MDEC_AREA], color[TS_MDEC_AREA];
    int16_t scale[TS_MDEC_AREA];
} ts_mdec_tables;

/* Ready for its first code when zeroed. */
typedef struct ts_macroblock {
    unsigned block; /* in colour: Cr, Cb, then four of luminance */
    bool in_block;
    unsigned position, quantizer;
    int16_t coefficients[TS_MDEC_AREA];
    int8_t samples[TS_MDEC_COLOR_BLOCKS][TS_MDEC_AREA];
} ts_macroblock;

static inline bool ts_mdec_is_color(ts_mdec_depth depth) {
    return depth >= TS_MDEC_24_BITS;
}

/* Returns whether that code completed the macroblock. */
bool ts_macroblock_feed(ts_macroblock *macroblock, const ts_mdec_tables *tables,
                        ts_mdec_depth depth, uint16_t code);

/* Writes a complete macroblock as one or four blocks of 8x8, and returns the size in bytes. */
unsigned ts_macroblock_pixels(const ts_macroblock *macroblock, ts_mdec_format format,
                              uint8_t bytes[TS_MDEC_MOST_BYTES]);

#endif
