/* Holly's DMA engines: channel 2, sort DMA, PVR DMA and G2 DMA. */
#include "runtime/scene.h"

enum { WORDS = 1024, BYTES = 4 * WORDS, PLACE = 0x700000, CHCR_TE = 2 };
enum { END_OF_LIST = 1, END_OF_DMA = 2 };

static uint32_t source[WORDS] ALIGNED32, copy[WORDS] ALIGNED32;

static unsigned differences(uint32_t address) {
    unsigned count = 0;
    for (unsigned i = 0; i < WORDS; i++) {
        count += REG32(address + 4 * i) != source[i];
    }
    return count;
}

static void clear_copy(void) {
    memset(copy, 0, BYTES);
    cache_purge(copy, BYTES);
}

static void check_channel_2(void) {
    SB_LMMODE0 = 0;
    SB_LMMODE1 = 1;
    dma_start(TA_TEXTURE_PATH0 + PLACE, source, BYTES);
    CHECK_EQUAL(SB_C2DST, 1);
    CHECK_EQUAL(SB_ISTNRM & IST_CH2_DMA, 0);
    CHECK(holly_wait_us(IST_CH2_DMA, 100));
    CHECK_EQUAL(SB_C2DST, 0);
    CHECK_EQUAL(SB_C2DLEN, 0);
    CHECK_EQUAL(SB_C2DSTAT, TA_TEXTURE_PATH0 + PLACE + BYTES);
    CHECK_EQUAL(DMATCR(2), 0);
    CHECK_EQUAL(SAR(2), PHYSICAL(source) + BYTES);
    CHECK(CHCR(2) & CHCR_TE);
    CHECK_EQUAL(differences(VRAM64 + PLACE), 0);
    /* The 64-bit view takes its words from the two banks by turns. */
    CHECK_EQUAL(REG32(VRAM32 + PLACE / 2 + 4), source[2]);
    CHECK_EQUAL(REG32(VRAM32 + 0x400000 + PLACE / 2), source[1]);

    dma_start(TA_TEXTURE_PATH1 + PLACE, source, BYTES);
    CHECK(holly_wait_us(IST_CH2_DMA, 100));
    CHECK_EQUAL(differences(VRAM32 + PLACE), 0);
}

static void check_pvr_dma(void) {
    SB_PDAPRO = 0x6702007f;
    SB_PDSTAP = PHYSICAL(VRAM64) + PLACE + BYTES;
    SB_PDSTAR = PHYSICAL(source);
    SB_PDLEN = BYTES;
    SB_PDDIR = 0;
    SB_PDST = 1;
    CHECK_EQUAL(SB_PDST, 0); /* not enabled */
    SB_PDEN = 1;
    SB_PDST = 1;
    CHECK_EQUAL(SB_PDST, 1);
    CHECK(holly_wait_us(IST_PVR_DMA, 1000));
    CHECK_EQUAL(differences(VRAM64 + PLACE + BYTES), 0);

    /* Back again, when the vertical blank ends. */
    clear_copy();
    video_wait();
    SB_PDSTAR = PHYSICAL(copy);
    SB_PDDIR = 1;
    SB_PDTSEL = 1;
    SB_PDTNRM = IST_VBLANK_OUT;
    CHECK(!holly_wait_us(IST_PVR_DMA, 100));
    CHECK(holly_wait_us(IST_PVR_DMA, 2000));
    SB_PDEN = 0;
    CHECK_EQUAL(differences((uint32_t)copy), 0);
}

static void run_g2(void *ram, bool to_ram) {
    SB_G2APRO = 0x4659007f;
    SB_ADSTAG = PHYSICAL(SOUND_RAM) + 0x40000;
    SB_ADSTAR = PHYSICAL(ram);
    SB_ADLEN = 0x80000000 | BYTES;
    SB_ADDIR = to_ram;
    SB_ADTSEL = 0;
    SB_ADEN = 1;
    SB_ADST = 1;
    CHECK_EQUAL(SB_ADST, 1);
    CHECK(holly_wait_us(IST_AICA_DMA, 1000));
    CHECK_EQUAL(SB_ADST, 0);
    CHECK_EQUAL(SB_ADEN, 0);
}

static void check_g2_dma(void) {
    run_g2(source, false);
    CHECK_EQUAL(differences(SOUND_RAM + 0x40000), 0);
    clear_copy();
    run_g2(copy, true);
    CHECK_EQUAL(differences((uint32_t)copy), 0);
}

/* Five blocks: a bar at rows 0 to 8 that covers the earlier ones from x on. */
static void make_bar(uint32_t *block, unsigned x, uint32_t color, uint32_t next) {
    const uint32_t header[8] = {PCW_POLYGON, ISP_ALWAYS, TSP_OPAQUE, 0, 0, 0, 5, next};
    memcpy(block, header, sizeof header);
    for (unsigned corner = 0; corner < 4; corner++) {
        uint32_t *vertex = block + 8 * (1 + corner);
        vertex[0] = PCW_VERTEX | (corner == 3 ? PCW_END_OF_STRIP : 0);
        vertex[1] = float_bits(corner & 1 ? 64 : (float)x);
        vertex[2] = float_bits(corner & 2 ? 8 : 0);
        vertex[3] = float_bits(1);
        vertex[6] = color;
    }
}

/* The bars lie in memory in another order than their links give. */
static void check_sort_dma(bool wide) {
    enum { RED = 20, GREEN = 4, BLUE = 12 }; /* in blocks */
    unsigned scale = wide ? 32 : 1;
    uint32_t mark = wide ? 0x400 : 0x40; /* tells the two runs apart */
    memset(copy, 0, BYTES);
    make_bar(copy + 8 * RED, 0, 0xffff0000 + mark, GREEN * scale);
    make_bar(copy + 8 * GREEN, 8, 0xff00ff00, END_OF_LIST);
    make_bar(copy + 8 * BLUE, 16, 0xff0000ff, END_OF_DMA);
    const uint32_t starts[] = {RED * scale, END_OF_LIST, BLUE * scale};
    for (unsigned i = 0; i < COUNT(starts); i++) {
        memcpy((char *)copy + (wide ? 4 : 2) * i, &starts[i], wide ? 4 : 2);
    }
    cache_purge(copy, BYTES);

    scene_begin();
    SB_SDSTAW = SB_SDBAAW = PHYSICAL(copy);
    SB_SDWLT = wide;
    SB_SDLAS = !wide;
    SB_SDST = 1;
    CHECK_EQUAL(SB_SDST, 1);
    CHECK(holly_wait_us(IST_SORT_DMA, 1000));
    CHECK_EQUAL(SB_SDST, 0);
    ta_end_list();
    scene_finish(0xff000000);
    CHECK_EQUAL(video_get(4, 4) & 0xffffff, 0xff0000 + mark);
    CHECK_EQUAL(video_get(12, 4) & 0xffffff, 0x00ff00);
    CHECK_EQUAL(video_get(20, 4) & 0xffffff, 0x0000ff);
}

static void check_channel_2_to_ta(void) {
    memset(copy, 0, BYTES);
    make_bar(copy, 0, 0xff123456, 0);
    cache_purge(copy, BYTES);
    scene_begin();
    dma_start(TA_FIFO, copy, 6 * 32);
    CHECK(holly_wait_us(IST_CH2_DMA, 100));
    CHECK_EQUAL(SB_C2DSTAT, TA_FIFO);
    scene_finish(0xff000000);
    CHECK_EQUAL(video_get(4, 4) & 0xffffff, 0x123456);
    CHECK_EQUAL(video_get(4, 12) & 0xffffff, 0);
}

int main(void) {
    for (unsigned i = 0; i < WORDS; i++) {
        source[i] = (i + 1) * 0x9e3779b1;
    }
    cache_purge(source, BYTES);
    video_init(VIDEO_VGA_LOW, PIXEL_0888);
    scene_init(1 << LIST_OPAQUE);
    check_channel_2();
    check_pvr_dma();
    check_g2_dma();
    check_sort_dma(false);
    check_sort_dma(true);
    check_channel_2_to_ta();
    return check_summary();
}
