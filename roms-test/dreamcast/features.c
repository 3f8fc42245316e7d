/* A gallery of the PowerVR2's features, one page for each, shown for ten frames in turn and then
 * again from the first. The pages are for the eye and for comparing with other renderers;
 * tests/pvr2 has the exact pixels. */
#include "runtime/scene.h"

#define PCW_VOLUME (1u << 6)
#define PCW_FLOAT_COLOR (1u << 4)
#define PCW_INTENSITY (2u << 4)
#define PCW_CLIP_INSIDE (2u << 16)
#define PCW_CLIP_OUTSIDE (3u << 16)
#define ISP_INSIDE_LAST (1u << 29)
#define ISP_DCALC (1u << 20)
#define TSP_FACTORS(src, dst) ((uint32_t)(src) << 29 | (dst) << 26 | TSP_NO_FOG | TSP_USE_ALPHA)
#define TSP_FOG(mode) (1u << 29 | (mode) << 22)
#define TSP_SRC_SELECT (1u << 25)
#define TSP_DST_SELECT (1u << 24)
#define TSP_COLOR_CLAMP (1u << 21)
#define TSP_FLIP_UV (3u << 17)
#define TSP_FILTER(mode) ((mode) << 13)
#define TSP_SHADING(mode) ((mode) << 6)
#define TCW_VQ (1u << 30)
#define TCW_BUMP (4u << 27)
#define TCW_PALETTE_4 (5u << 27)
#define TCW_PALETTE_8 (6u << 27)
#define TCW_STRIDE (1u << 25)
#define REGION_PRESORT (1u << 29)

#define SIZE 64
#define TSP_TEXTURE (TSP_MODULATE | TSP_SIZE(SIZE, SIZE))
#define WHITE 0xffffffffu

enum { PAGE_FRAMES = 10, BLEND_ZERO = 0, BLEND_ONE = 1, CHEAP_SHADOW = 0x100 };

static uint32_t rings, bumps, levels;
static unsigned open_list, sent_lists;

/* As 4444: rings of alpha over two ramps. Read in any other format it is still a pattern. */
static uint16_t ring_texel(unsigned u, unsigned v) {
    int x = (int)u - SIZE / 2, y = (int)v - SIZE / 2;
    return (x * x + y * y) / 24 % 16 << 12 | u / 4 << 8 | v / 4 << 4 | ((u ^ v) & 8 ? 12 : 3);
}

static uint16_t bump_texel(unsigned u, unsigned v) {
    return (v * 4) << 8 | u * 4;
}

static void make_textures(void) {
    static const uint16_t level_colors[] = {0xffff, 0xf81f, 0x07ff, 0xffe0, 0x001f, 0x07e0, 0xf800};
    rings = TCW_ADDRESS(texture_make(SIZE, ring_texel));
    bumps = TCW_ADDRESS(texture_make(SIZE, bump_texel));
    uint32_t at = texture_allocate(SIZE * SIZE * 3);
    levels = TCW_ADDRESS(at) | TCW_565 | TCW_MIPMAPPED;
    at += 6;
    for (unsigned level = 0; level < COUNT(level_colors); level++) {
        for (unsigned i = 0; i < 1u << 2 * level; i++, at += 2) {
            REG16(VRAM64 + at) = (i << 2 >> 2 * level) == 1 ? 0 : level_colors[level];
        }
    }
    for (unsigned i = 0; i < 256; i++) {
        PALETTE_RAM(i) = 0xff000000 | i << 16 | (i * 16 & 255) << 8 | (255 - i);
    }
    for (unsigned i = 0; i < 128; i++) {
        FOG_TABLE(i) = (255 - 2 * i) << 8 | (i < 127 ? 253 - 2 * i : 0);
    }
    PAL_RAM_CTRL = 3;
    TEXT_CONTROL = 1;
    FOG_DENSITY = 0xff07;
    FOG_COL_RAM = 0xc0c0e0;
    FOG_COL_VERT = 0x40e040;
    FOG_CLAMP_MAX = 0xffa0a0a0;
    FOG_CLAMP_MIN = 0x00404040;
    PT_ALPHA_REF = 0x80;
}

static uint32_t in_list(unsigned list) {
    if (sent_lists && list != open_list) {
        ta_end_list();
    }
    open_list = list;
    sent_lists |= 1u << list;
    return PCW_LIST(list) | PCW_STRIP_LENGTH(3);
}

static void header(unsigned list, uint32_t pcw, uint32_t tsp, uint32_t tcw) {
    ta_polygon(in_list(list) | pcw, ISP_GREATER_EQUAL, tsp, tcw);
}

/* One of four by three cells, with `repeats` of the texture each way. */
static void cell(int index, float repeats, uint32_t color, uint32_t offset) {
    for (int i = 0; i < 4; i++) {
        ta_block(PCW_VERTEX | (i == 3 ? PCW_END_OF_STRIP : 0),
                 float_bits(index % 4 * 160 + (i & 1 ? 150 : 10)),
                 float_bits((index >> 2) * 160 + (i & 2 ? 150 : 10)), float_bits(1),
                 float_bits(0.5f + (i & 1 ? 0.5f : -0.5f) * repeats),
                 float_bits(0.5f + (i & 2 ? 0.5f : -0.5f) * repeats), color, offset);
    }
}

/* A floor that runs into the distance; the far end has the offset colour's alpha. */
static void road(float left, float width) {
    for (int i = 0; i < 4; i++) {
        ta_block(PCW_VERTEX | (i == 3 ? PCW_END_OF_STRIP : 0),
                 float_bits(left + width * (i & 2 ? i & 1 : 0.48f + 0.04f * (i & 1))),
                 float_bits(i & 2 ? 470 : 20), float_bits(i & 2 ? 1 : 0.04f), float_bits(i & 1),
                 float_bits(i & 2 ? 0 : 12), WHITE, i & 2 ? 0 : 0xff000000);
    }
}

static void formats(void) {
    static const uint32_t kinds[] = {TCW_1555, TCW_565, TCW_4444, TCW_YUV};
    for (int i = 0; i < 12; i++) {
        header(LIST_OPAQUE, PCW_TEXTURE, TSP_OPAQUE | TSP_TEXTURE,
               rings | kinds[i % 4] | (i >= 4 ? TCW_NOT_TWIDDLED : 0) | (i >= 8 ? TCW_STRIDE : 0));
        cell(i, 1, WHITE, 0);
    }
}

static void palettes_and_vq(void) {
    static const uint32_t kinds[] = {TCW_PALETTE_4, TCW_PALETTE_4 | 9 << 21, TCW_PALETTE_8,
                                     TCW_4444 | TCW_VQ};
    for (int i = 0; i < 8; i++) {
        header(LIST_OPAQUE, PCW_TEXTURE, TSP_OPAQUE | TSP_TEXTURE | TSP_FILTER(i / 4),
               rings | kinds[i % 4]);
        cell(i, 1, WHITE, 0);
    }
}

static void wrapping(void) {
    static const uint32_t modes[] = {0, TSP_FLIP_UV, TSP_CLAMP_UV, 1 << 18 | 1 << 15};
    for (int i = 0; i < 8; i++) {
        header(LIST_OPAQUE, PCW_TEXTURE,
               TSP_OPAQUE | TSP_TEXTURE | modes[i % 4] | TSP_FILTER(i / 4), rings | TCW_4444);
        cell(i, 2.2f, WHITE, 0);
    }
}

static void mipmaps(void) {
    for (int filter = 0; filter < 2; filter++) {
        ta_polygon(in_list(LIST_OPAQUE) | PCW_TEXTURE, ISP_GREATER_EQUAL | ISP_DCALC,
                   TSP_OPAQUE | TSP_FILTER(filter) | TSP_TEXTURE | TSP_MIPMAP_D1, levels);
        road(320 * filter, 320);
    }
}

static void trilinear(void) {
    for (int pass = 0; pass < 2; pass++) {
        ta_polygon(in_list(LIST_TRANSLUCENT) | PCW_TEXTURE, ISP_GREATER_EQUAL | ISP_DCALC,
                   TSP_FACTORS(BLEND_ONE, pass) | TSP_FILTER(2 + pass) | TSP_TEXTURE |
                       TSP_MIPMAP_D1,
                   levels);
        road(0, 640);
    }
}

static void shading(void) {
    for (int i = 0; i < 12; i++) {
        header(LIST_TRANSLUCENT, PCW_TEXTURE | PCW_GOURAUD | (i >= 4 ? PCW_OFFSET : 0),
               TSP_BLEND | TSP_SIZE(SIZE, SIZE) | TSP_SHADING(i % 4) |
                   (i >= 8 ? TSP_COLOR_CLAMP : 0),
               rings | TCW_4444);
        cell(i, 1, 0xc0ffc060, 0x008080);
    }
}

static void bump_maps(void) {
    for (int i = 0; i < 12; i++) {
        header(LIST_TRANSLUCENT, PCW_TEXTURE | PCW_OFFSET, TSP_BLEND | TSP_SIZE(SIZE, SIZE),
               bumps | TCW_BUMP);
        cell(i, 1, WHITE, 0x30609000 | i * 21);
    }
}

static void fog(void) {
    for (int mode = 0; mode < 4; mode++) {
        header(LIST_OPAQUE, PCW_TEXTURE | PCW_OFFSET | PCW_GOURAUD, TSP_FOG(mode) | TSP_TEXTURE,
               rings | TCW_4444);
        road(160 * mode, 160);
    }
}

static void blending(void) {
    header(LIST_OPAQUE, PCW_TEXTURE, TSP_OPAQUE | TSP_TEXTURE | TSP_BILINEAR, rings | TCW_4444);
    ta_rectangle(0, 0, 640, 480, 0.5f, WHITE);
    for (int i = 0; i < 64; i++) {
        header(LIST_TRANSLUCENT, 0, TSP_FACTORS(i / 8, i % 8), 0);
        ta_rectangle(i % 8 * 80 + 8, (i >> 3) * 60 + 8, 64, 44, 1, 0x60e08020);
    }
}

static void secondary_buffer(void) {
    static const uint32_t passes[] = {TSP_FACTORS(BLEND_ONE, BLEND_ZERO) | TSP_DST_SELECT,
                                      TSP_FACTORS(BLEND_ONE, BLEND_ONE) | TSP_DST_SELECT,
                                      TSP_BLEND | TSP_SRC_SELECT};
    for (int i = 0; i < 3; i++) {
        header(LIST_TRANSLUCENT, PCW_TEXTURE, passes[i] | TSP_TEXTURE, rings | TCW_4444);
        cell(5, 1 + i, i ? 0xff404040 : WHITE, 0);
    }
}

static void crossing_panes(unsigned list) {
    static const uint32_t tints[] = {0xffff6060, 0xff60ff60, 0xff6060ff};
    header(list, PCW_TEXTURE, TSP_BLEND | TSP_TEXTURE, rings | TCW_4444);
    for (int pane = 0; pane < 3; pane++) {
        for (int i = 0; i < 4; i++) {
            ta_vertex_uv(40 + 60 * pane + (i & 1) * 440, 30 + 50 * pane + (i >> 1) * 320,
                         1 + (i & 1 ? 0.2f : -0.2f) * (pane - 1), i & 1, i >> 1, tints[pane],
                         i == 3);
        }
    }
}

static void sorted(void) {
    crossing_panes(LIST_TRANSLUCENT);
}

static void presorted(void) {
    for (unsigned tile = 0; tile < 300; tile++) {
        REG32(VRAM32 + REGION_ARRAY + 24 * tile) |= REGION_PRESORT;
    }
    crossing_panes(LIST_TRANSLUCENT);
}

static void punch_through(void) {
    crossing_panes(LIST_PUNCH_THROUGH);
}

/* A triangular prism, seen from one end. */
static void prism(unsigned list) {
    for (int face = 0; face < 2; face++) {
        uint32_t z = float_bits(face ? 0.8f : 0.15f);
        ta_polygon(in_list(list) | (face ? PCW_VOLUME : 0), face ? ISP_INSIDE_LAST : 0, 0, 0);
        ta_block(PCW_VERTEX | PCW_END_OF_STRIP, float_bits(320), float_bits(10), z, float_bits(600),
                 float_bits(450), z, float_bits(90));
        ta_block(float_bits(300), z, 0, 0, 0, 0, 0, 0);
    }
}

static void cheap_shadow(void) {
    FPU_SHAD_SCALE = CHEAP_SHADOW | 0x60;
    header(LIST_OPAQUE, PCW_TEXTURE | PCW_SHADOW, TSP_OPAQUE | TSP_TEXTURE, rings | TCW_4444);
    road(0, 640);
    prism(LIST_OPAQUE_MODIFIER);
}

static void two_volumes(void) {
    FPU_SHAD_SCALE = 0;
    for (unsigned list = LIST_OPAQUE; list <= LIST_TRANSLUCENT; list += 2) {
        uint32_t tsp = list ? TSP_BLEND : TSP_OPAQUE;
        ta_block(PCW_POLYGON | in_list(list) | PCW_SHADOW | PCW_VOLUME, ISP_GREATER_EQUAL, tsp, 0,
                 tsp, 0, 0, 0);
        for (int i = 0; i < 4; i++) {
            ta_block(PCW_VERTEX | (i == 3 ? PCW_END_OF_STRIP : 0), float_bits(i & 1 ? 620 : 20),
                     float_bits(40 + list * 70 + (i >> 1) * 250), float_bits(0.3f + 0.1f * list),
                     list ? 0x80ff4040 : 0xff4040ff, list ? 0x80ffff40 : 0xff40ff40, 0, 0);
        }
        prism(list + 1);
    }
}

static void vertex_types_and_clips(void) {
    const uint32_t one = float_bits(1), half = float_bits(0.5f);
    ta_block(PCW_TILE_CLIP, 0, 0, 0, 4, 3, 13, 8);
    header(LIST_OPAQUE, PCW_GOURAUD | PCW_FLOAT_COLOR | PCW_CLIP_INSIDE, TSP_OPAQUE, 0);
    for (int i = 0; i < 3; i++) {
        ta_block(PCW_VERTEX | (i == 2 ? PCW_END_OF_STRIP : 0), float_bits(40 + 280 * i),
                 float_bits(i == 1 ? 10 : 400), one, one, i == 0 ? one : 0, i == 1 ? one : 0, half);
    }
    ta_block(PCW_POLYGON | PCW_GOURAUD | PCW_INTENSITY | PCW_CLIP_OUTSIDE, ISP_GREATER_EQUAL,
             TSP_OPAQUE, 0, one, one, half, 0);
    for (int i = 0; i < 12; i++) {
        ta_block(PCW_VERTEX | (i == 11 ? PCW_END_OF_STRIP : 0), float_bits(20 + 55 * i),
                 float_bits(i & 1 ? 60 : 330), half, 0, 0, float_bits(i / 11.0f), 0);
    }
    ta_block(PCW_SPRITE | PCW_TEXTURE | PCW_UV16, ISP_ALWAYS, TSP_OPAQUE | TSP_TEXTURE,
             rings | TCW_4444, WHITE, 0, 0, 0);
    ta_block(PCW_VERTEX | PCW_END_OF_STRIP, float_bits(260), float_bits(340), one, float_bits(370),
             float_bits(320), one, float_bits(390));
    ta_block(float_bits(430), one, float_bits(280), float_bits(450), 0, 0, one, one | one >> 16);
}

/* Each square's compare mode meets a ramp that is nearer on the right. */
static void depth_and_culling(void) {
    for (int i = 0; i < 12; i++) {
        float x = i % 4 * 160, y = (i >> 2) * 160;
        ta_polygon(in_list(LIST_OPAQUE), ISP_ALWAYS, TSP_OPAQUE, 0);
        for (int corner = 0; corner < 4; corner++) {
            ta_vertex(x + (corner & 1) * 156, y + (corner >> 1) * 156, corner & 1 ? 1.5f : 0.5f,
                      0xff305080, corner == 3);
        }
        ta_polygon(in_list(LIST_OPAQUE), i < 8 ? (uint32_t)i << 29 : ISP_ALWAYS | (i - 8) << 27,
                   TSP_OPAQUE, 0);
        cell(i, 1, 0xfff0c040, 0);
    }
}

int main(void) {
    static void (*const pages[])(void) = {formats,
                                          palettes_and_vq,
                                          wrapping,
                                          mipmaps,
                                          shading,
                                          bump_maps,
                                          fog,
                                          blending,
                                          secondary_buffer,
                                          sorted,
                                          presorted,
                                          punch_through,
                                          cheap_shadow,
                                          two_volumes,
                                          vertex_types_and_clips,
                                          depth_and_culling,
                                          trilinear};
    video_init(VIDEO_VGA, PIXEL_565);
    make_textures();
    for (unsigned page = 0;; page = (page + 1) % COUNT(pages)) {
        scene_init(ALL_LISTS);
        scene_begin();
        sent_lists = 0;
        pages[page]();
        for (unsigned list = 0; list < LIST_COUNT; list++) {
            if (!(sent_lists >> list & 1)) {
                header(list, 0, 0, 0);
            }
        }
        ta_end_list();
        scene_finish(0xff202830);
        for (int frame = 1; frame < PAGE_FRAMES; frame++) {
            video_wait();
        }
    }
}
