/* The library's structures as they lie in guest memory, where a pointer is a 32-bit address. */
#ifndef TS_HLE_LIBGS_TYPES_H
#define TS_HLE_LIBGS_TYPES_H

#include "cpu/gte/gte.h"

enum { TS_GS_ONE = 4096, TS_GS_FRACTION = 12 };

/* MATRIX has the layout of the GTE's registers. */
typedef ts_gte_transform ts_gs_matrix;

typedef struct ts_gs_svector {
    int16_t v[3], pad;
} ts_gs_svector;

typedef struct ts_gs_vector {
    int32_t v[3];
} ts_gs_vector;

typedef struct ts_gs_rect {
    int16_t x, y, w, h;
} ts_gs_rect;

typedef struct ts_gs_dobj2 {
    uint32_t attribute, coord2, tmd, id;
} ts_gs_dobj2;

typedef struct ts_gs_coordinate2 {
    uint32_t flg;
    ts_gs_matrix coord, workm;
    uint32_t param, super, sub;
} ts_gs_coordinate2;

typedef struct ts_gs_ot {
    uint32_t length, org, offset, point, tag;
} ts_gs_ot;

typedef struct ts_gs_rview2 {
    int32_t eye[3], target[3], rz;
    uint32_t super;
} ts_gs_rview2;

typedef struct ts_gs_light {
    int32_t direction[3];
    uint8_t color[3], pad;
} ts_gs_light;

typedef struct ts_gs_fog {
    int16_t dqa, pad;
    int32_t dqb;
    uint8_t color[3], pad2;
} ts_gs_fog;

typedef struct ts_gs_image {
    uint32_t pmode;
    ts_gs_rect pixel_rect;
    uint32_t pixel;
    ts_gs_rect clut_rect;
    uint32_t clut;
} ts_gs_image;

typedef struct ts_gs_sprite {
    uint32_t attribute;
    int16_t x, y;
    uint16_t w, h, tpage;
    uint8_t u, v;
    int16_t cx, cy;
    uint8_t color[3], pad;
    int16_t mx, my, scalex, scaley;
    int32_t rotate;
} ts_gs_sprite;

typedef struct ts_gs_drawenv {
    ts_gs_rect clip;
    int16_t ofs[2];
    ts_gs_rect tw;
    uint16_t tpage;
    uint8_t dtd, dfe, isbg, color[3];
    uint32_t packet[16];
} ts_gs_drawenv;

typedef struct ts_gs_dispenv {
    ts_gs_rect disp, screen;
    uint8_t isinter, isrgb24, pal, pad;
} ts_gs_dispenv;

/* Fields of `attribute`, by their lowest bit. */
enum {
    TS_GS_LIGHT_MODE_BIT = 3, /* two bits */
    TS_GS_OWN_LIGHT_MODE_BIT = 5,
    TS_GS_UNLIT_BIT = 6,
    TS_GS_DIVISION_BIT = 9, /* three bits */
    TS_GS_FLIP_V_BIT = 22,
    TS_GS_FLIP_H_BIT = 23,
    TS_GS_DEPTH_BIT = 24, /* two bits */
    TS_GS_NO_ROTATION_BIT = 27,
    TS_GS_RATE_BIT = 28, /* two bits */
    TS_GS_BLEND_BIT = 30,
    TS_GS_HIDDEN_BIT = 31,
};

/* The GPU commands that the library builds, and their option bits. */
enum {
    TS_GS_GP0_CLEAR_CACHE = 0x01,
    TS_GS_GP0_FILL = 0x02,
    TS_GS_GP0_POLYGON = 0x20,
    TS_GS_GP0_LINE = 0x40,
    TS_GS_GP0_TILE = 0x60,
    TS_GS_GP0_SPRITE = 0x64,
    TS_GS_GP0_SPRITE_8 = 0x74,
    TS_GS_GP0_SPRITE_16 = 0x7c,
    TS_GS_GP0_COPY = 0x80,
    TS_GS_GP0_LOAD = 0xa0,
    TS_GS_GP0_STORE = 0xc0,
    TS_GS_GP0_MODE = 0xe1,
    TS_GS_GP0_WINDOW = 0xe2,
    TS_GS_GP0_AREA_START = 0xe3,
    TS_GS_GP0_AREA_END = 0xe4,
    TS_GS_GP0_OFFSET = 0xe5,
    TS_GS_GP0_MASK = 0xe6,

    TS_GS_RAW = 1,
    TS_GS_BLENDED = 2,
    TS_GS_TEXTURED = 4,
    TS_GS_QUAD = 8,
    TS_GS_GOURAUD = 16,

    TS_GS_MODE_PAGE = 0x1f,
    TS_GS_MODE_DITHER = 1 << 9,
    TS_GS_MODE_DRAW_DISPLAYED = 1 << 10,
    TS_GS_NEUTRAL = 0x808080, /* the colour that leaves a texture as it is */
    TS_GS_LOW_24 = 0xffffff,  /* of a command, its operand; of a tag, the link */
};

enum {
    TS_GS_GP1_RESET,
    TS_GS_GP1_RESET_FIFO,
    TS_GS_GP1_ACKNOWLEDGE,
    TS_GS_GP1_BLANK,
    TS_GS_GP1_DIRECTION,
    TS_GS_GP1_START,
    TS_GS_GP1_H_RANGE,
    TS_GS_GP1_V_RANGE,
    TS_GS_GP1_MODE,
    TS_GS_GP1_COUNT,
};

static inline uint32_t ts_gs_command(uint32_t code, uint32_t operand) {
    return code << 24 | (operand & TS_GS_LOW_24);
}

static inline uint32_t ts_gs_rgb(const uint8_t color[3]) {
    return color[0] | color[1] << 8 | color[2] << 16;
}

static inline uint32_t ts_gs_xy(int x, int y) {
    return (uint16_t)x | (uint32_t)y << 16;
}

static inline uint32_t ts_gs_offset_command(int x, int y) {
    return ts_gs_command(TS_GS_GP0_OFFSET, ((uint32_t)x & 0x7ff) | ((uint32_t)y & 0x7ff) << 11);
}

static inline uint16_t ts_gs_tpage(uint32_t depth, uint32_t rate, uint32_t x, uint32_t y) {
    return (uint16_t)((depth & 3) << 7 | (rate & 3) << 5 | (y & 0x100) >> 4 | (x & 0x3ff) >> 6 |
                      (y & 0x200) << 2);
}

static inline uint16_t ts_gs_clut(uint32_t x, uint32_t y) {
    return (uint16_t)(y << 6 | (x >> 4 & 0x3f));
}

#endif
