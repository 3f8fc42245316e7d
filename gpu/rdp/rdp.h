/* The pixel pipeline of the Nintendo 64's RDP, as far as NVF materials use it: textures, the colour
 * combiner, depth and the blender. It takes whole states and screen-space triangles in place of the
 * chip's commands, and draws into one 32-bit picture. It has no coverage and no timing model. */
#ifndef TS_GPU_RDP_RDP_H
#define TS_GPU_RDP_RDP_H

#include "gpu/gpu.h"

enum {
    TS_RDP_WIDTH = 320,
    TS_RDP_HEIGHT = 240,
    TS_RDP_TMEM_SIZE = 4096,
    TS_RDP_TLUT_ADDRESS = 2048, /* each entry takes a word of 8 bytes */
    TS_RDP_TILES = 8,
    TS_RDP_MAX_DEPTH = 0x3ffff,
};

/* The ports' numbers and the structs that they take are part of the capture format. */
enum {
    TS_RDP_PORT_MODE,     /* a ts_rdp_mode */
    TS_RDP_PORT_TMEM,     /* bytes for `address` */
    TS_RDP_PORT_FILL,     /* a ts_rdp_fill, for the whole picture */
    TS_RDP_PORT_TRIANGLE, /* three ts_rdp_vertex */
};

enum { TS_RDP_FILL, TS_RDP_ONE_CYCLE, TS_RDP_TWO_CYCLES, TS_RDP_COPY };
enum { TS_RDP_POINT, TS_RDP_BILINEAR, TS_RDP_AVERAGE };
enum { TS_RDP_CLAMP_LOD, TS_RDP_SHARPEN, TS_RDP_DETAIL };
enum { TS_RDP_COMPARE_NONE, TS_RDP_COMPARE_THRESHOLD, TS_RDP_COMPARE_DITHER };
enum { TS_RDP_DITHER_NONE, TS_RDP_DITHER_PATTERN, TS_RDP_DITHER_INVERTED, TS_RDP_DITHER_NOISE };
enum { TS_RDP_MIRROR = 1, TS_RDP_CLAMP = 2 };

enum {
    TS_RDP_I4,
    TS_RDP_I8,
    TS_RDP_IA4,
    TS_RDP_IA8,
    TS_RDP_IA16,
    TS_RDP_RGBA16,
    TS_RDP_RGBA32,
    TS_RDP_YUV,
    TS_RDP_CI4,
    TS_RDP_CI8,
    TS_RDP_FORMATS,
};

enum {
    TS_RDP_Z_CMP = 0x10,
    TS_RDP_Z_UPD = 0x20,
    TS_RDP_ZMODE_DEC = 0xc00,
    TS_RDP_CVG_X_ALPHA = 0x1000,
    TS_RDP_ALPHA_CVG_SEL = 0x2000,
    TS_RDP_FORCE_BL = 0x4000,
};

typedef struct ts_rdp_tile {
    uint16_t address, stride; /* in words of 8 bytes */
    uint16_t low[2], high[2]; /* s and t of the corners, in quarters of a texel */
    uint8_t format, palette, clamp[2], shift[2], mask[2];
} ts_rdp_tile;

typedef struct ts_rdp_mode {
    uint8_t combiner[2][2][4]; /* by cycle, colour then alpha, A to D */
    uint8_t blender[2][4];     /* by cycle: P, A, M, B */
    uint8_t primitive[4], environment[4], fog[4], blend[4];
    uint16_t render_mode;
    uint8_t cycle, alpha_compare, alpha_dither;
    uint8_t tile_count; /* 0 without a texture */
    uint8_t mipmap, detail, filter, perspective, ia_palette, yuv_convert;
    ts_rdp_tile tiles[TS_RDP_TILES];
} ts_rdp_mode;

typedef struct ts_rdp_fill {
    uint32_t color; /* packed as in ts_image */
    uint32_t depth;
} ts_rdp_fill;

typedef struct ts_rdp_vertex {
    float x, y;
    float depth; /* 0 to TS_RDP_MAX_DEPTH */
    float inverse_w;
    float s, t; /* texels */
    uint8_t color[4];
} ts_rdp_vertex;

_Static_assert(sizeof(ts_rdp_mode) == 212 && sizeof(ts_rdp_vertex) == 28, "captures hold these");

ts_gpu *ts_rdp_create_alone(ts_context *context);
/* How many pixels its triangles have covered so far, for callers that bound their work. */
uint64_t ts_rdp_pixels(const ts_gpu *gpu);

#endif
