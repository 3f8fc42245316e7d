/* The YUV converter, in both forms of macroblock and both layouts of texture. */
#include "runtime/scene.h"

enum { COLUMNS = 3, ROWS = 2, FORM_422 = 1 << 24, SEPARATE = 1 << 16 };

static uint8_t stream[COLUMNS * ROWS * 512] ALIGNED32;

/* The picture. Chroma is by pair of texels, and in 4:2:0 by pair of rows too. */
static uint8_t luma(unsigned x, unsigned y) {
    return (uint8_t)(x * 5 + y * 29);
}

static uint8_t blue_chroma(unsigned x, unsigned y) {
    return (uint8_t)(x * 11 + y * 3 + 1);
}

static uint8_t red_chroma(unsigned x, unsigned y) {
    return (uint8_t)(x * 7 + y * 17 + 100);
}

static uint8_t *plane(uint8_t *out, uint8_t (*sample)(unsigned, unsigned), unsigned x, unsigned y) {
    for (unsigned i = 0; i < 64; i++) {
        *out++ = sample(x + i % 8, y + i / 8);
    }
    return out;
}

static size_t encode(bool form_422) {
    uint8_t *out = stream;
    for (unsigned block = 0; block < COLUMNS * ROWS; block++) {
        unsigned x = block % COLUMNS * 16;
        for (unsigned y = block / COLUMNS * 16, half = 0; half < 2; half++, y += 8) {
            if (form_422 || half == 0) {
                out = plane(out, blue_chroma, x / 2, form_422 ? y : y / 2);
                out = plane(out, red_chroma, x / 2, form_422 ? y : y / 2);
            }
            out = plane(out, luma, x, y);
            out = plane(out, luma, x + 8, y);
        }
    }
    cache_purge(stream, sizeof stream);
    return (size_t)(out - stream);
}

static unsigned wrong_pairs(uint32_t texture, uint32_t control) {
    unsigned wrong = 0;
    for (unsigned y = 0; y < ROWS * 16; y++) {
        unsigned row = control & FORM_422 ? y : y / 2;
        for (unsigned x = 0; x < COLUMNS * 16; x += 2) {
            unsigned texel = control & SEPARATE
                                 ? (y / 16 * COLUMNS + x / 16) * 256 + y % 16 * 16 + x % 16
                                 : y * COLUMNS * 16 + x;
            uint32_t pair = blue_chroma(x / 2, row) | luma(x, y) << 8 |
                            red_chroma(x / 2, row) << 16 | (uint32_t)luma(x + 1, y) << 24;
            wrong += REG32(VRAM64 + texture + 2 * texel) != pair;
        }
    }
    return wrong;
}

static void check_conversion(uint32_t control, bool by_dma) {
    uint32_t texture = texture_allocate(COLUMNS * ROWS * 512);
    size_t size = encode(control & FORM_422);
    TA_YUV_TEX_CTRL = control | (ROWS - 1) << 8 | (COLUMNS - 1);
    TA_YUV_TEX_BASE = texture;
    CHECK_EQUAL(TA_YUV_TEX_CNT, 0);

    if (by_dma) {
        dma_start(TA_YUV_FIFO, stream, size - 32);
        holly_wait(IST_CH2_DMA);
    } else {
        sq_copy(TA_YUV_FIFO, stream, size - 32);
    }
    CHECK(!holly_wait_us(IST_YUV, 100));
    CHECK_EQUAL(TA_YUV_TEX_CNT, COLUMNS * ROWS - 1);
    sq_copy(TA_YUV_FIFO, stream + size - 32, 32);
    CHECK(holly_wait_us(IST_YUV, 100));
    CHECK_EQUAL(wrong_pairs(texture, control), 0);

    /* A second picture goes to the same place without a new set-up. */
    REG32(VRAM64 + texture) = 0;
    sq_copy(TA_YUV_FIFO, stream, size);
    CHECK(holly_wait_us(IST_YUV, 100));
    CHECK_EQUAL(wrong_pairs(texture, control), 0);
}

int main(void) {
    check_conversion(0, false);
    check_conversion(FORM_422, true);
    check_conversion(SEPARATE, true);
    check_conversion(SEPARATE | FORM_422, false);
    return check_summary();
}
