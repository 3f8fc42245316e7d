/* The video output reads FB_R_SIZE's rows of 32-bit words, from FB_R_SOF1 in the first field and
 * FB_R_SOF2 in the second, and widens 16-bit pixels with the constant bits of FB_R_CTRL. This file
 * reads a whole picture at once, so registers that change during a field show their last value. */
#include "gpu/pvr2/scanout.h"

#include "gpu/pvr2/pvr2.h"

enum {
    VRAM_MASK = TS_PVR2_VRAM_SIZE - 1,
    MAX_ROW_BYTES = 4096,
    GROUP = 16,
    UNSET_WIDTH = 640,
    UNSET_HEIGHT = 480,
};

static const uint8_t pixel_bytes[] = {2, 2, 3, 4};

typedef struct layout {
    uint32_t width, height, pixel_bytes;
    uint32_t fields;
    uint32_t start[2];
    uint32_t stride; /* from a row to the next of its field */
} layout;

/* A framebuffer that is longer than the raster, once doubled, is cut where blanking begins. */
static uint32_t visible(uint32_t count, uint32_t scale, uint32_t raster, uint32_t start,
                        uint32_t blank) {
    if (count * scale <= raster || blank < start + scale) {
        return count;
    }
    return TS_MIN(count, (blank - start) / scale);
}

static void crop_to_raster(const uint32_t *regs, layout *fb) {
    uint32_t load = TS_PVR2_REG(regs, SPG_LOAD);
    fb->width = visible(fb->width, TS_PVR2_REG(regs, VO_CONTROL) & TS_VO_PIXEL_DOUBLE ? 2 : 1,
                        TS_PVR2_GET(load, TS_SPG_H_COUNT) + 1,
                        TS_PVR2_GET(TS_PVR2_REG(regs, VO_STARTX), TS_VO_START),
                        TS_PVR2_GET(TS_PVR2_REG(regs, SPG_HBLANK), TS_SPG_BLANK_START));
    if (!(TS_PVR2_REG(regs, SPG_CONTROL) & TS_SPG_INTERLACE)) {
        fb->height = visible(fb->height, TS_PVR2_REG(regs, FB_R_CTRL) & TS_FB_R_LINE_DOUBLE ? 2 : 1,
                             TS_PVR2_GET(load, TS_SPG_V_COUNT) + 1,
                             TS_PVR2_GET(TS_PVR2_REG(regs, VO_STARTY), TS_VO_START),
                             TS_PVR2_GET(TS_PVR2_REG(regs, SPG_VBLANK), TS_SPG_BLANK_START));
    }
}

static layout read_layout(const uint32_t *regs) {
    uint32_t size = TS_PVR2_REG(regs, FB_R_SIZE);
    uint32_t words = TS_PVR2_GET(size, TS_FB_R_X_SIZE) + 1;
    layout fb = {
        .pixel_bytes = pixel_bytes[TS_PVR2_GET(TS_PVR2_REG(regs, FB_R_CTRL), TS_FB_R_DEPTH)],
        .start = {TS_PVR2_REG(regs, FB_R_SOF1) & ~3U, TS_PVR2_REG(regs, FB_R_SOF2) & ~3U},
        .stride = 4 * (words + TS_PVR2_GET(size, TS_FB_R_MODULUS) - 1),
    };
    bool woven = TS_PVR2_REG(regs, SPG_CONTROL) & TS_SPG_INTERLACE && fb.start[0] != fb.start[1];
    fb.fields = woven ? 2 : 1;
    fb.width = 4 * words / fb.pixel_bytes;
    fb.height = (TS_PVR2_GET(size, TS_FB_R_Y_SIZE) + 1) * fb.fields;
    crop_to_raster(regs, &fb);
    return fb;
}

static uint32_t row_start(const layout *fb, uint32_t y) {
    return (fb->start[y % fb->fields] + y / fb->fields * fb->stride) & VRAM_MASK;
}

TS_INLINE uint32_t widen(ts_pvr2_fb_depth depth, uint32_t concat, uint32_t pixel) {
    switch (depth) {
    case TS_DEPTH_0555:
        return ts_rgb(ts_bits(pixel, 10, 5) << 3 | concat, ts_bits(pixel, 5, 5) << 3 | concat,
                      ts_bits(pixel, 0, 5) << 3 | concat);
    case TS_DEPTH_565:
        return ts_rgb(ts_bits(pixel, 11, 5) << 3 | concat, ts_bits(pixel, 5, 6) << 2 | (concat & 3),
                      ts_bits(pixel, 0, 5) << 3 | concat);
    default:
        return ts_rgb(ts_bits(pixel, 16, 8), ts_bits(pixel, 8, 8), ts_bits(pixel, 0, 8));
    }
}

uint32_t ts_pvr2_scanout_color(uint32_t fb_r_ctrl, uint32_t pixel) {
    return widen(TS_PVR2_GET(fb_r_ctrl, TS_FB_R_DEPTH), TS_PVR2_GET(fb_r_ctrl, TS_FB_R_CONCAT),
                 pixel);
}

/* A fixed depth and groups of a fixed size let the compiler use vectors. */
TS_INLINE void convert_groups(ts_pvr2_fb_depth depth, uint32_t concat, size_t width,
                              const uint8_t *restrict row, uint32_t *restrict out) {
    size_t step = pixel_bytes[depth];
    for (size_t x = 0; x < width; x += GROUP, row += GROUP * step, out += GROUP) {
        for (size_t i = 0; i < GROUP; i++) {
            const uint8_t *pixel = row + i * step;
            out[i] = widen(depth, concat, step == 2 ? ts_load16(pixel) : ts_load32(pixel));
        }
    }
}

static void convert_row(uint32_t control, size_t width, const uint8_t *row, uint32_t *out) {
    uint32_t concat = TS_PVR2_GET(control, TS_FB_R_CONCAT);
    switch (TS_PVR2_GET(control, TS_FB_R_DEPTH)) {
    case TS_DEPTH_0555:
        convert_groups(TS_DEPTH_0555, concat, width, row, out);
        break;
    case TS_DEPTH_565:
        convert_groups(TS_DEPTH_565, concat, width, row, out);
        break;
    case TS_DEPTH_888:
        convert_groups(TS_DEPTH_888, concat, width, row, out);
        break;
    default:
        convert_groups(TS_DEPTH_0888, concat, width, row, out);
        break;
    }
}

bool ts_pvr2_scanout_active(const uint32_t *regs) {
    return TS_PVR2_REG(regs, FB_R_CTRL) & TS_FB_R_ENABLE &&
           !(TS_PVR2_REG(regs, VO_CONTROL) & TS_VO_BLANK_VIDEO);
}

static bool show_nothing(const uint32_t *regs, const layout *fb, ts_image *image) {
    bool unset = TS_PVR2_REG(regs, FB_R_SIZE) == 0;
    if (!ts_image_resize(image, unset ? UNSET_WIDTH : (int)fb->width,
                         unset ? UNSET_HEIGHT : (int)fb->height)) {
        return false;
    }
    bool blanked = TS_PVR2_REG(regs, VO_CONTROL) & TS_VO_BLANK_VIDEO;
    ts_image_fill(image, widen(TS_DEPTH_0888, 0, blanked ? 0 : TS_PVR2_REG(regs, VO_BORDER_COL)));
    return true;
}

bool ts_pvr2_scanout(const uint32_t *regs, const uint8_t *vram, ts_image *image) {
    layout fb = read_layout(regs);
    if (!ts_pvr2_scanout_active(regs)) {
        return show_nothing(regs, &fb, image);
    }
    if (!ts_image_resize(image, (int)fb.width, (int)fb.height)) {
        return false;
    }
    /* A row may wrap around the end of VRAM, and its last group may be a short one. */
    uint8_t row[MAX_ROW_BYTES + 4 * GROUP] = {0};
    uint32_t colors[MAX_ROW_BYTES / 2];
    uint32_t size = fb.width * fb.pixel_bytes;
    for (uint32_t y = 0; y < fb.height; y++) {
        uint32_t start = row_start(&fb, y);
        uint32_t first = TS_MIN(size, TS_PVR2_VRAM_SIZE - start);
        memcpy(row, vram + start, first);
        memcpy(row + first, vram, size - first);
        convert_row(TS_PVR2_REG(regs, FB_R_CTRL), fb.width, row, colors);
        memcpy(image->pixels + (size_t)y * fb.width, colors, fb.width * sizeof *colors);
    }
    return true;
}

bool ts_pvr2_scanout_locate(const uint32_t *regs, int x, int y, uint32_t *location) {
    layout fb = read_layout(regs);
    if (!ts_pvr2_scanout_active(regs) || (uint32_t)x >= fb.width || (uint32_t)y >= fb.height) {
        return false;
    }
    *location = (row_start(&fb, (uint32_t)y) + (uint32_t)x * fb.pixel_bytes) & VRAM_MASK;
    return true;
}
