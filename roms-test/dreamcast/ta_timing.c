/* The TA scenes that fpgadc/dreamcast-tests timed on a console (ta-perf), under its names for them.
 * A time runs from the first block, or the DMA's set-up, to the end-of-list interrupt with the
 * display off, in CPU cycles. The grid has 40x15 tiles, and bins of 16 words for all five lists. */
#include "measured.h"

enum { GRID_WIDTH = 1280, GRID_HEIGHT = 480, MAX_BLOCKS = 4100, TEXTURE_BLOCKS = 4096 };
enum { FIFO_EMPTY = 8 };

static uint32_t stream[8 * MAX_BLOCKS] ALIGNED32;
static uint32_t *end;

static void put(uint32_t pcw, float a, float b, float c, float d, float e, float f, float g) {
    const float values[] = {a, b, c, d, e, f, g};
    *end++ = pcw;
    for (unsigned i = 0; i < COUNT(values); i++) {
        *end++ = float_bits(values[i]);
    }
}

static void put_header(uint32_t pcw) {
    put(pcw, 0, 0, 0, 0, 0, 0, 0);
    end[-7] = ISP_GREATER;
    end[-6] = TSP_OPAQUE;
}

static void begin(uint32_t pcw) {
    end = stream;
    put_header(pcw);
}

static uint32_t polygon(unsigned strip_length) {
    return PCW_POLYGON | PCW_GOURAUD | PCW_STRIP_LENGTH(strip_length);
}

/* A strip that zigzags to the right, between `top` and `bottom`. */
static void put_strip(unsigned vertices, float left, float step, float top, float bottom) {
    for (unsigned i = 0; i < vertices; i++) {
        put(PCW_VERTEX | (i == vertices - 1 ? PCW_END_OF_STRIP : 0), left + (float)(i >> 1) * step,
            i & 1 ? bottom : top, 1, 0.25f, 0.5f, 1, 1);
    }
}

static void build_triangles(uint32_t flags, unsigned count, float left, bool header_each) {
    begin(polygon(0) | flags);
    for (unsigned i = 0; i < count; i++) {
        if (header_each && i) {
            put_header(polygon(0) | flags);
        }
        put_strip(3, left, 16, 40, 56);
    }
}

static void build_strips(unsigned strip_length, unsigned count, unsigned vertices, float width,
                         float height) {
    begin(polygon(strip_length));
    for (unsigned i = 0; i < count; i++) {
        put_strip(vertices, 0.5f, (width - 1) / (float)((vertices - 1) >> 1), 0.5f, height - 0.5f);
    }
}

static void build_sprites(unsigned count) {
    begin(PCW_SPRITE);
    for (unsigned i = 0; i < count; i++) {
        put(PCW_VERTEX | PCW_END_OF_STRIP, 40, 40, 1, 56, 40, 1, 56);
        put(float_bits(56), 1, 40, 56, 0, 0, 0, 0);
    }
}

static void send(uint32_t address, size_t size, bool by_dma) {
    if (!by_dma) {
        sq_copy(address, stream, size);
        return;
    }
    dma_start(address, stream, size);
    while (SB_C2DST) {
    }
}

/* Like the original, these report a later run, which finds the code in the cache. */
static int time_list(bool by_dma) {
    put(PCW_END_OF_LIST, 0, 0, 0, 0, 0, 0, 0);
    size_t size = 4 * (size_t)(end - stream);
    cache_purge(stream, size);
    int cycles = 0;
    for (int run = 0; run < 2; run++) {
        scene_begin();
        timer_wait_us(100);
        uint32_t start = timer_ticks();
        send(TA_FIFO, size, by_dma);
        while (!(SB_ISTNRM & IST_OPAQUE)) {
        }
        cycles = cycles_since(start);
    }
    return cycles;
}

static int time_texture(bool by_dma) {
    int cycles = 0;
    for (int run = 0; run < 2; run++) {
        uint32_t start = timer_ticks();
        send(TA_TEXTURE_PATH0 + TEXTURE_MEMORY, 32 * TEXTURE_BLOCKS, by_dma);
        while (SB_TFREM != FIFO_EMPTY) {
        }
        cycles = cycles_since(start);
    }
    return cycles;
}

static void compare_triangles(const char *scene, uint32_t flags, unsigned count, int measured) {
    build_triangles(flags, count, 40, false);
    compare(scene, measured, time_list(true));
}

int main(void) {
    FB_R_CTRL &= ~1u;
    video = (Video){GRID_WIDTH, GRID_HEIGHT, 2 * GRID_WIDTH, PIXEL_565};
    scene_init(ALL_LISTS);

    begin(polygon(0));
    compare("eol_rows", 2164, time_list(false));
    compare_triangles("dma_tri_packed_64", 0, 64, 5438);
    compare_triangles("dma_tri_packed_256", 0, 256, 14144);
    compare_triangles("dma_tri_packed_1024", 0, 1024, 48848);
    compare_triangles("dma_tri_tex", PCW_TEXTURE, 1024, 61700);
    compare_triangles("dma_tri_texoffs", PCW_TEXTURE | PCW_OFFSET, 1024, 68246);
    build_triangles(0, 1024, 40, true);
    compare("dma_tri_hdr", 66064, time_list(true));
    build_triangles(0, 1024, -100, false);
    compare("dma_culled_off", 47594, time_list(true));
    build_strips(3, 64, 32, 32, 32);
    compare("dma_strip_len6", 34898, time_list(true));
    build_strips(1, 1024, 4, 32, 32);
    compare("dma_quad_1", 60700, time_list(true));
    build_sprites(1024);
    compare("dma_sprite", 64016, time_list(true));
    build_strips(1, 32, 4, GRID_WIDTH, GRID_HEIGHT);
    compare("dma_quad_full", 68274, time_list(true));
    build_strips(0, 32, 3, GRID_WIDTH, GRID_HEIGHT);
    compare("dma_tri_full", 81476, time_list(true));
    build_triangles(0, 1024, 40, false);
    compare("tri_packed", 163430, time_list(false));
    compare("dma_tex", 44887, time_texture(true));
    compare("sq_tex", 215171, time_texture(false));
    return check_summary();
}
