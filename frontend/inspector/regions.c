#include "frontend/inspector/regions.h"

#include "frontend/inspector/panels.h"

enum { PAGE_TEXELS = 256, VRAM_WORD_BITS = 16, ABSENT = -1 };

static int number(const ts_draw *draw, const char *name) {
    const ts_state *state = ts_draw_state(draw, name);
    return state ? (int)state->number : ABSENT;
}

static int texel_bits(const ts_draw *draw) {
    const ts_state *state = ts_draw_state(draw, "texture");
    const char *depth = state && state->text ? state->text : "";
    return strcmp(depth, "4bit") == 0 ? 4 : strcmp(depth, "8bit") == 0 ? 8 : VRAM_WORD_BITS;
}

size_t find_vram_regions(const ts_draw *draw, vram_region regions[MAX_VRAM_REGIONS]) {
    const int bits = texel_bits(draw);
    const int left = number(draw, "area_left");
    const int top = number(draw, "area_top");
    const int width = number(draw, "width");
    const int height = number(draw, "height");
    const vram_region possible[MAX_VRAM_REGIONS] = {
        {"drawing area",
         COLOR_SELECTION,
         {left, top, number(draw, "area_right") + 1 - left, number(draw, "area_bottom") + 1 - top}},
        {"texture page",
         COLOR_GOOD,
         {number(draw, "texture_page_x"), number(draw, "texture_page_y"),
          PAGE_TEXELS * bits / VRAM_WORD_BITS, PAGE_TEXELS}},
        {"CLUT", COLOR_ERROR, {number(draw, "clut_x"), number(draw, "clut_y"), 1 << bits, 1}},
        {"destination", COLOR_SELECTION, {number(draw, "x"), number(draw, "y"), width, height}},
        {"source", COLOR_GOOD, {number(draw, "source_x"), number(draw, "source_y"), width, height}},
    };
    size_t count = 0;
    for (size_t i = 0; i < MAX_VRAM_REGIONS; i++) {
        if (possible[i].area.x != ABSENT) {
            regions[count++] = possible[i];
        }
    }
    return count;
}
