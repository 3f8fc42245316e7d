/* The PowerVR2's registers, as byte offsets from 0x005F8000, and their fields.
 *
 * A one-bit field is a mask. A wider one is a TS_PVR2_FIELD, for TS_PVR2_GET and TS_PVR2_PUT. */
#ifndef TS_GPU_PVR2_REGS_H
#define TS_GPU_PVR2_REGS_H

#include "core/base.h"

#define TS_PVR2_FIELD(low, count) ((low) | (count) << 8)
#define TS_PVR2_MASK(field) (UINT32_MAX >> (32 - ((field) >> 8)))
#define TS_PVR2_GET(word, field) ((uint32_t)(word) >> ((field) % 256) & TS_PVR2_MASK(field))
#define TS_PVR2_PUT(field, value) (((uint32_t)(value)&TS_PVR2_MASK(field)) << ((field) % 256))

/* A register of the array `regs`, by its name without the prefix. */
#define TS_PVR2_REG(regs, name) ((regs)[TS_PVR2_##name / 4])

enum {
    TS_PVR2_ID = 0x000,
    TS_PVR2_REVISION = 0x004,
    TS_PVR2_SOFTRESET = 0x008,
    TS_PVR2_STARTRENDER = 0x014,
    TS_PVR2_TEST_SELECT = 0x018,
    TS_PVR2_PARAM_BASE = 0x020,
    TS_PVR2_REGION_BASE = 0x02c,
    TS_PVR2_SPAN_SORT_CFG = 0x030,
    TS_PVR2_VO_BORDER_COL = 0x040,
    TS_PVR2_FB_R_CTRL = 0x044,
    TS_PVR2_FB_W_CTRL = 0x048,
    TS_PVR2_FB_W_LINESTRIDE = 0x04c,
    TS_PVR2_FB_R_SOF1 = 0x050,
    TS_PVR2_FB_R_SOF2 = 0x054,
    TS_PVR2_FB_R_SIZE = 0x05c,
    TS_PVR2_FB_W_SOF1 = 0x060,
    TS_PVR2_FB_W_SOF2 = 0x064,
    TS_PVR2_FB_X_CLIP = 0x068,
    TS_PVR2_FB_Y_CLIP = 0x06c,
    TS_PVR2_FPU_SHAD_SCALE = 0x074,
    TS_PVR2_FPU_CULL_VAL = 0x078,
    TS_PVR2_FPU_PARAM_CFG = 0x07c,
    TS_PVR2_HALF_OFFSET = 0x080,
    TS_PVR2_FPU_PERP_VAL = 0x084,
    TS_PVR2_ISP_BACKGND_D = 0x088,
    TS_PVR2_ISP_BACKGND_T = 0x08c,
    TS_PVR2_ISP_FEED_CFG = 0x098,
    TS_PVR2_SDRAM_REFRESH = 0x0a0,
    TS_PVR2_SDRAM_ARB_CFG = 0x0a4,
    TS_PVR2_SDRAM_CFG = 0x0a8,
    TS_PVR2_FOG_COL_RAM = 0x0b0,
    TS_PVR2_FOG_COL_VERT = 0x0b4,
    TS_PVR2_FOG_DENSITY = 0x0b8,
    TS_PVR2_FOG_CLAMP_MAX = 0x0bc,
    TS_PVR2_FOG_CLAMP_MIN = 0x0c0,
    TS_PVR2_SPG_TRIGGER_POS = 0x0c4,
    TS_PVR2_SPG_HBLANK_INT = 0x0c8,
    TS_PVR2_SPG_VBLANK_INT = 0x0cc,
    TS_PVR2_SPG_CONTROL = 0x0d0,
    TS_PVR2_SPG_HBLANK = 0x0d4,
    TS_PVR2_SPG_LOAD = 0x0d8,
    TS_PVR2_SPG_VBLANK = 0x0dc,
    TS_PVR2_SPG_WIDTH = 0x0e0,
    TS_PVR2_TEXT_CONTROL = 0x0e4,
    TS_PVR2_VO_CONTROL = 0x0e8,
    TS_PVR2_VO_STARTX = 0x0ec,
    TS_PVR2_VO_STARTY = 0x0f0,
    TS_PVR2_SCALER_CTL = 0x0f4,
    TS_PVR2_PAL_RAM_CTRL = 0x108,
    TS_PVR2_SPG_STATUS = 0x10c,
    TS_PVR2_FB_BURSTCTRL = 0x110,
    TS_PVR2_FB_C_SOF = 0x114,
    TS_PVR2_Y_COEFF = 0x118,
    TS_PVR2_PT_ALPHA_REF = 0x11c,
    TS_PVR2_TA_OL_BASE = 0x124,
    TS_PVR2_TA_ISP_BASE = 0x128,
    TS_PVR2_TA_OL_LIMIT = 0x12c,
    TS_PVR2_TA_ISP_LIMIT = 0x130,
    TS_PVR2_TA_NEXT_OPB = 0x134,
    TS_PVR2_TA_ISP_CURRENT = 0x138,
    TS_PVR2_TA_GLOB_TILE_CLIP = 0x13c,
    TS_PVR2_TA_ALLOC_CTRL = 0x140,
    TS_PVR2_TA_LIST_INIT = 0x144,
    TS_PVR2_TA_YUV_TEX_BASE = 0x148,
    TS_PVR2_TA_YUV_TEX_CTRL = 0x14c,
    TS_PVR2_TA_YUV_TEX_CNT = 0x150,
    TS_PVR2_TA_LIST_CONT = 0x160,
    TS_PVR2_TA_NEXT_OPB_INIT = 0x164,
    TS_PVR2_FOG_TABLE = 0x200,
    TS_PVR2_TA_OL_POINTERS = 0x600,
    TS_PVR2_PALETTE_RAM = 0x1000,
    TS_PVR2_REGS_SIZE = 0x2000,

    TS_PVR2_FOG_ENTRIES = 128,
    TS_PVR2_PALETTE_ENTRIES = 1024,
};

/* Written to STARTRENDER, TA_LIST_INIT and TA_LIST_CONT. */
#define TS_PVR2_START UINT32_MAX

/* Fields of the renderer's and the TA's registers. */
enum {
    TS_SOFTRESET_TA = 1 << 0,
    TS_SOFTRESET_PIPELINE = 1 << 1,

    TS_FB_W_PACKMODE = TS_PVR2_FIELD(0, 3), /* ts_pvr2_packmode */
    TS_FB_W_DITHER = 1 << 3,
    TS_FB_W_KVAL = TS_PVR2_FIELD(8, 8),
    TS_FB_W_ALPHA_THRESHOLD = TS_PVR2_FIELD(16, 8),
    TS_FB_W_STRIDE = TS_PVR2_FIELD(0, 9), /* in units of 8 bytes */
    TS_FB_W_SOF_TEXTURE = 1 << 24,        /* the address is in the 64-bit view */
    TS_FB_CLIP_MIN = TS_PVR2_FIELD(0, 11),
    TS_FB_CLIP_MAX = TS_PVR2_FIELD(16, 11),

    TS_SHAD_SCALE_FACTOR = TS_PVR2_FIELD(0, 8),
    TS_SHAD_SCALE_INTENSITY = 1 << 8,     /* cheap shadows rather than two volumes */
    TS_PARAM_CFG_REGION_TYPE_2 = 1 << 21, /* region entries of six words */
    TS_HALF_OFFSET_FPU = 1 << 0,
    TS_HALF_OFFSET_TSP = 1 << 1,
    TS_HALF_OFFSET_TEXEL = 1 << 2,

    TS_BACKGND_TAG_OFFSET = TS_PVR2_FIELD(0, 3),
    TS_BACKGND_TAG_ADDRESS = TS_PVR2_FIELD(3, 21), /* in words from PARAM_BASE */
    TS_BACKGND_SKIP = TS_PVR2_FIELD(24, 3),
    TS_BACKGND_SHADOW = 1 << 27,
    TS_FEED_CFG_PRESORT = 1 << 0,

    TS_FOG_DENSITY_EXPONENT = TS_PVR2_FIELD(0, 8),
    TS_FOG_DENSITY_MANTISSA = TS_PVR2_FIELD(8, 8),
    TS_TEXT_CONTROL_STRIDE = TS_PVR2_FIELD(0, 5), /* in units of 32 texels */
    TS_TEXT_CONTROL_BIG_ENDIAN = TS_PVR2_FIELD(16, 2),
    TS_PAL_FORMAT = TS_PVR2_FIELD(0, 2), /* 1555, 565, 4444, or TS_PAL_8888 */
    TS_PAL_8888 = 3,

    TS_SCALER_VERTICAL = TS_PVR2_FIELD(0, 16),
    TS_SCALER_UNITY = 0x400,
    TS_SCALER_HORIZONTAL = 1 << 16,
    TS_SCALER_INTERLACE = 1 << 17,
    TS_SCALER_FIELD_2 = 1 << 18,
    TS_Y_COEFF_OUTER = TS_PVR2_FIELD(0, 8),
    TS_Y_COEFF_CENTRE = TS_PVR2_FIELD(8, 8),

    TS_TILE_CLIP_LAST_X = TS_PVR2_FIELD(0, 6),
    TS_TILE_CLIP_LAST_Y = TS_PVR2_FIELD(16, 4),
    TS_ALLOC_CTRL_DOWNWARD = 1 << 20,
};

/* A list's field of TA_ALLOC_CTRL: 0 for no list, then blocks of 8, 16 and 32 words. */
#define TS_ALLOC_CTRL_OPB(list) TS_PVR2_FIELD(4 * (list), 2)

typedef enum ts_pvr2_packmode {
    TS_PACK_0555,
    TS_PACK_565,
    TS_PACK_4444,
    TS_PACK_1555,
    TS_PACK_888,
    TS_PACK_0888,
    TS_PACK_8888,
} ts_pvr2_packmode;

/* Fields of the video registers. */
enum {
    TS_FB_R_ENABLE = 1 << 0,
    TS_FB_R_LINE_DOUBLE = 1 << 1,
    TS_FB_R_DEPTH = TS_PVR2_FIELD(2, 2), /* ts_pvr2_fb_depth */
    TS_FB_R_CONCAT = TS_PVR2_FIELD(4, 3),
    TS_FB_R_STRIP_BUFFER = 1 << 22,
    TS_FB_R_FULL_VCLK = 1 << 23,
    TS_FB_R_X_SIZE = TS_PVR2_FIELD(0, 10),
    TS_FB_R_Y_SIZE = TS_PVR2_FIELD(10, 10),
    TS_FB_R_MODULUS = TS_PVR2_FIELD(20, 10),

    TS_SPG_H_COUNT = TS_PVR2_FIELD(0, 10),     /* clocks in a line, less one */
    TS_SPG_V_COUNT = TS_PVR2_FIELD(16, 10),    /* lines in a frame, less one */
    TS_SPG_BLANK_START = TS_PVR2_FIELD(0, 10), /* of SPG_HBLANK, SPG_VBLANK and SPG_VBLANK_INT */
    TS_SPG_BLANK_END = TS_PVR2_FIELD(16, 10),
    TS_SPG_HBLANK_LINE = TS_PVR2_FIELD(0, 10),
    TS_SPG_HBLANK_MODE = TS_PVR2_FIELD(12, 2),
    TS_SPG_HBLANK_CLOCK = TS_PVR2_FIELD(16, 10),
    TS_SPG_HSYNC_WIDTH = TS_PVR2_FIELD(0, 7),
    TS_SPG_VSYNC_WIDTH = TS_PVR2_FIELD(8, 4),
    TS_SPG_INTERLACE = 1 << 4,
    TS_SPG_STATUS_FIELD_2 = 1 << 10,
    TS_SPG_STATUS_BLANK = 1 << 11,
    TS_SPG_STATUS_HSYNC = 1 << 12,
    TS_SPG_STATUS_VSYNC = 1 << 13,

    TS_VO_BLANK_VIDEO = 1 << 3,
    TS_VO_PIXEL_DOUBLE = 1 << 8,
    TS_VO_START = TS_PVR2_FIELD(0, 10), /* of VO_STARTX, and of VO_STARTY's first field */

    TS_YUV_U_SIZE = TS_PVR2_FIELD(0, 6), /* in macroblocks, less one */
    TS_YUV_V_SIZE = TS_PVR2_FIELD(8, 6),
    TS_YUV_SEPARATE_TEXTURES = 1 << 16,
    TS_YUV_FORM_422 = 1 << 24,
};

typedef enum ts_pvr2_fb_depth {
    TS_DEPTH_0555,
    TS_DEPTH_565,
    TS_DEPTH_888,
    TS_DEPTH_0888,
} ts_pvr2_fb_depth;

#endif
