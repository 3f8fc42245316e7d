/* The YUV converter: planar 16x16 macroblocks in, a YUV422 texture in VRAM out.
 *
 * TA_YUV_TEX_CTRL gives the texture's size in macroblocks and their form, and TA_YUV_TEX_BASE its
 * place. What it writes goes through ts_pvr2_write_vram, so a capture holds the result. */
#ifndef TS_GPU_PVR2_YUV_H
#define TS_GPU_PVR2_YUV_H

#include "gpu/pvr2/pvr2.h"

enum { TS_YUV_MAX_MACROBLOCK = 512 };

/* Ready when zeroed; a write to TA_YUV_TEX_BASE zeroes it again. */
typedef struct ts_yuv {
    uint8_t input[TS_YUV_MAX_MACROBLOCK];
    uint32_t filled;
    uint32_t macroblocks; /* TA_YUV_TEX_CNT */
} ts_yuv;

/* Takes 32 bytes. True if they complete the texture; more input then begins it anew. */
bool ts_yuv_write(ts_yuv *yuv, ts_pvr2 *pvr, const uint8_t *block, ts_tag tag);

#endif
