/* The 2D sorters: sprites, lines and boxes. Each takes (item, ordering table, priority). */
#include "hle/libgs/verify.h"

enum { DEGREES = 360, RATE_SHIFT = 5, DEPTH_SHIFT = 7 };

typedef struct line {
    uint32_t attribute;
    int16_t x0, y0, x1, y1; /* for a box, the second pair is its size */
    uint8_t color[3], end_color[3];
} line;

uint32_t ts_gs_mode_bits(uint32_t attribute) {
    return ts_bits(attribute, TS_GS_DEPTH_BIT, 2) << DEPTH_SHIFT |
           ts_bits(attribute, TS_GS_RATE_BIT, 2) << RATE_SHIFT;
}

static uint32_t mode_command(uint32_t bits) {
    return ts_gs_command(TS_GS_GP0_MODE, TS_GS_MODE_DITHER | bits);
}

static uint32_t colored(uint32_t code, uint32_t attribute, const uint8_t color[3]) {
    return ts_gs_command(code | ts_bits(attribute, TS_GS_BLEND_BIT, 1) * TS_GS_BLENDED,
                         ts_gs_rgb(color));
}

static uint32_t placed(ts_libgs *gs, int x, int y) {
    return ts_gs_xy(x + ts_gs_get(gs, TS_GS_ORGOFSX), y + ts_gs_get(gs, TS_GS_ORGOFSY));
}

static uint32_t sort_item(ts_libgs *gs, const uint32_t *words, unsigned count) {
    ts_gs_sorter sorter = ts_gs_begin_sorting(gs, ts_gs_argument(gs, 1));
    uint32_t entry = (uint16_t)ts_gs_argument(gs, 2) - sorter.ot.offset;
    uint32_t address = ts_gs_sort(&sorter, entry, words, count);
    ts_gs_end_sorting(&sorter);
    return address;
}

static bool read_line(ts_libgs *gs, line *item, size_t size) {
    ts_gs_read(gs, ts_gs_argument(gs, 0), item, size);
    return !ts_bits(item->attribute, TS_GS_HIDDEN_BIT, 1);
}

static uint32_t line_mode(const line *item) {
    return mode_command(ts_bits(item->attribute, TS_GS_RATE_BIT, 2) << RATE_SHIFT);
}

static uint32_t sort_line(ts_libgs *gs) {
    line item;
    if (read_line(gs, &item, offsetof(line, end_color))) {
        const uint32_t words[] = {line_mode(&item),
                                  colored(TS_GS_GP0_LINE, item.attribute, item.color),
                                  placed(gs, item.x0, item.y0), placed(gs, item.x1, item.y1)};
        sort_item(gs, words, TS_COUNT(words));
    }
    return 0;
}

static uint32_t sort_gline(ts_libgs *gs) {
    enum { UNUSED_BYTE = 19 };
    line item;
    if (read_line(gs, &item, sizeof item)) {
        const uint32_t words[] = {
            line_mode(&item), colored(TS_GS_GP0_LINE | TS_GS_GOURAUD, item.attribute, item.color),
            placed(gs, item.x0, item.y0), ts_gs_rgb(item.end_color), placed(gs, item.x1, item.y1)};
        uint32_t address = sort_item(gs, words, TS_COUNT(words));
        if (gs->rehearsing && address) {
            ts_gs_verify_excuse(gs, address + UNUSED_BYTE);
        }
    }
    return 0;
}

static uint32_t sort_box_fill(ts_libgs *gs) {
    line item;
    if (read_line(gs, &item, offsetof(line, end_color))) {
        const uint32_t words[] = {mode_command(ts_gs_mode_bits(item.attribute)),
                                  colored(TS_GS_GP0_TILE, item.attribute, item.color),
                                  placed(gs, item.x0, item.y0), ts_gs_xy(item.x1, item.y1)};
        sort_item(gs, words, TS_COUNT(words));
    }
    return 0;
}

static bool read_sprite(ts_libgs *gs, ts_gs_sprite *sprite) {
    ts_gs_read(gs, ts_gs_argument(gs, 0), sprite, sizeof *sprite);
    return !ts_bits(sprite->attribute, TS_GS_HIDDEN_BIT, 1) && sprite->w != 0 && sprite->h != 0;
}

static uint32_t sprite_command(const ts_gs_sprite *sprite, uint32_t code) {
    return colored(code | ts_bits(sprite->attribute, TS_GS_UNLIT_BIT, 1) * TS_GS_RAW,
                   sprite->attribute, sprite->color);
}

static uint32_t sprite_page(const ts_gs_sprite *sprite) {
    return (sprite->tpage & TS_GS_MODE_PAGE) | ts_gs_mode_bits(sprite->attribute);
}

static uint32_t sprite_clut(const ts_gs_sprite *sprite) {
    return ts_gs_clut((uint32_t)sprite->cx, (uint32_t)sprite->cy);
}

static uint32_t texel(int u, int v, uint32_t upper) {
    return (uint8_t)u | (uint32_t)(uint8_t)v << 8 | upper << 16;
}

static void sort_upright(ts_libgs *gs, const ts_gs_sprite *sprite, int x, int y) {
    const uint32_t words[] = {mode_command(sprite_page(sprite)),
                              sprite_command(sprite, TS_GS_GP0_SPRITE), placed(gs, x, y),
                              texel(sprite->u, sprite->v, sprite_clut(sprite)),
                              ts_gs_xy(sprite->w, sprite->h)};
    sort_item(gs, words, TS_COUNT(words));
}

/* The sprite stands at the projection distance, where the GTE maps a unit to a pixel. */
static void load_sprite_transform(ts_libgs *gs, const ts_gs_sprite *sprite) {
    const int16_t angles[3] = {0, 0, (int16_t)(sprite->rotate / DEGREES)};
    ts_gs_matrix matrix = sprite->rotate ? ts_gs_rotation(angles)
                                         : ts_gs_read_matrix(gs, gs->globals[TS_GS_IDMATRIX]);
    if (sprite->scalex != TS_GS_ONE || sprite->scaley != TS_GS_ONE) {
        ts_gs_scale_columns(&matrix, (const int32_t[3]){sprite->scalex, sprite->scaley, 0});
    }
    matrix.t[0] = sprite->x;
    matrix.t[1] = sprite->y;
    matrix.t[2] = gs->gte->h;
    ts_gs_load_transform(gs, &matrix);
}

static void sort_turned(ts_libgs *gs, const ts_gs_sprite *sprite) {
    const uint32_t upper[4] = {sprite_clut(sprite), sprite_page(sprite), 0, 0};
    uint32_t words[9] = {sprite_command(sprite, TS_GS_GP0_POLYGON | TS_GS_QUAD | TS_GS_TEXTURED)};
    int flip_h = (int)ts_bits(sprite->attribute, TS_GS_FLIP_H_BIT, 1);
    int flip_v = (int)ts_bits(sprite->attribute, TS_GS_FLIP_V_BIT, 1);
    load_sprite_transform(gs, sprite);
    for (int i = 0; i < 4; i++) {
        int right = i & 1;
        int low = i >> 1;
        gs->gte->r[TS_GTE_VXY0] =
            ts_gs_xy(right * sprite->w - sprite->mx, low * sprite->h - sprite->my);
        gs->gte->r[TS_GTE_VZ0] = 0;
        ts_gs_gte(gs, TS_GTE_RTPS | TS_GTE_SF);
        words[1 + 2 * i] = gs->gte->r[TS_GTE_SXY2];
        words[2 + 2 * i] = texel(sprite->u + (right ^ flip_h) * (sprite->w - 1),
                                 sprite->v + (low ^ flip_v) * (sprite->h - 1), upper[i]);
    }
    ts_gs_charge(gs, TS_GS_CYCLES_TURNED_SPRITE);
    sort_item(gs, words, TS_COUNT(words));
}

static uint32_t sort_sprite(ts_libgs *gs) {
    ts_gs_sprite sprite;
    if (!read_sprite(gs, &sprite)) {
        return 0;
    }
    bool plain = sprite.scalex == TS_GS_ONE && sprite.scaley == TS_GS_ONE && sprite.rotate == 0 &&
                 ts_bits(sprite.attribute, TS_GS_FLIP_V_BIT, 2) == 0;
    if (plain || ts_bits(sprite.attribute, TS_GS_NO_ROTATION_BIT, 1)) {
        sort_upright(gs, &sprite, sprite.x - sprite.mx, sprite.y - sprite.my);
    } else {
        sort_turned(gs, &sprite);
    }
    return 0;
}

static uint32_t sort_fast_sprite(ts_libgs *gs) {
    ts_gs_sprite sprite;
    if (read_sprite(gs, &sprite)) {
        sort_upright(gs, &sprite, sprite.x, sprite.y);
    }
    return 0;
}

const ts_gs_routine ts_gs_sprite_routines[] = {
    {"GsSortLine", 0x800203b4, sort_line, 320, TS_GS_VERIFIED, "-O"},
    {"GsSortGLine", 0x80020520, sort_gline, 360, TS_GS_VERIFIED, "-O"},
    {"GsSortBoxFill", 0x80020628, sort_box_fill, 280, TS_GS_VERIFIED, "-O"},
    {"GsSortSprite", 0x800208c4, sort_sprite, 300, TS_GS_VERIFIED, "-O"},
    {"GsSortFastSprite", 0x80020dc0, sort_fast_sprite, 260, TS_GS_VERIFIED, "-O"},
    {0},
};
