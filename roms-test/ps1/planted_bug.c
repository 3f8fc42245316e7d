/* Six gems should circle a pillar, each in its own colour. This program has one bug on purpose,
 * which docs/debugging.md hunts down. */
#include "runtime/graphics.h"
#include "runtime/gte.h"

enum { GEMS = 6, GEM_SIZE = 32, TEXTURE_X = 320, PALETTE_X = 320, PALETTE_Y = 240 };
enum { SLOT_SKY = OT_SLOTS - 1, SLOT_PILLAR = OT_SLOTS / 2 };

static int distance(int a, int b) {
    return a > b ? a - b : b - a;
}

/* A diamond with four facets, at four bits a texel. Index 0 is transparent. */
static void upload_texture(void) {
    static uint32_t texels[GEM_SIZE][GEM_SIZE / 8];
    for (int y = 0; y < GEM_SIZE; y++) {
        for (int x = 0; x < GEM_SIZE; x++) {
            int reach = (distance(2 * x, GEM_SIZE - 1) + distance(2 * y, GEM_SIZE - 1)) / 2;
            int facet = 12 - 3 * (x >= GEM_SIZE / 2) - 5 * (y >= GEM_SIZE / 2);
            uint32_t index = reach > GEM_SIZE / 2 ? 0 : reach < 8 ? 15 - y / 8 : facet;
            texels[y][x / 8] |= index << 4 * (x % 8);
        }
    }
    vram_upload(TEXTURE_X, 0, GEM_SIZE / 4, GEM_SIZE, texels);
}

/* Colours count from 1, by their red, green and blue bits. Each has a row of VRAM. */
static void upload_palettes(void) {
    for (int color = 1; color <= GEMS; color++) {
        static uint16_t palette[16] __attribute__((aligned(4)));
        for (int i = 1; i < 16; i++) {
            palette[i] = RGB15(color & 1 ? 2 * i : i / 2, color & 2 ? 2 * i : i / 2,
                               color & 4 ? 2 * i : i / 2);
        }
        vram_upload(PALETTE_X, PALETTE_Y + color, 16, 1, palette);
    }
}

static void draw_scenery(void) {
    const uint32_t dusk = RGB(20, 24, 64), glow = RGB(150, 90, 110);
    const uint32_t lit = RGB(200, 200, 210), shade = RGB(70, 70, 90);
    SORT(SLOT_SKY, GP0_QUAD | GP0_SHADED | dusk, XY(0, 0), dusk, XY(320, 0), glow, XY(0, 240), glow,
         XY(320, 240));
    SORT(SLOT_PILLAR, GP0_QUAD | GP0_SHADED | lit, XY(148, 30), shade, XY(172, 30), lit,
         XY(144, 240), shade, XY(176, 240));
}

static void draw_gem(int gem, int angle) {
    const int x = 144 + 110 * cosine(angle) / ONE, y = 104 + 50 * sine(angle) / ONE;
    const int slot = SLOT_PILLAR - sine(angle) / 16;
    const uint32_t clut = CLUT(PALETTE_X, PALETTE_Y + gem);
    SORT(slot, GP0_RECTANGLE | GP0_TEXTURED | RGB(128, 128, 128), XY(x, y), clut, XY(32, 32));
}

int main(void) {
    graphics_init();
    upload_texture();
    upload_palettes();
    SEND(GP0_DRAW_MODE | TEXTURE_PAGE(TEXTURE_X, 0, DEPTH_4_BITS) >> 16);
    for (int frame = 0;; frame++) {
        draw_scenery();
        for (int gem = 0; gem < GEMS; gem++) {
            draw_gem(gem, gem * ONE / GEMS + frame * 8);
        }
        graphics_present();
    }
}
