/* The words that programs send to the TA, and those that the renderer reads from VRAM.
 *
 * A one-bit field is a mask. A wider one is a TS_PVR2_FIELD, for TS_PVR2_GET and TS_PVR2_PUT.
 * Colours are 0xAARRGGBB. */
#ifndef TS_GPU_PVR2_PARAMS_H
#define TS_GPU_PVR2_PARAMS_H

#include "gpu/pvr2/regs.h"

enum { TS_PVR2_TILE = 32, TS_PVR2_BLOCK_WORDS = 8 };

/* The parameter control word, which opens each TA parameter. */
enum {
    TS_PCW_UV16 = 1 << 0,
    TS_PCW_GOURAUD = 1 << 1,
    TS_PCW_OFFSET = 1 << 2,
    TS_PCW_TEXTURE = 1 << 3,
    TS_PCW_COLOR_TYPE = TS_PVR2_FIELD(4, 2),
    TS_PCW_VOLUME = 1 << 6, /* a polygon has two volumes; a modifier triangle is the last */
    TS_PCW_SHADOW = 1 << 7,
    TS_PCW_USER_CLIP = TS_PVR2_FIELD(16, 2),
    TS_PCW_STRIP_LENGTH = TS_PVR2_FIELD(18, 2), /* 1, 2, 4 or 6 triangles */
    TS_PCW_GROUP_ENABLE = 1 << 23,
    TS_PCW_LIST = TS_PVR2_FIELD(24, 3),
    TS_PCW_END_OF_STRIP = 1 << 28,
    TS_PCW_TYPE = TS_PVR2_FIELD(29, 3),
};

typedef enum ts_pvr2_para_type {
    TS_PARA_END_OF_LIST = 0,
    TS_PARA_USER_TILE_CLIP = 1,
    TS_PARA_OBJECT_LIST_SET = 2,
    TS_PARA_POLYGON = 4, /* or modifier volume, by the list */
    TS_PARA_SPRITE = 5,
    TS_PARA_VERTEX = 7,
} ts_pvr2_para_type;

typedef enum ts_pvr2_list {
    TS_LIST_OPAQUE,
    TS_LIST_OPAQUE_MODIFIER,
    TS_LIST_TRANSLUCENT,
    TS_LIST_TRANSLUCENT_MODIFIER,
    TS_LIST_PUNCH_THROUGH,
    TS_LIST_COUNT,
} ts_pvr2_list;

enum { TS_COLOR_PACKED, TS_COLOR_FLOAT, TS_COLOR_INTENSITY, TS_COLOR_INTENSITY_AGAIN };
enum { TS_USER_CLIP_OFF, TS_USER_CLIP_RESERVED, TS_USER_CLIP_INSIDE, TS_USER_CLIP_OUTSIDE };

/* The ISP/TSP instruction word. The TA fills bits 21 to 25 itself. */
enum {
    TS_ISP_DCALC = 1 << 20,
    TS_ISP_CACHE_BYPASS = 1 << 21,
    TS_ISP_UV16 = 1 << 22,
    TS_ISP_GOURAUD = 1 << 23,
    TS_ISP_OFFSET = 1 << 24,
    TS_ISP_TEXTURE = 1 << 25,
    TS_ISP_NO_Z_WRITE = 1 << 26,
    TS_ISP_CULL = TS_PVR2_FIELD(27, 2),
    TS_ISP_COMPARE = TS_PVR2_FIELD(29, 3),
    TS_ISP_VOLUME = TS_PVR2_FIELD(29, 3), /* in a modifier list */
};

/* Of the new 1/w against the stored one: a bit each for less, equal and greater. */
typedef enum ts_pvr2_compare {
    TS_COMPARE_NEVER,
    TS_COMPARE_LESS,
    TS_COMPARE_EQUAL,
    TS_COMPARE_LESS_EQUAL,
    TS_COMPARE_GREATER,
    TS_COMPARE_NOT_EQUAL,
    TS_COMPARE_GREATER_EQUAL,
    TS_COMPARE_ALWAYS,
} ts_pvr2_compare;

/* A triangle that runs clockwise on the screen has a positive area. */
enum { TS_CULL_NONE, TS_CULL_SMALL, TS_CULL_NEGATIVE, TS_CULL_POSITIVE };
enum { TS_VOLUME_NORMAL, TS_VOLUME_INSIDE_LAST, TS_VOLUME_OUTSIDE_LAST };

/* The TSP instruction word. */
enum {
    TS_TSP_V_SIZE = TS_PVR2_FIELD(0, 3), /* 8 << n texels */
    TS_TSP_U_SIZE = TS_PVR2_FIELD(3, 3),
    TS_TSP_SHADING = TS_PVR2_FIELD(6, 2),
    TS_TSP_MIPMAP_D = TS_PVR2_FIELD(8, 4), /* in quarters */
    TS_TSP_SUPER_SAMPLE = 1 << 12,
    TS_TSP_FILTER = TS_PVR2_FIELD(13, 2),
    TS_TSP_CLAMP_V = 1 << 15,
    TS_TSP_CLAMP_U = 1 << 16,
    TS_TSP_FLIP_V = 1 << 17,
    TS_TSP_FLIP_U = 1 << 18,
    TS_TSP_IGNORE_TEXTURE_ALPHA = 1 << 19,
    TS_TSP_USE_ALPHA = 1 << 20,
    TS_TSP_COLOR_CLAMP = 1 << 21,
    TS_TSP_FOG = TS_PVR2_FIELD(22, 2),
    TS_TSP_DST_SELECT = 1 << 24,
    TS_TSP_SRC_SELECT = 1 << 25,
    TS_TSP_DST_BLEND = TS_PVR2_FIELD(26, 3),
    TS_TSP_SRC_BLEND = TS_PVR2_FIELD(29, 3),
};

enum { TS_SHADING_DECAL, TS_SHADING_MODULATE, TS_SHADING_DECAL_ALPHA, TS_SHADING_MODULATE_ALPHA };
enum { TS_FILTER_POINT, TS_FILTER_BILINEAR, TS_FILTER_TRILINEAR_A, TS_FILTER_TRILINEAR_B };
enum { TS_FOG_TABLE, TS_FOG_VERTEX, TS_FOG_NONE, TS_FOG_TABLE_2 };

/* Each odd factor is one minus the factor before it. */
enum {
    TS_BLEND_ZERO,
    TS_BLEND_ONE,
    TS_BLEND_OTHER_COLOR,
    TS_BLEND_INVERSE_OTHER_COLOR,
    TS_BLEND_SRC_ALPHA,
    TS_BLEND_INVERSE_SRC_ALPHA,
    TS_BLEND_DST_ALPHA,
    TS_BLEND_INVERSE_DST_ALPHA,
};

/* The texture control word. A palette texture has TS_TCW_PALETTE in place of the next two. */
enum {
    TS_TCW_ADDRESS = TS_PVR2_FIELD(0, 21), /* in units of 8 bytes of the 64-bit view */
    TS_TCW_PALETTE = TS_PVR2_FIELD(21, 6), /* in units of 16 entries */
    TS_TCW_STRIDE = 1 << 25,
    TS_TCW_NOT_TWIDDLED = 1 << 26,
    TS_TCW_FORMAT = TS_PVR2_FIELD(27, 3),
    TS_TCW_VQ = 1 << 30,
};
#define TS_TCW_MIPMAPPED 0x80000000U

typedef enum ts_pvr2_texel_format {
    TS_TEXEL_1555,
    TS_TEXEL_565,
    TS_TEXEL_4444,
    TS_TEXEL_YUV422,
    TS_TEXEL_BUMP,
    TS_TEXEL_PALETTE_4,
    TS_TEXEL_PALETTE_8,
    TS_TEXEL_RESERVED, /* read as 1555 */
} ts_pvr2_texel_format;

/* A region array entry is this control word and then a pointer to each list, in the order of
 * ts_pvr2_list. Entries of type 1 have no punch-through pointer. */
enum {
    TS_REGION_TILE_X = TS_PVR2_FIELD(2, 6),
    TS_REGION_TILE_Y = TS_PVR2_FIELD(8, 6),
    TS_REGION_NO_WRITE_OUT = 1 << 28,
    TS_REGION_PRESORT = 1 << 29,
    TS_REGION_KEEP_Z = 1 << 30,
};
#define TS_REGION_LAST 0x80000000U
#define TS_REGION_NO_LIST 0x80000000U

/* An object list entry. Types 0 to 3 are all strips. */
enum {
    TS_OBJECT_OFFSET = TS_PVR2_FIELD(0, 21), /* in words from PARAM_BASE */
    TS_OBJECT_SKIP = TS_PVR2_FIELD(21, 3),   /* a vertex's words after x, y and z, per volume */
    TS_OBJECT_SHADOW = 1 << 24,
    TS_OBJECT_MASK = TS_PVR2_FIELD(25, 6),  /* of a strip: the top bit is its first triangle */
    TS_OBJECT_COUNT = TS_PVR2_FIELD(25, 4), /* of an array, less one */
    TS_OBJECT_END = 1 << 28,                /* of a link */
    TS_OBJECT_TYPE = TS_PVR2_FIELD(29, 3),
};

enum { TS_OBJECT_TRIANGLES = 4, TS_OBJECT_QUADS = 5, TS_OBJECT_RESERVED = 6, TS_OBJECT_LINK = 7 };

#endif
