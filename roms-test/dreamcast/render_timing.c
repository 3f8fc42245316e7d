/* The render scenes that fpgadc/dreamcast-tests timed on a console, rebuilt from its report
 * (pvr-tests/timemeas/REPORT.md). A time runs from STARTRENDER to the TSP's interrupt with the
 * display off, in clocks of 10 ns. All five lists have bins, and the framebuffer has 32 bits unless
 * a scene says otherwise. Textures have one texel for each pixel. */
#include "measured.h"

#define REGION_KEEP_Z 0x40000000u
#define REGION_NO_WRITE_OUT 0x10000000u
#define NO_LIST 0x80000000u
#define REGION(word) REG32(VRAM32 + REGION_ARRAY + 4 * (word))

#define BACKGROUND_Z 1.0f
#define HIDDEN 0.5f
#define SEEN 2.0f

enum { TILE = 32, COLUMNS = 16, REGION_WORDS = 6, TEXTURE_SIZE = 256, BACKGROUND_CLOCKS = 1035 };

typedef enum { TRIANGLE, QUAD, SPRITE } Shape;
typedef enum { PLAIN, POINT_565, MIPMAPPED_BILINEAR } Look;

/* `count` shapes in each tile, side by side and then row by row. */
typedef struct {
    Shape shape;
    Look look;
    unsigned width, height, count;
    float z;
} Content;

static const Content nothing;
static uint32_t texture;

static uint32_t uv16(float x, float y) {
    return (float_bits(x / TEXTURE_SIZE) & 0xffff0000) | float_bits(y / TEXTURE_SIZE) >> 16;
}

/* Corners are whole numbers, as in the original, so the TA also bins a shape into the tile whose
 * edge it touches. */
static void draw_shape(const Content *content, float x, float y) {
    float right = x + (float)content->width, bottom = y + (float)content->height;
    float z = content->z;
    if (content->shape == SPRITE) {
        ta_block(PCW_VERTEX | PCW_END_OF_STRIP, float_bits(x), float_bits(y), float_bits(z),
                 float_bits(right), float_bits(y), float_bits(z), float_bits(right));
        ta_block(float_bits(bottom), float_bits(z), float_bits(x), float_bits(bottom), 0,
                 uv16(x, y), uv16(right, y), uv16(right, bottom));
        return;
    }
    unsigned corners = content->shape == QUAD ? 4 : 3;
    for (unsigned corner = 0; corner < corners; corner++) {
        float u = corner & 1 ? right : x, v = corner & 2 ? bottom : y;
        ta_vertex_uv(u, v, z, u / TEXTURE_SIZE, v / TEXTURE_SIZE, 0xff406080 + corner,
                     corner == corners - 1);
    }
}

static void draw_content(const Content *content) {
    bool textured = content->look != PLAIN, mipmapped = content->look == MIPMAPPED_BILINEAR;
    uint32_t pcw = content->shape == SPRITE ? PCW_SPRITE | PCW_UV16
                                            : PCW_POLYGON | (textured ? PCW_GOURAUD : 0);
    ta_block(pcw | PCW_STRIP_LENGTH(1) | (textured ? PCW_TEXTURE : 0), ISP_GREATER,
             TSP_OPAQUE | TSP_MODULATE | TSP_MIPMAP_D1 | TSP_SIZE(TEXTURE_SIZE, TEXTURE_SIZE) |
                 (mipmapped ? TSP_BILINEAR : 0),
             TCW_565 | TCW_ADDRESS(texture) | (mipmapped ? TCW_MIPMAPPED : 0), 0xff406080, 0, 0, 0);
    for (unsigned top = 0; top < video.height; top += TILE) {
        for (unsigned left = 0; left < video.width; left += TILE) {
            for (unsigned i = 0, across = 0; i < content->count; i++, across += content->width) {
                draw_shape(content, (float)(left + across % TILE),
                           (float)(top + across / TILE * content->height % TILE));
            }
        }
    }
    ta_end_list();
}

static void prepare(unsigned tiles, PixelFormat format, const Content *content) {
    unsigned columns = tiles < COLUMNS ? tiles : COLUMNS;
    video = (Video){columns * TILE, tiles / columns * TILE, COLUMNS * TILE * 4, format};
    scene_init(ALL_LISTS);
    scene_begin();
    draw_content(content);
    for (unsigned list = LIST_OPAQUE + 1; list < LIST_COUNT; list++) {
        ta_polygon(PCW_LIST(list), 0, 0, 0);
        ta_end_list();
    }
    scene_wait_lists();
    scene_background(0xff202020, BACKGROUND_Z);
}

static int render(void) {
    SB_ISTNRM = IST_RENDER_TSP;
    uint32_t start = timer_ticks();
    STARTRENDER = 1;
    while (!(SB_ISTNRM & IST_RENDER_TSP)) {
    }
    return cycles_since(start) / 2;
}

static int time_of(unsigned tiles, PixelFormat format, Content content) {
    prepare(tiles, format, &content);
    return render();
}

static int pace_of(PixelFormat format, Content content) {
    return (time_of(64, format, content) - time_of(32, format, content)) / 32;
}

static int time_of_entry(uint32_t flags, bool pointers) {
    prepare(1, PIXEL_0888, &nothing);
    REGION(0) |= flags;
    for (unsigned word = 1; word < REGION_WORDS && !pointers; word++) {
        REGION(word) = NO_LIST;
    }
    return render();
}

static int time_after_dummy_entry(void) {
    prepare(1, PIXEL_0888, &nothing);
    for (unsigned word = 0; word < REGION_WORDS; word++) {
        REGION(REGION_WORDS + word) = REGION(word);
        REGION(word) = word ? NO_LIST : REGION_NO_WRITE_OUT;
    }
    return render();
}

static void compare_fixed_costs(void) {
    compare("background_16", 2695, time_of(1, PIXEL_565, nothing));
    compare("background_24", 2755, time_of(1, PIXEL_888, nothing));
    compare("background_32", 3005, time_of(1, PIXEL_0888, nothing));
    compare("further_tile_16", 1042, pace_of(PIXEL_565, nothing));
    compare("further_tile_24", 1096, pace_of(PIXEL_888, nothing));
    compare("further_tile_32", 1358, pace_of(PIXEL_0888, nothing));
    compare("no_pointers", 2864, time_of_entry(0, false));
    compare("keep_z", 1820, time_of_entry(REGION_KEEP_Z, true));
    compare("keep_z_no_pointers", 1690, time_of_entry(REGION_KEEP_Z, false));
    compare("dummy_entry", 3897, time_after_dummy_entry());
}

/* What hidden shapes of 8x8 add to the background: the ISP's time. */
static void compare_hidden(const char *scene, Shape shape, unsigned count, int measured) {
    compare(scene, measured,
            time_of(1, PIXEL_0888, (Content){shape, PLAIN, 8, 8, count, HIDDEN}) -
                time_of(1, PIXEL_0888, nothing));
}

/* What quads that cover the tile add to their hidden twins, and the background that they save. */
static void compare_shading(const char *scene, Look look, unsigned width, unsigned height,
                            int measured) {
    Content content = {QUAD, look, width, height, TILE * TILE / (width * height), SEEN};
    int seen = time_of(1, PIXEL_0888, content);
    content.z = HIDDEN;
    compare(scene, measured, seen - time_of(1, PIXEL_0888, content) + BACKGROUND_CLOCKS);
}

int main(void) {
    FB_R_CTRL &= ~1u;
    texture = texture_allocate(TEXTURE_SIZE * TEXTURE_SIZE * 3);
    compare_fixed_costs();

    compare_hidden("hidden_triangles_64", TRIANGLE, 64, 946);
    compare_hidden("hidden_triangles_256", TRIANGLE, 256, 4010);
    compare_hidden("hidden_quads_64", QUAD, 64, 2087);
    compare_hidden("hidden_quads_256", QUAD, 256, 8621);
    compare_hidden("hidden_sprites_64", SPRITE, 64, 1138);
    compare_hidden("hidden_sprites_256", SPRITE, 256, 4776);

    compare("tiles_plain", 1041, pace_of(PIXEL_565, (Content){SPRITE, PLAIN, 32, 32, 1, SEEN}));
    compare("tiles_565", 1445, pace_of(PIXEL_565, (Content){SPRITE, POINT_565, 32, 32, 1, SEEN}));
    compare("tiles_mipmapped", 1731,
            pace_of(PIXEL_565, (Content){SPRITE, MIPMAPPED_BILINEAR, 32, 32, 1, SEEN}));
    compare("rows_sprites", 1736, pace_of(PIXEL_0888, (Content){SPRITE, PLAIN, 32, 1, 32, SEEN}));
    compare("rows_quads", 2496, pace_of(PIXEL_0888, (Content){QUAD, PLAIN, 32, 1, 32, SEEN}));
    compare("columns_sprites", 7205,
            pace_of(PIXEL_0888, (Content){SPRITE, PLAIN, 1, 32, 32, SEEN}));

    compare_shading("plain_32x32", PLAIN, 32, 32, 1123);
    compare_shading("plain_8x32", PLAIN, 8, 32, 1301);
    compare_shading("plain_32x1", PLAIN, 32, 1, 2554);
    compare_shading("plain_4x4", PLAIN, 4, 4, 5046);
    compare_shading("plain_1x32", PLAIN, 1, 32, 8274);
    compare_shading("plain_1x1", PLAIN, 1, 1, 39982);
    compare_shading("565_32x32", POINT_565, 32, 32, 1209);
    compare_shading("565_8x32", POINT_565, 8, 32, 1638);
    compare_shading("565_32x1", POINT_565, 32, 1, 3168);
    compare_shading("565_4x4", POINT_565, 4, 4, 6257);
    compare_shading("565_1x32", POINT_565, 1, 32, 10209);
    compare_shading("565_1x1", POINT_565, 1, 1, 49232);
    return check_summary();
}
