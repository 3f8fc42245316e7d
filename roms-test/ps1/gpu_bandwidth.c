/* Times the 14 operations of gpu/bandwidth in JaCzekanski/ps1-tests: each runs 400 times on a
 * 320x240 area, and timer 1 counts the scanlines. A row is printed as NAME: LINES. */
#include "runtime/graphics.h"

enum { REPEATS = 400, WIDTH = 320, HEIGHT = 240, SLICE_WORDS = 16 };

static uint32_t image[WIDTH * HEIGHT / 2];

static void download(uint32_t unused) {
    (void)unused;
    SEND(GP0_DOWNLOAD, XY(0, 0), XY(WIDTH, HEIGHT));
    GP1 = GP1_DMA_FROM_GPU;
    dma_start(DMA_GPU, image, XY(SLICE_WORDS, COUNT(image) / SLICE_WORDS), CHCR_SLICE);
    dma_wait(DMA_GPU);
}

static void upload(uint32_t unused) {
    (void)unused;
    vram_upload(0, 0, WIDTH, HEIGHT, image);
}

static void copy(uint32_t unused) {
    (void)unused;
    SEND(GP0_COPY, XY(0, 0), XY(WIDTH, 0), XY(WIDTH, HEIGHT));
}

static void rectangle(uint32_t command) {
    SEND(command | RGB(200, 100, 50), XY(0, 0), XY(WIDTH, HEIGHT));
}

/* It has a 4-bit texture. */
static void sprite(uint32_t flags) {
    SEND(GP0_RECTANGLE | GP0_TEXTURED | flags | RGB(200, 100, 50), XY(0, 0), CLUT(768, 256),
         XY(WIDTH, HEIGHT));
}

static void quad_at(int x, uint32_t flags) {
    SEND(GP0_QUAD | flags | RGB(200, 100, 50), XY(x, 0), XY(x + WIDTH, 0), XY(x, HEIGHT),
         XY(x + WIDTH, HEIGHT));
}

static void quad(uint32_t flags) {
    quad_at(0, flags);
}

static void quad_off_screen(uint32_t by) {
    quad_at(-(int)by, 0);
}

static void textured_quad(uint32_t flags) {
    SEND(GP0_QUAD | GP0_TEXTURED | GP0_RAW | flags, XY(0, 0), UV(0, 0), XY(WIDTH, 0),
         UV(255, 0) | TEXTURE_PAGE(512, 256, DEPTH_15_BITS), XY(0, HEIGHT), UV(0, 255),
         XY(WIDTH, HEIGHT), UV(255, 255));
}

static const struct {
    const char *name;
    void (*run)(uint32_t argument);
    uint32_t argument;
} rows[] = {
    {"vramToCpu", download, 0},
    {"cpuToVram", upload, 0},
    {"vramToVram", copy, 0},
    {"FillScreen GP0(2)", rectangle, GP0_FILL},
    {"Rectangle", rectangle, GP0_RECTANGLE},
    {"Rectangle (semitransparent)", rectangle, GP0_RECTANGLE | GP0_BLENDED},
    {"Rectangle textured", sprite, 0},
    {"Rectangle textured (semi)", sprite, GP0_BLENDED},
    {"Polygon quad", quad, 0},
    {"Polygon quad (semi)", quad, GP0_BLENDED},
    {"Polygon quad textured", textured_quad, 0},
    {"Polygon quad textured (semi)", textured_quad, GP0_BLENDED},
    {"Polygon quad (1/4 off screen)", quad_off_screen, WIDTH / 4},
    {"Polygon quad (1/2 off screen)", quad_off_screen, WIDTH / 2},
};

int main(void) {
    graphics_init();
    gpu_draw_to(0, 0, 1024, 512);
    SEND(GP0_DRAW_MODE | DRAW_MODE_TO_DISPLAY | TEXTURE_PAGE(640, 0, DEPTH_4_BITS) >> 16);
    for (size_t row = 0; row < COUNT(rows); row++) {
        gpu_wait();
        TIMER_MODE(1) = TIMER_VIDEO_CLOCK;
        for (int i = 0; i < REPEATS; i++) {
            rows[row].run(rows[row].argument);
        }
        print("%s: %u\n", rows[row].name, TIMER_VALUE(1));
    }
    return 0;
}
