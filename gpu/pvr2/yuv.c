/* A macroblock arrives as planes of 8x8 bytes. In 4:2:0 they are U, V and four of Y, and each row
 * of U and V serves two rows of texels. In 4:2:2 the upper and lower halves each bring their own U,
 * V and two of Y. Nothing is interpolated: a pair of texels is the bytes U, Y0, V, Y1. */
#include "gpu/pvr2/yuv.h"

enum {
    BLOCK_BYTES = 32,
    SIDE = 16,
    PLANE_SIDE = 8,
    PLANE = PLANE_SIDE * PLANE_SIDE,
    ROW_BYTES = 2 * SIDE,
    BYTES_420 = 6 * PLANE,
    BYTES_422 = 8 * PLANE,
};

static void pack_row(const uint8_t *input, bool form_422, size_t y, uint8_t *out) {
    size_t half = y / PLANE_SIDE;
    size_t row = y % PLANE_SIDE * PLANE_SIDE;
    const uint8_t *u = input + (form_422 ? half * 4 * PLANE + row : y / 2 * PLANE_SIDE);
    const uint8_t *luma = input + (2 + half * (form_422 ? 4 : 2)) * PLANE + row;
    for (size_t x = 0; x < SIDE; x++) {
        out[2 * x] = u[x / 2 + x % 2 * PLANE];
        out[2 * x + 1] = luma[x / PLANE_SIDE * PLANE + x % PLANE_SIDE];
    }
}

bool ts_yuv_write(ts_yuv *yuv, ts_pvr2 *pvr, const uint8_t *block, ts_tag tag) {
    uint32_t control = ts_pvr2_read_register(pvr, TS_PVR2_TA_YUV_TEX_CTRL);
    bool form_422 = control & TS_YUV_FORM_422;
    memcpy(yuv->input + yuv->filled, block, BLOCK_BYTES);
    yuv->filled += BLOCK_BYTES;
    if (yuv->filled < (form_422 ? BYTES_422 : BYTES_420)) {
        return false;
    }
    yuv->filled = 0;

    uint32_t columns = TS_PVR2_GET(control, TS_YUV_U_SIZE) + 1;
    uint32_t total = columns * (TS_PVR2_GET(control, TS_YUV_V_SIZE) + 1);
    uint32_t index = yuv->macroblocks < total ? yuv->macroblocks : 0;
    if (control & TS_YUV_SEPARATE_TEXTURES) {
        columns = 1;
    }
    uint32_t stride = columns * ROW_BYTES;
    uint32_t start = (ts_pvr2_read_register(pvr, TS_PVR2_TA_YUV_TEX_BASE) & ~7U) +
                     index / columns * SIDE * stride + index % columns * ROW_BYTES;
    for (uint32_t y = 0; y < SIDE; y++) {
        uint8_t row[ROW_BYTES];
        pack_row(yuv->input, form_422, y, row);
        ts_pvr2_write_vram(pvr, TS_PVR2_VIEW_64, start + y * stride, row, sizeof row, tag);
    }
    yuv->macroblocks = index + 1;
    return yuv->macroblocks == total;
}
