/* The motion decoder. With the standard matrix, a block whose only coefficient is the first is flat
 * at an eighth of it, and each other coefficient adds a cosine. */
#include "runtime/graphics.h"

#define MDEC_DATA PORT32(0x1f801820)
#define MDEC_STATUS PORT32(0x1f801824)
#define RESET 0x80000000U
#define OUTPUT_EMPTY 0x80000000U
#define CODE(run, level) ((run) << 10 | ((level)&0x3ff))

enum { DMA_IN = 0, DMA_OUT = 1, BOTH_REQUESTS = 3 << 29, BUSY = 1 << 29, END = 0xfe00 };
enum { DECODE = 1 << 29, SET_STEPS = 2 << 29, SET_MATRIX = 3 << 29, WITH_COLOR = 1 };
enum { BITS_4 = 0, BITS_8 = 1 << 27, BITS_24 = 2 << 27, BITS_15 = 3 << 27 };
enum { SIGNED = 1 << 26, SET_MASK = 1 << 25, SLICE_WORDS = 32 };

/* In these steps a first code of luminance is its block's value, and one of colour is half. */
static void upload_tables(void) {
    static const int16_t cosines[9] = {0x7fff, 0x7d8a, 0x7641, 0x6a6d, 0x5a82,
                                       0x471c, 0x30fb, 0x18f8, 0};
    MDEC_DATA = SET_STEPS | WITH_COLOR;
    for (int i = 0; i < 32; i++) {
        MDEC_DATA = i < 16 ? 0x08080808 : 0x10101010;
    }
    MDEC_DATA = SET_MATRIX;
    for (uint32_t i = 0, word = 0; i < 64; i++) {
        int angle = i < 8 ? 4 : i / 8 * (i % 8 * 2 + 1) % 32; /* in 16ths of a half turn */
        angle = angle > 16 ? 32 - angle : angle;
        uint16_t entry = angle > 8 ? -cosines[16 - angle] : cosines[angle];
        word = word >> 16 | (uint32_t)entry << 16;
        if (i % 2) {
            MDEC_DATA = word;
        }
    }
}

static union {
    uint32_t words[2 * 192];
    uint16_t halves[2 * 384];
    uint8_t bytes[2 * 768];
} out;

static void decode_grey(uint32_t format, uint16_t first, uint16_t second) {
    MDEC_DATA = DECODE | format | 2;
    MDEC_DATA = first | (uint32_t)second << 16;
    MDEC_DATA = END | (uint32_t)END << 16;
    int words = 0;
    while (!(MDEC_STATUS & OUTPUT_EMPTY)) {
        out.words[words++] = MDEC_DATA;
    }
    CHECK_EQUAL(words, format & BITS_8 ? 16 : 8);
    CHECK(!(MDEC_STATUS & BUSY));
}

static void check_grey(void) {
    decode_grey(BITS_8, CODE(1, 16), END);
    CHECK_EQUAL(out.words[15], 0x90909090);
    decode_grey(BITS_8 | SIGNED, CODE(1, -16), END);
    CHECK_EQUAL(out.words[0], 0xf0f0f0f0);
    decode_grey(BITS_8, CODE(0, 64), END); /* no steps: twice the level */
    CHECK_EQUAL(out.words[0], 0x90909090);
    decode_grey(BITS_4, CODE(1, 0x19), END);
    CHECK_EQUAL(out.words[7], 0xaaaaaaaa);

    /* 40 * 8 * 4 / 8 = 160, and 160 / sqrt(32) * cos((2x + 1) * pi / 16), rounded down. */
    static const uint8_t wave[] = {155, 151, 143, 133, 122, 112, 104, 100};
    decode_grey(BITS_8, CODE(4, 0), CODE(0, 40));
    for (int x = 0; x < 8; x++) {
        CHECK_RANGE(out.bytes[40 + x], wave[x], wave[x] + 1);
    }
    decode_grey(BITS_8, CODE(4, 0), CODE(1, 40));
    for (int y = 0; y < 8; y++) {
        CHECK_RANGE(out.bytes[8 * y + 3], wave[y], wave[y] + 1);
    }
    decode_grey(BITS_8, CODE(4, 120), CODE(0, 40));
    CHECK_EQUAL(out.bytes[0], 255);
}

/* Two macroblocks. The first has Cr = 32 and four greys; the second has Cb = -32. */
static void send_colors(uint32_t format) {
    static const int levels[] = {16, 0, 0, 16, 32, 48, 0, -16, 0, 0, 0, 0};
    static uint32_t codes[SLICE_WORDS];
    for (unsigned i = 0; i < SLICE_WORDS; i++) {
        codes[i] = (i < COUNT(levels) ? CODE(1, levels[i]) : END) | (uint32_t)END << 16;
    }
    MDEC_DATA = DECODE | format | SLICE_WORDS;
    dma_start(DMA_IN, codes, 1 << 16 | SLICE_WORDS, CHCR_BUSY | CHCR_SLICE | CHCR_FROM_RAM);
}

static uint32_t color_at(int pixel) {
    return RGB(out.bytes[3 * pixel], out.bytes[3 * pixel + 1], out.bytes[3 * pixel + 2]);
}

/* R = Y + 1.402 Cr, G = Y - 0.344 Cb - 0.714 Cr, B = Y + 1.772 Cb. */
static void check_colors(void) {
    dma_start(DMA_OUT, &out, 12 << 16 | SLICE_WORDS, CHCR_BUSY | CHCR_SLICE);
    delay(20000);
    CHECK(DMA_CHCR(DMA_OUT) & CHCR_BUSY);
    send_colors(BITS_24);
    dma_wait(DMA_OUT);
    CHECK_EQUAL(color_at(7), RGB(173, 105, 128));
    CHECK_EQUAL(color_at(8), RGB(189, 121, 144));
    CHECK_EQUAL(color_at(8 * 16), RGB(205, 137, 160));
    CHECK_EQUAL(color_at(255), RGB(221, 153, 176));
    CHECK_EQUAL(color_at(511), RGB(128, 139, 71));
    CHECK(!(MDEC_STATUS & BUSY));

    /* Through the port the blocks come one after the other. */
    send_colors(BITS_15 | SET_MASK);
    dma_wait(DMA_IN);
    for (int i = 0; i < 128; i++) {
        CHECK_EQUAL(MDEC_STATUS >> 16 & 7, i / 32);
        out.words[i] = MDEC_DATA;
    }
    CHECK_EQUAL(out.halves[63], 0x8000 | RGB15(22, 13, 16));
    CHECK_EQUAL(out.halves[64], 0x8000 | RGB15(24, 15, 18));
    MDEC_STATUS = RESET;
    CHECK_EQUAL(MDEC_STATUS, 0x80040000);
}

int main(void) {
    DPCR |= DPCR_ENABLE(DMA_IN) | DPCR_ENABLE(DMA_OUT);
    MDEC_STATUS = RESET;
    MDEC_STATUS = BOTH_REQUESTS;
    upload_tables();
    check_grey();
    check_colors();
    return check_summary();
}
