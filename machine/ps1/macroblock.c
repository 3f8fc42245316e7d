/* The motion decoder works as JPEG does after its Huffman stage: run lengths, quantization, an
 * inverse cosine transform by a matrix that the guest uploads, and YCbCr to RGB.
 *
 * psx-spx leaves the roundings open. docs/accuracy/ps1-system.md says how close these come. */
#include "machine/ps1/macroblock.h"

enum { PADDING = 0xfe00, CR = 0, CB = 1, FIRST_LUMINANCE = 2 };

/* A coefficient has 11 whole bits and 4 of fraction, and the matrix keeps its upper 13 bits. */
enum { ONE = 16, COEFFICIENT_LIMIT = 1024 * ONE, SCALE_DROPPED_BITS = 3, PASS_SHIFT = 15 };

/* In 256ths. */
enum { CR_TO_RED = 359, CR_TO_GREEN = -183, CB_TO_GREEN = -88, CB_TO_BLUE = 454 };

/* Where the coefficients go, in the order of their arrival. */
static const uint8_t zigzag[TS_MDEC_AREA] = {
    0,  1,  8,  16, 9,  2,  3,  10, 17, 24, 32, 25, 18, 11, 4,  5,  12, 19, 26, 33, 40, 48,
    41, 34, 27, 20, 13, 6,  7,  14, 21, 28, 35, 42, 49, 56, 57, 50, 43, 36, 29, 22, 15, 23,
    30, 37, 44, 51, 58, 59, 52, 45, 38, 31, 39, 46, 53, 60, 61, 54, 47, 55, 62, 63,
};

static int32_t signed_bits(int32_t value, unsigned bits) {
    int32_t sign = 1 << (bits - 1);
    return ((value & (2 * sign - 1)) ^ sign) - sign;
}

/* Sums are 9 bits wide, and wrap before they saturate. */
static int8_t saturate(int32_t value) {
    return (int8_t)TS_CLAMP(signed_bits(value, 9), INT8_MIN, INT8_MAX);
}

static void store_coefficient(ts_macroblock *macroblock, const uint8_t *steps, uint16_t code) {
    unsigned position = macroblock->position;
    int32_t level = signed_bits(code, 10);
    int32_t value = 2 * level * ONE;
    if (macroblock->quantizer) {
        int32_t product = level * steps[position];
        value = (position ? product * (int32_t)macroblock->quantizer >> 3 : product) * ONE;
        value -= ((level > 0) - (level < 0)) * ONE / 2;
        position = zigzag[position];
    }
    macroblock->coefficients[position] =
        (int16_t)TS_CLAMP(value, -COEFFICIENT_LIMIT, COEFFICIENT_LIMIT - 1);
}

/* Transforms the columns, and writes them as rows. */
static void transform_pass(int16_t *to, const int16_t *from, const int16_t *scale) {
    for (size_t column = 0; column < TS_MDEC_SIDE; column++) {
        for (size_t i = 0; i < TS_MDEC_SIDE; i++) {
            int32_t sum = 1 << (PASS_SHIFT - 1);
            for (size_t row = 0; row < TS_MDEC_AREA; row += TS_MDEC_SIDE) {
                sum += from[row + column] * (scale[row + i] >> SCALE_DROPPED_BITS);
            }
            to[column * TS_MDEC_SIDE + i] = (int16_t)(sum >> PASS_SHIFT);
        }
    }
}

static void finish_block(ts_macroblock *macroblock, const int16_t *scale) {
    int16_t half_done[TS_MDEC_AREA], done[TS_MDEC_AREA];
    transform_pass(half_done, macroblock->coefficients, scale);
    transform_pass(done, half_done, scale);
    for (size_t i = 0; i < TS_MDEC_AREA; i++) {
        macroblock->samples[macroblock->block][i] = saturate(done[i]);
    }
    memset(macroblock->coefficients, 0, sizeof macroblock->coefficients);
    macroblock->in_block = false;
}

bool ts_macroblock_feed(ts_macroblock *macroblock, const ts_mdec_tables *tables,
                        ts_mdec_depth depth, uint16_t code) {
    if (macroblock->in_block) {
        macroblock->position += (code >> 10) + 1;
    } else if (code == PADDING) {
        return false;
    } else {
        macroblock->in_block = true;
        macroblock->position = 0;
        macroblock->quantizer = code >> 10;
    }
    bool color = ts_mdec_is_color(depth);
    if (macroblock->position < TS_MDEC_AREA) {
        bool is_chroma = color && macroblock->block < FIRST_LUMINANCE;
        store_coefficient(macroblock, is_chroma ? tables->color : tables->luminance, code);
    }
    if (macroblock->position < TS_MDEC_AREA - 1) {
        return false;
    }
    finish_block(macroblock, tables->scale);
    macroblock->block = color ? (macroblock->block + 1) % TS_MDEC_COLOR_BLOCKS : 0;
    return macroblock->block == 0;
}

/* The sample in that many bits, rounded to the nearest. */
static uint32_t narrow(int8_t sample, unsigned bits, ts_mdec_format format) {
    unsigned dropped = 8 - bits;
    uint32_t rounded = ((uint32_t)(sample - INT8_MIN) + (1U << dropped) / 2) >> dropped;
    return TS_MIN(rounded, (1U << bits) - 1) ^ (uint32_t)format.is_signed << (bits - 1);
}

static uint32_t color_of(const ts_macroblock *macroblock, unsigned pixel, unsigned bits,
                         ts_mdec_format format) {
    unsigned block = pixel / TS_MDEC_AREA, inside = pixel % TS_MDEC_AREA;
    unsigned x = block % 2 * TS_MDEC_SIDE + inside % TS_MDEC_SIDE;
    unsigned y = block / 2 * TS_MDEC_SIDE + inside / TS_MDEC_SIDE;
    int8_t cr = macroblock->samples[CR][y / 2 * TS_MDEC_SIDE + x / 2];
    int8_t cb = macroblock->samples[CB][y / 2 * TS_MDEC_SIDE + x / 2];
    int32_t base = macroblock->samples[FIRST_LUMINANCE + block][inside] * 256 + 128;
    const int32_t shares[] = {CR_TO_RED * cr, CR_TO_GREEN * cr + CB_TO_GREEN * cb, CB_TO_BLUE * cb};
    uint32_t color = 0;
    for (unsigned i = 0; i < TS_COUNT(shares); i++) {
        color |= narrow(saturate((base + shares[i]) >> 8), bits, format) << i * bits;
    }
    return color;
}

unsigned ts_macroblock_pixels(const ts_macroblock *macroblock, ts_mdec_format format,
                              uint8_t bytes[TS_MDEC_MOST_BYTES]) {
    const int8_t *grey = macroblock->samples[0];
    unsigned size = 0;
    if (ts_mdec_is_color(format.depth)) {
        bool full = format.depth == TS_MDEC_24_BITS;
        uint32_t mask = (uint32_t)(!full && format.sets_mask) << 15;
        for (unsigned i = 0; i < 4 * TS_MDEC_AREA; i++, size += full ? 3 : 2) {
            uint32_t color = color_of(macroblock, i, full ? 8 : 5, format) | mask;
            memcpy(bytes + size, &color, full ? 3 : 2);
        }
    } else if (format.depth == TS_MDEC_8_BITS) {
        for (; size < TS_MDEC_AREA; size++) {
            bytes[size] = (uint8_t)narrow(grey[size], 8, format);
        }
    } else {
        for (; size < TS_MDEC_AREA / 2; size++, grey += 2) {
            bytes[size] = (uint8_t)(narrow(grey[0], 4, format) | narrow(grey[1], 4, format) << 4);
        }
    }
    return size;
}
